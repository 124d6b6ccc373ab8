package dev.hoist.distribution;

import dev.hoist.compile.program.Type;
import dev.hoist.trace.DrawRecorder;
import dev.hoist.trace.Num;
import java.util.List;

/** A Poisson count whose rate is gamma with shape a and scale θ. It is the negative binomial with p = 1 / (1 + θ), in a form that keeps its digits when θ is small, as it is late in a stream. */
public final class GammaPoisson implements Univariate {
    public static final GammaPoisson FAMILY = new GammaPoisson();
    private static final List<Parameter> PARAMETERS =
            List.of(new Parameter("shape", Domain.POSITIVE), new Parameter("scale", Domain.NON_NEGATIVE));

    private GammaPoisson() {}

    @Override
    public String name() {
        return "gamma_poisson";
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
        return recorder.poisson(recorder.logGamma(p[0]).exp().times(p[1]));
    }

    @Override
    public Num score(Num[] p, Num x) {
        Num score = Special.logMultichoose(p[0], x)
                .plus(x.timesLog(p[1].log()))
                .minus(p[0].plus(x).times(Special.log1p(p[1])));
        return Special.within(Num.ZERO.atMost(x), score);
    }

    @Override
    public Num mean(Num[] p) {
        return p[0].times(p[1]);
    }

    @Override
    public Num variance(Num[] p) {
        return mean(p).times(p[1].plus(1));
    }

    @Override
    public double cdf(double[] p, double x) {
        return Tails.negativeBinomial(p[0], 1 / (1 + p[1]), p[1] / (1 + p[1]), x);
    }
}
