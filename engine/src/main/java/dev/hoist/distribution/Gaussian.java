package dev.hoist.distribution;

import dev.hoist.compile.program.Type;
import dev.hoist.trace.DrawRecorder;
import dev.hoist.trace.Num;
import java.util.List;
import org.apache.commons.numbers.gamma.InverseErfc;

/** The normal distribution, by mean m and variance v. A variance of 0 puts all the mass at the mean. */
public final class Gaussian implements Univariate {
    public static final Gaussian FAMILY = new Gaussian();
    private static final List<Parameter> PARAMETERS =
            List.of(new Parameter("mean", Domain.REAL), new Parameter("variance", Domain.NON_NEGATIVE));
    private static final double LOG_TWO_PI = Math.log(2 * Math.PI);
    /** With a variance of 0, a reading within this relative distance of the mean matches it, since both are rounded. */
    public static final double ROUNDING = 1e-12;

    private Gaussian() {}

    @Override
    public String name() {
        return "gaussian";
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
        return p[0].plus(p[1].sqrt().times(recorder.normal()));
    }

    @Override
    public Num score(Num[] p, Num x) {
        Num error = x.minus(p[0]);
        if (!Num.ZERO.less(p[1]).holds()) {
            return Special.within(error.abs().atMost(x.abs().plus(p[0].abs()).times(ROUNDING)), Num.ZERO);
        }
        return p[1].log().plus(LOG_TWO_PI).plus(error.times(error.over(p[1]))).times(-0.5);
    }

    @Override
    public Num mean(Num[] p) {
        return p[0];
    }

    @Override
    public Num variance(Num[] p) {
        return p[1];
    }

    @Override
    public Num surprise(Num[] p, Num x, Num score) {
        Num error = x.minus(p[0]);
        return Num.ZERO.less(p[1]).holds() ? error.times(error.over(p[1])) : Num.ZERO;
    }

    @Override
    public double cdf(double[] p, double x) {
        return p[1] == 0 ? (x >= p[0] ? 1 : 0) : Tails.normal((x - p[0]) / Math.sqrt(p[1]));
    }

    @Override
    public double quantile(double[] p, double level) {
        return p[0] - Math.sqrt(2 * p[1]) * InverseErfc.value(2 * level);
    }
}
