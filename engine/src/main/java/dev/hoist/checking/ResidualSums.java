package dev.hoist.checking;

import java.util.EnumMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Running sums over one reading's residuals: all that its diagnosis needs. */
public final class ResidualSums {
    /** A score beyond this is far out. A right model has one in 16,000. */
    static final double FAR = 4;

    final Autocorrelation autocorrelation = new Autocorrelation();
    private final Map<Residual.Kind, Long> kinds = new EnumMap<>(Residual.Kind.class);
    private long count;
    private double inBand;
    private double mean;
    private double deviations;
    private double fourthPowers;
    private double errors;
    private double squaredErrors;
    private double variances;
    private long far;
    private @Nullable Residual worst;
    private @Nullable Residual first;

    void add(long position, Residual residual) {
        double score = residual.score();
        first = first == null ? residual : first;
        count++;
        kinds.merge(residual.kind(), 1L, Long::sum);
        inBand += residual.inBand();
        double change = score - mean;
        mean += change / (double) count;
        deviations += change * (score - mean);
        fourthPowers += score * score * score * score;
        errors += residual.error();
        squaredErrors += residual.error() * residual.error();
        variances += residual.variance();
        far += Math.abs(score) > FAR ? 1 : 0;
        if (worst == null || Math.abs(score) > Math.abs(worst.score())) {
            worst = residual;
        }
        autocorrelation.add(position, score);
    }

    /** Of the readings that a wide prior predicted only the first is kept, in case even that prior missed it. */
    void addWide(Residual residual) {
        first = first == null ? residual : first;
    }

    public long count() {
        return count;
    }

    public double inBand() {
        return inBand;
    }

    public double mean() {
        return count == 0 ? Double.NaN : mean;
    }

    /** The scores' root mean square. */
    public double size() {
        return Math.sqrt(deviations / (double) count + mean * mean);
    }

    /** The correlation of each score with the one before. */
    public double correlation() {
        return autocorrelation.ofSuccessive().correlation(variance());
    }

    /** Of the scores, about their mean. */
    double variance() {
        return count < 2 ? Double.NaN : deviations / (double) (count - 1);
    }

    /** About zero; 3 for normal scores of any variance. */
    double kurtosis() {
        return fourthPowers / (double) count / Math.pow(size(), 4);
    }

    double meanError() {
        return errors / (double) count;
    }

    /** The root mean square of the errors, in the reading's units. */
    double typicalError() {
        return Math.sqrt(squaredErrors / (double) count);
    }

    /** What the model expected of {@link #typicalError}. */
    double expectedError() {
        return Math.sqrt(variances / (double) count);
    }

    long far() {
        return far;
    }

    @Nullable
    Residual worst() {
        return worst;
    }

    @Nullable
    Residual first() {
        return first;
    }

    boolean mostly(Residual.Kind kind) {
        return (double) kinds.getOrDefault(kind, 0L) > 0.9 * (double) count;
    }
}
