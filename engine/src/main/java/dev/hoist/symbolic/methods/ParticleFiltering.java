package dev.hoist.symbolic.methods;

import dev.hoist.symbolic.expressions.Origin;
import dev.hoist.symbolic.expressions.Variable;
import dev.hoist.symbolic.state.Law;
import dev.hoist.trace.Num;

/** The bootstrap filter: every variable is drawn as soon as it is assumed. */
final class ParticleFiltering implements Inference {
    private final SemiSymbolic core;

    ParticleFiltering(SemiSymbolic core) {
        this.core = core;
    }

    @Override
    public Variable assume(Law law, Origin origin) {
        Variable variable = core.assume(law, origin);
        core.value(variable, "the method is `pf`, which draws every variable");
        return variable;
    }

    @Override
    public void value(Variable variable, String reason) {
        core.value(variable, reason);
    }

    @Override
    public Num observe(Law law, Origin origin, Num... value) {
        return core.observe(law, origin, value);
    }
}
