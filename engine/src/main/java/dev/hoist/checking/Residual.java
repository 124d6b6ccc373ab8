package dev.hoist.checking;

import dev.hoist.trace.KeyedRandom;
import org.apache.commons.numbers.gamma.Erfc;
import org.apache.commons.numbers.gamma.InverseErfc;
import org.jspecify.annotations.Nullable;

/**
 * One reading beside its prediction.
 *
 * @param score the standard normal quantile of the reading's place in its predicted distribution; under a right model the
 *     scores are independent and standard normal, whatever that distribution is
 * @param inBand 1 if the reading lay in the central 90%, and 0 if not; a share for a count that straddles an edge
 * @param error the reading less its mean
 * @param variance the prediction's; NaN if it has none
 */
public record Residual(long step, double score, double inBand, double error, double variance, Kind kind) {
    private static final double TAIL = 0.05;
    private static final double ROOT_TWO = Math.sqrt(2);
    /** What rounding can leave of 1 after taking both tails away. */
    private static final double ROUNDING = 1e-9;
    /** The score at which a tail's probability underflows. */
    private static final double UNDERFLOW = 38;
    /** Keeps a sum of fourth powers finite. */
    private static final double LARGEST = 1e60;

    /** What is known of the predicted distribution, which decides the advice. */
    public enum Kind {
        GAUSSIAN,
        DISCRETE,
        OTHER,
        /** Only its mean and variance are known. */
        MOMENTS
    }

    /**
     * Scores a reading, or gives null if the prediction says too little.
     *
     * @param key seeds the draw that spreads a discrete reading over its share of the probability
     */
    public static @Nullable Residual of(
            long step, long key, double error, double variance, double below, double above) {
        double z = error / Math.sqrt(variance);
        if (!(below >= 0 && above >= 0)) {
            return Double.isNaN(z) ? null : fromMoments(step, error, variance, z);
        }
        double equal = 1 - below - above;
        if (equal > ROUNDING) {
            double share = KeyedRandom.uniformOf(KeyedRandom.derive(key, step));
            double score = score(below + share * equal, above + (1 - share) * equal, z);
            double inside = Math.min(1 - above, 1 - TAIL) - Math.max(below, TAIL);
            return new Residual(step, score, Math.max(0, inside) / equal, error, variance, Kind.DISCRETE);
        }
        double score = score(below, above, z);
        Kind kind = Math.abs(score - bounded(z)) <= 1e-3 * (1 + Math.abs(score)) ? Kind.GAUSSIAN : Kind.OTHER;
        return new Residual(step, score, Math.min(below, above) >= TAIL ? 1 : 0, error, variance, kind);
    }

    private static Residual fromMoments(long step, double error, double variance, double z) {
        return new Residual(step, bounded(z), bothTails(z) >= 2 * TAIL ? 1 : 0, error, variance, Kind.MOMENTS);
    }

    /** It works from the smaller tail, since the larger rounds to 1. */
    private static double score(double below, double above, double z) {
        double tail = Math.min(below, above);
        double size = tail >= Double.MIN_NORMAL
                ? ROOT_TWO * InverseErfc.value(2 * tail)
                : Double.isNaN(z) ? UNDERFLOW : Math.max(UNDERFLOW - 1, Math.abs(z));
        return bounded(below < above ? -size : size);
    }

    private static double bounded(double score) {
        return Math.max(-LARGEST, Math.min(LARGEST, score));
    }

    /** The probability that a standard normal variable is further from zero than this. */
    static double bothTails(double score) {
        return Erfc.value(Math.abs(score) / ROOT_TWO);
    }
}
