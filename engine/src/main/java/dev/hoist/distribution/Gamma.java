package dev.hoist.distribution;

import dev.hoist.compile.program.Type;
import dev.hoist.trace.DrawRecorder;
import dev.hoist.trace.Num;
import java.util.List;

/** A positive x with density proportional to x^(a − 1) e^(−bx): shape a and rate b. */
public final class Gamma implements Univariate {
    public static final Gamma FAMILY = new Gamma();
    private static final List<Parameter> PARAMETERS =
            List.of(new Parameter("shape", Domain.POSITIVE), new Parameter("rate", Domain.POSITIVE));

    private Gamma() {}

    @Override
    public String name() {
        return "gamma";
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
        return Special.positive(recorder.logGamma(p[0]).minus(p[1].log()));
    }

    @Override
    public Num score(Num[] p, Num x) {
        Num score = p[0].times(p[1].log())
                .minus(Special.logGamma(p[0]))
                .plus(p[0].plus(-1).timesLog(x.log()))
                .minus(p[1].times(x));
        return Special.within(Num.ZERO.atMost(x), score);
    }

    @Override
    public Num mean(Num[] p) {
        return p[0].over(p[1]);
    }

    @Override
    public Num variance(Num[] p) {
        return mean(p).over(p[1]);
    }

    @Override
    public double cdf(double[] p, double x) {
        return Tails.lowerGamma(p[0], p[1] * x);
    }
}
