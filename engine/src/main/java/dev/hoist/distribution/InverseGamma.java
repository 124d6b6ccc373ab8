package dev.hoist.distribution;

import dev.hoist.compile.program.Type;
import dev.hoist.trace.DrawRecorder;
import dev.hoist.trace.Num;
import dev.hoist.trace.Op;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The reciprocal of a gamma variable: shape a, and scale b, which is the rate of that variable. */
public final class InverseGamma implements Univariate {
    public static final InverseGamma FAMILY = new InverseGamma();
    private static final List<Parameter> PARAMETERS =
            List.of(new Parameter("shape", Domain.POSITIVE), new Parameter("scale", Domain.POSITIVE));

    private InverseGamma() {}

    @Override
    public String name() {
        return "inverse_gamma";
    }

    @Override
    public List<Parameter> parameters() {
        return PARAMETERS;
    }

    @Override
    public Type.Scalar type() {
        return Type.Scalar.FLOAT;
    }

    @Override
    public Num draw(Num[] p, DrawRecorder recorder) {
        // A vague prior often draws past the largest double. The cap keeps the square finite, and a particle with such
        // a value has next to no weight anyway.
        return Special.positive(p[1].log().minus(recorder.logGamma(p[0]))).apply(Op.MIN, Num.of(1e150));
    }

    @Override
    public Num score(Num[] p, Num x) {
        Num score = p[0].times(p[1].log())
                .minus(Special.logGamma(p[0]))
                .minus(p[0].plus(1).times(x.log()))
                .minus(p[1].over(x));
        return Special.within(Num.ZERO.less(x), score);
    }

    @Override
    public @Nullable Num mean(Num[] p) {
        return Num.ONE.less(p[0]).isTrue() ? p[1].over(p[0].plus(-1)) : null;
    }

    @Override
    public @Nullable Num variance(Num[] p) {
        return Num.of(2).less(p[0]).isTrue()
                ? p[1].over(p[0].plus(-1)).squared().over(p[0].plus(-2))
                : null;
    }

    @Override
    public Num surprise(Num[] p, Num x, Num score) {
        // As that of the gamma variable 1 / x, whose density is x² times this one.
        return Gamma.FAMILY.surprise(p, Num.ONE.over(x), score.plus(x.log().times(2)));
    }

    @Override
    public double cdf(double[] p, double x) {
        return x <= 0 ? 0 : Tails.upperGamma(p[0], p[1] / x);
    }
}
