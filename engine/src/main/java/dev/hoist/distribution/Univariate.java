package dev.hoist.distribution;

import dev.hoist.compile.program.Type;
import dev.hoist.trace.DrawRecorder;
import dev.hoist.trace.Num;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** A family whose values are numbers. Its methods assume parameters that have passed their checks. */
public interface Univariate extends Family {
    Type.Scalar type();

    Num draw(Num[] parameters, DrawRecorder recorder);

    /** The log of the density or the mass, which is minus infinity outside the support. */
    Num score(Num[] parameters, Num x);

    /** Null if there is none. */
    @Nullable
    Num mean(Num[] parameters);

    /** Null if there is none. */
    @Nullable
    Num variance(Num[] parameters);

    /**
     * How far x is from what the distribution predicts, on the scale of a Gaussian's squared z-score: under the
     * distribution it is large no more often than that is. It takes no decision that {@link #score} has not taken.
     *
     * <p>The default compares the score with that at the mean of a Gaussian of the same variance, which suits light tails.
     */
    default Num surprise(Num[] parameters, Num x, Num score) {
        return Surprises.besideGaussian(score, Objects.requireNonNull(variance(parameters)), type());
    }

    /** The probability of at most x. */
    double cdf(double[] parameters, double x);

    /** The least x whose {@link #cdf} reaches p, which is strictly between 0 and 1. */
    default double quantile(double[] parameters, double p) {
        // Bisect on the doubles' bit patterns, which sort as the doubles do, so 64 halvings reach the last bit at any
        // scale.
        long below = -Double.doubleToLongBits(Double.MAX_VALUE);
        long reached = -below;
        while (below + 1 < reached) {
            long middle = (below >> 1) + (reached >> 1) + (below & reached & 1);
            if (cdf(parameters, fromOrdinal(middle)) >= p) {
                reached = middle;
            } else {
                below = middle;
            }
        }
        return fromOrdinal(reached);
    }

    /** The least value of an int family. */
    default double lowest(double[] parameters) {
        return 0;
    }

    /** The greatest value of an int family. */
    default double highest(double[] parameters) {
        return Double.POSITIVE_INFINITY;
    }

    private static double fromOrdinal(long ordinal) {
        return Math.copySign(Double.longBitsToDouble(Math.abs(ordinal)), (double) ordinal);
    }
}
