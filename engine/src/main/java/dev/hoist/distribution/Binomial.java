package dev.hoist.distribution;

import dev.hoist.compile.program.Type;
import dev.hoist.trace.DrawRecorder;
import dev.hoist.trace.Num;
import java.util.List;

/** The successes in n trials of probability p. */
public final class Binomial implements Univariate {
    public static final Binomial FAMILY = new Binomial();
    private static final List<Parameter> PARAMETERS =
            List.of(new Parameter("number of trials", Domain.COUNT), new Parameter("probability", Domain.PROBABILITY));

    private Binomial() {}

    @Override
    public String name() {
        return "binomial";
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
        return recorder.binomial(p[0], p[1]);
    }

    @Override
    public Num score(Num[] p, Num x) {
        Num failures = p[0].minus(x);
        Num score = Special.logChoose(x, failures)
                .plus(x.timesLog(p[1].log()))
                .plus(failures.timesLog(Special.log1p(p[1].negate())));
        return Special.within(Num.ZERO.atMost(x).and(x.atMost(p[0])), score);
    }

    @Override
    public Num mean(Num[] p) {
        return p[0].times(p[1]);
    }

    @Override
    public Num variance(Num[] p) {
        return mean(p).times(p[1].not());
    }

    @Override
    public double cdf(double[] p, double x) {
        return x < 0 ? 0 : x >= p[0] ? 1 : Tails.lowerBeta(1 - p[1], p[1], p[0] - Math.floor(x), Math.floor(x) + 1);
    }

    @Override
    public double highest(double[] p) {
        return p[0];
    }
}
