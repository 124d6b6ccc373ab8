package dev.hoist.distribution;

import dev.hoist.compile.program.Type;
import dev.hoist.trace.DrawRecorder;
import dev.hoist.trace.Num;
import java.util.List;

/** The count of events when λ are expected: mass λ^x e^(−λ) / x!. A rate of 0 gives 0. */
public final class Poisson implements Univariate {
    public static final Poisson FAMILY = new Poisson();
    private static final List<Parameter> PARAMETERS = List.of(new Parameter("rate", Domain.NON_NEGATIVE));

    private Poisson() {}

    @Override
    public String name() {
        return "poisson";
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
        return recorder.poisson(p[0]);
    }

    @Override
    public Num score(Num[] p, Num x) {
        return Special.within(
                Num.ZERO.atMost(x), x.timesLog(p[0].log()).minus(p[0]).minus(Special.logGamma(x.plus(1))));
    }

    @Override
    public Num mean(Num[] p) {
        return p[0];
    }

    @Override
    public Num variance(Num[] p) {
        return p[0];
    }

    @Override
    public double cdf(double[] p, double x) {
        return x < 0 ? 0 : Tails.upperGamma(Math.floor(x) + 1, p[0]);
    }
}
