package dev.hoist.symbolic.methods;

import dev.hoist.approximation.Choice;
import dev.hoist.symbolic.expressions.Origin;
import dev.hoist.symbolic.expressions.RandomVariable;
import dev.hoist.symbolic.state.Law;
import dev.hoist.trace.CallRecorder;
import dev.hoist.trace.Num;
import java.util.Collections;
import java.util.List;

/** Gives a finite variable each of its values, in a branch of its own, where the paper draws one. */
final class Enumerator {
    private final SemiSymbolic core;
    private final CallRecorder calls;
    private final Approximator approximator;

    Enumerator(SemiSymbolic core, CallRecorder calls, Approximator approximator) {
        this.core = core;
        this.calls = calls;
        this.approximator = approximator;
    }

    /** Gives a root its value. */
    void choose(RandomVariable root, String reason) {
        note(root.origin(), reason);
        Num[] results = calls.call(
                new Choice(root.values()), List.of(core.state().law(root).numbers()));
        core.misfit().addExcess(results[Choice.EXCESS_SURPRISE]);
        core.state().intervene(root, results[Choice.VALUE]);
    }

    /** No swap can lift a finite variable above a Gaussian. So it takes each value, and that value is then observed. */
    void beforeHoist(RandomVariable variable, String reason) {
        Law law = core.state().law(variable);
        if (variable.isFinite() && approximator.readsGaussian(law.parents())) {
            note(variable.origin(), reason);
            Num value = each(variable.values());
            weigh(approximator.observe(law, variable.origin(), value), variable.origin());
            core.state().intervene(variable, value);
        }
    }

    /** Takes each of so many values with a weight of 1. */
    Num each(int values) {
        calls.weigh(Num.of(Math.log(values)));
        return calls.call(new Choice(values), Collections.nCopies(values, Num.of(1.0 / values)))[Choice.VALUE];
    }

    void weigh(Num score, Origin origin) {
        if (score.is(Double.NEGATIVE_INFINITY)) {
            throw new RuledOut(origin.line());
        }
        calls.weigh(score);
    }

    private void note(Origin origin, String reason) {
        core.note(DrawRecord.Kind.ENUMERATED.of(origin, reason));
    }
}
