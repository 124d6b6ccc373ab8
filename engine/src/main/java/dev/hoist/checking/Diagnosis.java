package dev.hoist.checking;

import java.util.ArrayList;
import java.util.List;
import org.apache.commons.numbers.gamma.RegularizedBeta;
import org.apache.commons.numbers.gamma.RegularizedGamma;

/**
 * Tests one reading's residuals. A fault must be both unlikely by chance and large enough to matter, so that neither a
 * short series nor a very long one raises a false alarm.
 */
public final class Diagnosis {
    /** With fewer readings, finding nothing says little. */
    public static final int ENOUGH = 20;

    /** The most often that a right model is accused. The readings and the tests share it. */
    private static final double FALSE_ALARMS = 0.01;

    private static final int TESTS = 8;
    /** The band of a model whose residuals are this much too large still holds 83% of the readings. */
    private static final double SIZE = 1.2;

    private static final double BIAS = 0.2;
    /** By this share a rare event's rate may be off. Its variance is about that rate. */
    private static final double RATE = 0.25;

    private static final double CORRELATION = 0.15;
    private static final double FAR_SHARE = 0.002;
    private static final double HEAVY_KURTOSIS = 4.5;

    /** What is wrong, by a code that programs can rely on, and in words. */
    public record Fault(String code, String message) {}

    private final ResidualSums sums;
    private final Advice advice;
    private final double level;
    private final double count;
    private final List<Fault> faults = new ArrayList<>();

    private Diagnosis(ResidualSums sums, int readings) {
        this.sums = sums;
        this.advice = new Advice(sums);
        this.level = FALSE_ALARMS / TESTS / readings;
        this.count = (double) sums.count();
    }

    /** The faults of one of so many readings, the gravest first. */
    public static List<Fault> of(ResidualSums sums, int readings) {
        Diagnosis diagnosis = new Diagnosis(sums, readings);
        diagnosis.testStart();
        if (sums.count() >= 2) {
            diagnosis.testSize();
            diagnosis.testBias();
            diagnosis.testCorrelation();
        }
        return diagnosis.faults;
    }

    /** A first reading that is no further out than the rest is not the prior's fault. */
    private void testStart() {
        Residual first = sums.first();
        if (first != null && first.kind() != Residual.Kind.MOMENTS && Residual.bothTails(first.score()) < level / 100) {
            if (first.equals(sums.worst()) || !(Math.abs(first.score()) < ResidualSums.FAR * sums.size())) {
                faults.add(new Fault("bad_start", advice.badStart(first)));
            }
        }
    }

    private void testSize() {
        double variance = sums.variance();
        double size = sums.size();
        boolean large =
                variance > SIZE * SIZE && RegularizedGamma.Q.value((count - 1) / 2, (count - 1) * variance / 2) < level;
        boolean outliers = hasOutliers(large);
        // A few wild readings make the variance large too, but leave most of the others in the band.
        if (large && (!outliers || sums.inBand() < 0.6 * count)) {
            faults.add(new Fault("too_large", advice.tooLarge()));
        }
        if (size < 1 / SIZE && RegularizedGamma.P.value(count / 2, count * size * size / 2) < level) {
            faults.add(new Fault("too_small", advice.tooSmall()));
        }
        Residual worst = sums.worst();
        // A bad start has been reported, and is the cause.
        if (outliers && worst != null && !worst.equals(sums.first())) {
            faults.add(new Fault("outliers", advice.outliers(worst)));
        }
    }

    private boolean hasOutliers(boolean large) {
        Residual worst = sums.worst();
        if (worst == null
                || sums.far() == 0
                || (sums.far() > 1 && 3 * sums.far() > sums.count())
                || sums.mostly(Residual.Kind.MOMENTS)) {
            return false;
        }
        double far = (double) sums.far();
        boolean unlikely = count * Residual.bothTails(worst.score()) < level / 2
                || RegularizedGamma.P.value(far, count * Residual.bothTails(ResidualSums.FAR)) < level / 2;
        return unlikely && sums.kurtosis() > HEAVY_KURTOSIS && (large || far >= FAR_SHARE * count);
    }

