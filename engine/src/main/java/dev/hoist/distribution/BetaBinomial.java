package dev.hoist.distribution;

import dev.hoist.compile.program.Type;
import dev.hoist.trace.DrawRecorder;
import dev.hoist.trace.Num;
import java.util.List;

/** The successes in n trials whose common probability is beta (a, b). */
public final class BetaBinomial implements Univariate {
    public static final BetaBinomial FAMILY = new BetaBinomial();
    private static final List<Parameter> PARAMETERS = List.of(
            new Parameter("number of trials", Domain.COUNT),
            new Parameter("first shape", Domain.POSITIVE),
            new Parameter("second shape", Domain.POSITIVE));

    private BetaBinomial() {}

    @Override
    public String name() {
        return "beta_binomial";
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
        return recorder.binomial(p[0], Beta.FAMILY.draw(new Num[] {p[1], p[2]}, recorder));
    }

    @Override
    public Num score(Num[] p, Num x) {
        Num failures = p[0].minus(x);
        // The ratio of beta functions, regrouped so that nothing cancels when a and b have grown large.
        Num score = Special.logMultichoose(p[1], x)
                .plus(Special.logMultichoose(p[2], failures))
                .minus(Special.logMultichoose(p[1].plus(p[2]), p[0]));
        return Special.within(Num.ZERO.atMost(x).and(x.atMost(p[0])), score);
    }

    @Override
    public Num mean(Num[] p) {
        return p[0].times(p[1].over(p[1].plus(p[2])));
    }

    @Override
    public Num variance(Num[] p) {
        return p[0].times(Beta.FAMILY.variance(new Num[] {p[1], p[2]}))
                .times(p[1].plus(p[2]).plus(p[0]));
    }

    @Override
    public double cdf(double[] p, double x) {
        if (x >= p[0]) {
            return 1;
        }
        double k = Math.floor(x);
        return k <= BetaCounts.MOST_SUMMED ? BetaCounts.sum(this, p, k) : BetaCounts.below(p[1], p[2], k + 1, p[0] - k);
    }

    @Override
    public double quantile(double[] p, double level) {
        double near = BetaCounts.nearQuantile(this, p, level);
        return Double.isNaN(near) ? Univariate.super.quantile(p, level) : near;
    }

    @Override
    public double highest(double[] p) {
        return p[0];
    }
}
