package dev.hoist.step;

import dev.hoist.compile.program.Type;
import dev.hoist.distribution.Univariate;
import dev.hoist.symbolic.expressions.Expr;
import dev.hoist.symbolic.expressions.Fault;
import dev.hoist.symbolic.expressions.Origin;
import dev.hoist.symbolic.expressions.Undefined;
import dev.hoist.symbolic.expressions.Value;
import dev.hoist.symbolic.methods.RuledOut;
import dev.hoist.symbolic.methods.SemiSymbolic;
import dev.hoist.symbolic.state.Law;
import dev.hoist.trace.Num;
import java.util.List;
import java.util.function.Supplier;

/** Multiplies a particle's weight by likelihoods, and ends its step if one is 0. */
final class Weigher {
    private final StepContext context;

    Weigher(StepContext context) {
        this.context = context;
    }

    void observe(Law law, Origin origin, Num... value) {
        int points = context.core.pointReadings();
        add(() -> context.inference.observe(law, origin, value), origin);
        if (law.family() instanceof Univariate family && family.type() == Type.Scalar.FLOAT) {
            count(origin, context.core.pointReadings() > points);
        }
    }

    /** Adds a log weight that may depend on finite variables. */
    void factor(Value logWeight, int line) {
        Expr weight = context.tabulate(logWeight, "the weight at line " + line + " depends on it");
        Undefined undefined = Undefined.in(weight);
        if (undefined != null) {
            throw undefined.toFault(line, "a `factor`");
        }
        context.inference.beginNode(List.of(weight));
        observe(SemiSymbolic.factor(weight), new Origin("factor", line));
    }

    /** Notes whether a reading had a probability or a density. */
    void count(Origin origin, boolean point) {
        context.readings = context.readings.with(origin.name(), point);
    }

    void add(Supplier<Num> scorer, Origin origin) {
        Num score;
        try {
            score = scorer.get();
        } catch (Fault fault) {
            throw context.overflow != null && fault.kind() == Fault.Kind.BAD_PARAMETER ? context.overflow : fault;
        }
        add(score, origin);
    }

    void add(Num score, Origin origin) {
        if (score.is(Double.NEGATIVE_INFINITY)) {
            throw new RuledOut(origin.line());
        }
        if (context.overflow == null && !Double.isFinite(score.peek())) {
            context.overflow = new Fault(
                    Fault.Kind.BAD_PARAMETER,
                    origin.line(),
                    "the density of " + origin + " is infinite at the value observed");
        }
        context.logWeight = context.logWeight.plus(score);
    }
}
