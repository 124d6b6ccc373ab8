package dev.hoist.distribution;

import dev.hoist.compile.program.Type;
import dev.hoist.trace.DrawRecorder;
import dev.hoist.trace.Num;
import java.util.List;

/** The failures before the r-th success, in trials that succeed with probability p. r need not be whole. */
public final class NegativeBinomial implements Univariate {
    public static final NegativeBinomial FAMILY = new NegativeBinomial();
    private static final List<Parameter> PARAMETERS = List.of(
            new Parameter("number of successes", Domain.POSITIVE),
            new Parameter("probability", Domain.POSITIVE_PROBABILITY));

    private NegativeBinomial() {}

    @Override
    public String name() {
        return "negative_binomial";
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
        return recorder.poisson(recorder.logGamma(p[0]).exp().times(p[1].not().over(p[1])));
    }

    @Override
    public Num score(Num[] p, Num x) {
        Num score = Special.logMultichoose(p[0], x)
                .plus(p[0].times(p[1].log()))
                .plus(x.timesLog(Special.log1p(p[1].negate())));
        return Special.within(Num.ZERO.atMost(x), score);
    }

    @Override
    public Num mean(Num[] p) {
        return p[0].times(p[1].not()).over(p[1]);
    }

    @Override
    public Num variance(Num[] p) {
        return mean(p).over(p[1]);
    }

    @Override
    public double cdf(double[] p, double x) {
        return Tails.negativeBinomial(p[0], p[1], 1 - p[1], x);
    }
}
