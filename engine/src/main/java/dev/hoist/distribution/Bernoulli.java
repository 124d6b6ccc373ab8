package dev.hoist.distribution;

import dev.hoist.compile.program.Type;
import dev.hoist.trace.DrawRecorder;
import dev.hoist.trace.Num;
import java.util.List;

/** True with probability p. */
public final class Bernoulli implements Univariate {
    public static final Bernoulli FAMILY = new Bernoulli();
    private static final List<Parameter> PARAMETERS = List.of(new Parameter("probability", Domain.PROBABILITY));

    private Bernoulli() {}

    @Override
    public String name() {
        return "bernoulli";
    }

    @Override
    public List<Parameter> parameters() {
        return PARAMETERS;
    }

    @Override
    public Type.Scalar type() {
        return Type.Scalar.BOOL;
    }

    @Override
    public Num draw(Num[] p, DrawRecorder recorder) {
        return recorder.uniform().less(p[0]);
    }

    @Override
    public Num score(Num[] p, Num x) {
        return x.select(p[0], p[0].not()).log();
    }

    @Override
    public Num mean(Num[] p) {
        return p[0];
    }

    @Override
    public Num variance(Num[] p) {
        return p[0].times(p[0].not());
    }

    @Override
    public double cdf(double[] p, double x) {
        return x < 0 ? 0 : x < 1 ? 1 - p[0] : 1;
    }

    @Override
    public double highest(double[] p) {
        return 1;
    }
}
