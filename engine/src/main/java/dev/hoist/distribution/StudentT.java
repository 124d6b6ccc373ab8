package dev.hoist.distribution;

import dev.hoist.compile.program.Type;
import dev.hoist.trace.DrawRecorder;
import dev.hoist.trace.Functions;
import dev.hoist.trace.Num;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Student's t, by location m, squared scale s and degrees of freedom ν: density proportional to (1 + (x − m)² / νs)^(−(ν + 1) / 2). */
public final class StudentT implements Univariate {
    public static final StudentT FAMILY = new StudentT();
    private static final List<Parameter> PARAMETERS = List.of(
            new Parameter("location", Domain.REAL),
            new Parameter("squared scale", Domain.POSITIVE),
            new Parameter("degrees of freedom", Domain.POSITIVE));

    /** From here on the tail is a power of the distance to every digit, and the distance's square may overflow. */
    private static final double POWER_LAW = 1e100;

    private StudentT() {}

    @Override
    public String name() {
        return "student_t";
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
        Num half = p[2].times(0.5);
        Num logPrecision = recorder.logGamma(half).minus(half.log());
        return p[0].plus(p[1].sqrt()
                .times(recorder.normal())
                .times(logPrecision.times(-0.5).exp()));
    }

    @Override
    public Num score(Num[] p, Num x) {
        Num spread = p[1].times(p[2]);
        Num tail = p[2].plus(1).times(Special.log1p(x.minus(p[0]).squared().over(spread)));
        return tail.plus(spread.log()).times(-0.5).minus(Special.logBeta(p[2].times(0.5), Num.HALF));
    }

    @Override
    public @Nullable Num mean(Num[] p) {
        return Num.ONE.less(p[2]).isTrue() ? p[0] : null;
    }

    @Override
    public @Nullable Num variance(Num[] p) {
        return Num.of(2).less(p[2]).isTrue() ? p[1].times(p[2]).over(p[2].plus(-2)) : null;
    }

    @Override
    public Num surprise(Num[] p, Num x, Num score) {
        return p[2].times(Special.log1p(x.minus(p[0]).squared().over(p[1].times(p[2]))));
    }

    @Override
    public double cdf(double[] p, double x) {
        double t = Math.abs(x - p[0]) / Math.sqrt(p[1]) / Math.sqrt(p[2]);
        double tail = t < POWER_LAW
                ? 0.5 * Tails.lowerBeta(1 / (1 + t * t), t * t / (1 + t * t), p[2] / 2, 0.5)
                : Math.exp(-p[2] * Math.log(t) - Functions.logBeta(p[2] / 2, 0.5)) / p[2];
        return x < p[0] ? tail : 1 - tail;
    }
}
