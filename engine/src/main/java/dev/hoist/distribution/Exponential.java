package dev.hoist.distribution;

import dev.hoist.compile.program.Type;
import dev.hoist.trace.DrawRecorder;
import dev.hoist.trace.Num;
import java.util.List;

/** The wait for an event that comes at rate λ: density λ e^(−λx). */
public final class Exponential implements Univariate {
    public static final Exponential FAMILY = new Exponential();
    private static final List<Parameter> PARAMETERS = List.of(new Parameter("rate", Domain.POSITIVE));

    private Exponential() {}

    @Override
    public String name() {
        return "exponential";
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
        return recorder.uniform().log().negate().over(p[0]);
    }

    @Override
    public Num score(Num[] p, Num x) {
        return Special.within(Num.ZERO.atMost(x), p[0].log().minus(p[0].times(x)));
    }

    @Override
    public Num mean(Num[] p) {
        return Num.ONE.over(p[0]);
    }

    @Override
    public Num variance(Num[] p) {
        return mean(p).squared();
    }

    @Override
    public double cdf(double[] p, double x) {
        return x <= 0 ? 0 : -Math.expm1(-p[0] * x);
    }

    @Override
    public double quantile(double[] p, double level) {
        return -Math.log1p(-level) / p[0];
    }
}
