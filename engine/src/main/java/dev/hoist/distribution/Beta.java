package dev.hoist.distribution;

import dev.hoist.compile.program.Type;
import dev.hoist.trace.DrawRecorder;
import dev.hoist.trace.Num;
import dev.hoist.trace.Op;
import java.util.List;

/** A probability x with density proportional to x^(a − 1) (1 − x)^(b − 1). */
public final class Beta implements Univariate {
    public static final Beta FAMILY = new Beta();
    private static final List<Parameter> PARAMETERS =
            List.of(new Parameter("first shape", Domain.POSITIVE), new Parameter("second shape", Domain.POSITIVE));

    private Beta() {}

    @Override
    public String name() {
        return "beta";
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
        Num logOdds = recorder.logGamma(p[0]).minus(recorder.logGamma(p[1]));
        return Num.ONE.over(logOdds.negate().exp().plus(1)).apply(Op.MAX, Num.of(Double.MIN_NORMAL));
    }

    @Override
    public Num score(Num[] p, Num x) {
        Num score = p[0].plus(-1)
                .timesLog(x.log())
                .plus(p[1].plus(-1).timesLog(Special.log1p(x.negate())))
                .minus(Special.logBeta(p[0], p[1]));
        return Special.within(Num.ZERO.atMost(x).and(x.atMost(Num.ONE)), score);
    }

    @Override
    public Num mean(Num[] p) {
        return p[0].over(p[0].plus(p[1]));
    }

    @Override
    public Num variance(Num[] p) {
        Num sum = p[0].plus(p[1]);
        return mean(p).times(p[1].over(sum)).over(sum.plus(1));
    }

    @Override
    public double cdf(double[] p, double x) {
        return Tails.lowerBeta(x, 1 - x, p[0], p[1]);
    }
}
