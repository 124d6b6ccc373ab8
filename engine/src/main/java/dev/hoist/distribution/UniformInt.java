package dev.hoist.distribution;

import dev.hoist.compile.program.Type;
import dev.hoist.trace.DrawRecorder;
import dev.hoist.trace.Num;
import dev.hoist.trace.Op;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The ints from low to high, both included, equally likely. */
public final class UniformInt implements Univariate {
    public static final UniformInt FAMILY = new UniformInt();
    private static final List<Parameter> PARAMETERS =
            List.of(new Parameter("low end", Domain.INTEGER), new Parameter("high end", Domain.INTEGER));

    private UniformInt() {}

    @Override
    public String name() {
        return "uniform_int";
    }

    @Override
    public List<Parameter> parameters() {
        return PARAMETERS;
    }

    @Override
    public Type.Scalar type() {
        return Type.Scalar.INT;
    }

    @Override
    public Num draw(Num[] p, DrawRecorder recorder) {
        return p[0].plus(recorder.uniform().times(count(p)).apply(Op.FLOOR));
    }

    @Override
    public Num score(Num[] p, Num x) {
        return Special.within(p[0].atMost(x).and(x.atMost(p[1])), count(p).log().negate());
    }

    @Override
    public Num mean(Num[] p) {
        return p[0].plus(p[1]).times(0.5);
    }

    @Override
    public Num variance(Num[] p) {
        return count(p).squared().plus(-1).over(Num.of(12));
    }

    @Override
    public double cdf(double[] p, double x) {
        return Math.max(0, Math.min(1, (Math.floor(x) - p[0] + 1) / (p[1] - p[0] + 1)));
    }

    @Override
    public @Nullable String jointFault(Num[] p) {
        return p[0].atMost(p[1]).holds() ? null : "its low end " + p[0] + " is above its high end " + p[1];
    }

    @Override
    public double lowest(double[] p) {
        return p[0];
    }

    @Override
    public double highest(double[] p) {
        return p[1];
    }

    private static Num count(Num[] p) {
        return p[1].minus(p[0]).plus(1);
    }
}
