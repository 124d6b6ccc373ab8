package dev.hoist.distribution;

import dev.hoist.compile.program.Type;
import dev.hoist.trace.DrawRecorder;
import dev.hoist.trace.Num;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The floats from low to high, with constant density. */
public final class UniformFloat implements Univariate {
    public static final UniformFloat FAMILY = new UniformFloat();
    private static final List<Parameter> PARAMETERS =
            List.of(new Parameter("low end", Domain.REAL), new Parameter("high end", Domain.REAL));

    private UniformFloat() {}

    @Override
    public String name() {
        return "uniform_float";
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
        return p[0].plus(recorder.uniform().times(p[1].minus(p[0])));
    }

    @Override
    public Num score(Num[] p, Num x) {
        return Special.within(
                p[0].atMost(x).and(x.atMost(p[1])), p[1].minus(p[0]).log().negate());
    }

    @Override
    public Num mean(Num[] p) {
        return p[0].plus(p[1]).times(0.5);
    }

    @Override
    public Num variance(Num[] p) {
        return p[1].minus(p[0]).squared().over(Num.of(12));
    }

    @Override
    public double cdf(double[] p, double x) {
        return Math.max(0, Math.min(1, (x - p[0]) / (p[1] - p[0])));
    }

    @Override
    public double quantile(double[] p, double level) {
        return p[0] + level * (p[1] - p[0]);
    }

    @Override
    public @Nullable String jointFault(Num[] p) {
        return p[0].less(p[1]).holds() ? null : "its low end " + p[0] + " is not below its high end " + p[1];
    }
}