    private void testBias() {
        double spread = Math.sqrt(Math.max(1, sums.variance()));
        // Residuals that come in runs give a less certain mean.
        double runs = sums.correlation() > 0 ? Math.min(sums.correlation(), 0.9) : 0;
        double t = sums.mean() / spread * Math.sqrt(count * (1 - runs) / (1 + runs));
        double chance = spread == 1
                ? Residual.bothTails(t)
                : RegularizedBeta.value((count - 1) / (count - 1 + t * t), (count - 1) / 2, 0.5);
        if (Math.abs(sums.mean()) > BIAS * spread && chance < level) {
            faults.add(new Fault("biased", advice.biased(sums.mean() > 0)));
        } else if (hasWrongRate()) {
            faults.add(new Fault("biased", advice.biased(sums.meanError() > 0)));
        }
    }

    /** Rare events can come several times too often, and hardly move the scores. So their total is tested too. */
    private boolean hasWrongRate() {
        double expected = sums.expectedError();
        // The larger of the two spreads, so that neither one burst nor a quiet spell is taken for a bias.
        double z = sums.meanError() * Math.sqrt(count) / Math.max(expected, sums.typicalError());
        return sums.mostly(Residual.Kind.DISCRETE)
                && Math.abs(sums.meanError()) > RATE * expected * expected
                && Residual.bothTails(z) < level;
    }

    private void testCorrelation() {
        int cycle = cycle();
        double next = sums.correlation();
        if (cycle > 0) {
            faults.add(new Fault("cycle", advice.cycle(cycle, atLag(cycle))));
        } else if (isClear(sums.autocorrelation.ofSuccessive(), level)) {
            faults.add(new Fault("correlated", next > 0 ? advice.runs(next) : advice.alternation(next)));
        } else {
            int strongest = strongestLag(false);
            if (strongest > 0) {
                faults.add(new Fault("correlated", advice.echo(strongest, atLag(strongest))));
            }
        }
    }

    /** The first lag at which the correlation, having fallen, comes back to near its highest such peak; or 0. */
    private int cycle() {
        int highest = strongestLag(true);
        for (int lag = 2; lag <= highest; lag++) {
            if (isPeak(lag) && atLag(lag) >= 0.7 * atLag(highest)) {
                return lag;
            }
        }
        return 0;
    }

    /** Of the lags from 2 on with a clear correlation, or of the peaks among them; 0 if there is none. */
    private int strongestLag(boolean peak) {
        int strongest = 0;
        for (int lag = 2; lag <= Autocorrelation.LAGS; lag++) {
            if ((peak ? isPeak(lag) : isClear(lag))
                    && (strongest == 0 || Math.abs(atLag(lag)) > Math.abs(atLag(strongest)))) {
                strongest = lag;
            }
        }
        return strongest;
    }

    private boolean isPeak(int lag) {
        double here = atLag(lag);
        if (!isClear(lag)
                || here < 0
                || lag == Autocorrelation.LAGS
                || atLag(lag - 1) > here
                || atLag(lag + 1) > here) {
            return false;
        }
        // A correlation that only dies away, or swings as it does so, has bumps too. A cycle's comes round again.
        boolean fell = false;
        for (int earlier = 1; earlier < lag; earlier++) {
            fell |= atLag(earlier) < here / 3;
        }
        return fell && !(atLag(lag == 2 ? 8 : 2 * lag) < here / 2) && here > Math.abs(sums.correlation()) / 2;
    }

    private boolean isClear(int lag) {
        return lag <= count / 3
                && isClear(sums.autocorrelation.atLag(lag), level / Math.min(Autocorrelation.LAGS, count / 3));
    }

    private boolean isClear(Autocorrelation.Pairs pairs, double chance) {
        double correlation = pairs.correlation(sums.variance());
        return Math.abs(correlation) > CORRELATION
                && Residual.bothTails(correlation * Math.sqrt((double) pairs.count())) < chance;
    }

    private double atLag(int lag) {
        return lag > Autocorrelation.LAGS
                ? Double.NaN
                : sums.autocorrelation.atLag(lag).correlation(sums.variance());
    }
}
