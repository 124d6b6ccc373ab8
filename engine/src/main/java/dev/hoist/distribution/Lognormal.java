package dev.hoist.distribution;

import dev.hoist.compile.program.Type;
import dev.hoist.trace.DrawRecorder;
import dev.hoist.trace.Num;
import dev.hoist.trace.Op;
import java.util.List;

/** A positive x whose logarithm is normal, by the mean and the standard deviation of that logarithm. */
public final class Lognormal implements Univariate {
    public static final Lognormal FAMILY = new Lognormal();
    private static final List<Parameter> PARAMETERS = List.of(
            new Parameter("mean of the log", Domain.REAL),
            new Parameter("standard deviation of the log", Domain.POSITIVE));

    private Lognormal() {}

    @Override
    public String name() {
        return "lognormal";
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
        return Special.positive(p[0].plus(p[1].times(recorder.normal())));
    }

    @Override
    public Num score(Num[] p, Num x) {
        Num score =
                Gaussian.FAMILY.score(new Num[] {p[0], p[1].squared()}, x.log()).minus(x.log());
        return Special.within(Num.ZERO.less(x), score);
    }

    @Override
    public Num mean(Num[] p) {
        return p[0].plus(p[1].squared().times(0.5)).exp();
    }

    @Override
    public Num variance(Num[] p) {
        return p[1].squared().apply(Op.EXPM1).times(mean(p).squared());
    }

    @Override
    public Num surprise(Num[] p, Num x, Num score) {
        return x.log().minus(p[0]).over(p[1]).squared();
    }

    @Override
    public double cdf(double[] p, double x) {
        return x <= 0 ? 0 : Tails.normal((Math.log(x) - p[0]) / p[1]);
    }

    @Override
    public double quantile(double[] p, double level) {
        return Math.exp(Gaussian.FAMILY.quantile(new double[] {p[0], p[1] * p[1]}, level));
    }
}
