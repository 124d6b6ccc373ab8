package dev.hoist.symbolic.methods;

import dev.hoist.approximation.ScaleSplit;
import dev.hoist.approximation.UniformSplit;
import dev.hoist.distribution.Domain;
import dev.hoist.distribution.Family;
import dev.hoist.distribution.Gaussian;
import dev.hoist.distribution.Lognormal;
import dev.hoist.distribution.StudentT;
import dev.hoist.distribution.UniformFloat;
import dev.hoist.symbolic.expressions.Algebra;
import dev.hoist.symbolic.expressions.Constant;
import dev.hoist.symbolic.expressions.Expr;
import dev.hoist.symbolic.expressions.Operator;
import dev.hoist.symbolic.expressions.Origin;
import dev.hoist.symbolic.expressions.RandomVariable;
import dev.hoist.symbolic.state.Law;
import dev.hoist.symbolic.state.SymbolicState;
import dev.hoist.trace.CallRecorder;
import dev.hoist.trace.Num;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Writes a uniform, lognormal or Student's t variable in terms of Gaussians, so that it need not be drawn. */
final class PriorRewriter {
    private final SemiSymbolic core;
    private final SymbolicState state;
    private final CallRecorder calls;
    private final Set<Origin> constants;

    /** {@code constants} are sampled once and kept. Any but a coefficient may come to be drawn, and then must keep its bounds. */
    PriorRewriter(SemiSymbolic core, CallRecorder calls, Set<Origin> constants) {
        this.core = core;
        this.state = core.state();
        this.calls = calls;
        this.constants = constants;
    }

    /** False if it changed nothing. {@code readers} are laws that are not yet in the state. */
    boolean rewrite(RandomVariable variable, List<Law> readers) {
        Law law = state.law(variable);
        Family family = law.family();
        if (!(family instanceof UniformFloat || family instanceof Lognormal || family instanceof StudentT)
                || (constants.contains(variable.origin()) && !isCoefficient(variable, readers))) {
            return false;
        }
        Expr spread = family instanceof UniformFloat
                ? Algebra.subtract(law.parameter(1), law.parameter(0))
                : law.parameter(1);
        if (!(spread instanceof Constant scale && Domain.POSITIVE.contains(scale.number()))
                || (family instanceof StudentT && !(law.parameter(2) instanceof Constant))) {
            return false;
        }
        Law gaussian = family instanceof StudentT
                ? student(law, scale.number())
                : family instanceof UniformFloat
                        ? uniform(law, scale.number())
                        : lognormal(law, scale.number(), variable.origin());
        String reason = "no conjugate rule covers a `" + family.name() + "` with a child";
        if (gaussian == null) {
            core.value(variable, reason);
        } else {
            state.set(variable, gaussian);
            core.note(DrawRecord.Kind.APPROXIMATED.of(variable.origin(), reason));
        }
        return true;
    }

    /** Whether it is used, and only in the means of Gaussians. */
    private boolean isCoefficient(RandomVariable variable, List<Law> readers) {
        List<Law> users = Stream.concat(
                        readers.stream(),
                        state.children(variable, state.variables()).stream().map(state::law))
                .filter(law -> law.dependsOn(variable))
                .toList();
        return !users.isEmpty()
                && users.stream()
                        .allMatch(law -> law.family() instanceof Gaussian
                                && !law.parameter(1).mentions(variable));
    }

    private @Nullable Law student(Law law, Num squaredScale) {
        Num[] part = calls.call(new ScaleSplit(), List.of(((Constant) law.parameter(2)).number()));
        return part[ScaleSplit.ACCEPTED].holds()
                ? Law.of(Gaussian.FAMILY, law.parameter(0), new Constant(squaredScale.times(part[ScaleSplit.VARIANCE])))
                : null;
    }

    private @Nullable Law uniform(Law law, Num width) {
        Num[] part = calls.call(new UniformSplit(), List.of());
        if (!part[UniformSplit.ACCEPTED].holds()) {
            return null;
        }
        Expr mean = Algebra.add(law.parameter(0), new Constant(width.times(part[UniformSplit.MEAN])));
        return Law.of(Gaussian.FAMILY, mean, new Constant(width.squared().times(part[UniformSplit.MEAN + 1])));
    }

    private Law lognormal(Law law, Num sd, Origin origin) {
        RandomVariable log =
                state.add(Law.of(Gaussian.FAMILY, law.parameter(0), new Constant(sd.squared())), origin, 0);
        return Law.of(
                Gaussian.FAMILY, Algebra.apply(Operator.EXP, List.of(log.asExpr()), origin.line()), Constant.ZERO);
    }
}
