package dev.hoist.symbolic.methods;

import dev.hoist.symbolic.expressions.Origin;
import dev.hoist.symbolic.expressions.RandomVariable;
import dev.hoist.symbolic.state.Law;
import dev.hoist.trace.Num;

/** The bootstrap filter: every variable is drawn as soon as it is assumed. */
final class ParticleFiltering implements Inference {
    private final SemiSymbolic core;

    ParticleFiltering(SemiSymbolic core) {
        this.core = core;
    }

    @Override
    public RandomVariable assume(Law law, Origin origin) {
        RandomVariable variable = core.assume(law, origin);
        core.value(variable, "the method is `pf`, which draws every variable");
        return variable;
    }

    @Override
    public void value(RandomVariable variable, String reason) {
        core.value(variable, reason);
    }

    @Override
    public Num condition(RandomVariable variable, Num... value) {
        return core.condition(variable, value);
    }

    @Override
    public Num observe(Law law, Origin origin, Num... value) {
        return core.observe(law, origin, value);
    }
}
