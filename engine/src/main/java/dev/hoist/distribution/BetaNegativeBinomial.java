package dev.hoist.distribution;

import dev.hoist.compile.program.Type;
import dev.hoist.trace.DrawRecorder;
import dev.hoist.trace.Num;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The failures before the r-th success, in trials whose common probability is beta (a, b). */
public final class BetaNegativeBinomial implements Univariate {
    public static final BetaNegativeBinomial FAMILY = new BetaNegativeBinomial();
    private static final List<Parameter> PARAMETERS = List.of(
            new Parameter("number of successes", Domain.POSITIVE),
            new Parameter("first shape", Domain.POSITIVE),
            new Parameter("second shape", Domain.POSITIVE));

    private BetaNegativeBinomial() {}

    @Override
    public String name() {
        return "beta_negative_binomial";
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
        Num success = Beta.FAMILY.draw(new Num[] {p[1], p[2]}, recorder);
        return NegativeBinomial.FAMILY.draw(new Num[] {p[0], success}, recorder);
    }

    @Override
    public Num score(Num[] p, Num x) {
        // B(a + r, b + x) / B(a, b), regrouped so that nothing cancels when a and b have grown large.
        Num sum = p[1].plus(p[2]);
        Num successes = Special.logBeta(sum, p[0]).minus(Special.logBeta(p[1], p[0]));
        Num failures = Special.logMultichoose(p[2], x).minus(Special.logMultichoose(sum.plus(p[0]), x));
        return Special.within(
                Num.ZERO.atMost(x),
                Special.logMultichoose(p[0], x).plus(successes).plus(failures));
    }

    @Override
    public @Nullable Num mean(Num[] p) {
        return Num.ONE.less(p[1]).isTrue() ? p[0].times(p[2]).over(p[1].plus(-1)) : null;
    }

    @Override
    public @Nullable Num variance(Num[] p) {
        if (!Num.of(2).less(p[1]).isTrue()) {
            return null;
        }
        Num a1 = p[1].plus(-1);
        return p[0].times(p[2])
                .times(p[0].plus(a1))
                .times(p[2].plus(a1))
                .over(p[1].plus(-2).times(a1.squared()));
    }

    @Override
    public Num surprise(Num[] p, Num x, Num score) {
        // The variance need not exist, so take that for the mean probability, and allow for a tail that falls as x^−a.
        Num odds = p[2].over(p[1]);
        return Surprises.besideGaussian(score, p[0].times(odds).times(odds.plus(1)), type())
                .times(p[1].over(p[1].plus(2)));
    }

    @Override
    public double cdf(double[] p, double x) {
        double k = Math.floor(x);
        return k <= BetaCounts.MOST_SUMMED ? BetaCounts.sum(this, p, k) : BetaCounts.below(p[0], k + 1, p[1], p[2]);
    }

    @Override
    public double quantile(double[] p, double level) {
        double near = BetaCounts.nearQuantile(this, p, level);
        return Double.isNaN(near) ? Univariate.super.quantile(p, level) : near;
    }
}
