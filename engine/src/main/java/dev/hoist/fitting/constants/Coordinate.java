package dev.hoist.fitting.constants;

import org.jspecify.annotations.Nullable;

/**
 * One direction of the search. Its range is the whole line, the half line from 0, or an interval.
 *
 * @param readings those whose units it has, or has the square of, if that is known
 */
public record Coordinate(
        Kind kind,
        double low,
        double high,
        double start,
        @Nullable ReadingScale readings) {
    /** What kind of values to try first. */
    public enum Kind {
        VARIANCE,
        /** A standard deviation that may have either sign. */
        LOADING,
        LOCATION,
        POSITIVE,
        /** A probability, a correlation or anything else in an interval. */
        BOUNDED,
        /** A coefficient of the state. */
        DYNAMICS,
        /** A coefficient of a moving average. */
        ECHO,
        /** A coefficient of a known number. */
        WEIGHT,
        OTHER
    }

    public boolean isFree() {
        return low == Double.NEGATIVE_INFINITY;
    }

    public boolean isHalfLine() {
        return !isFree() && !isInterval();
    }

    public boolean isInterval() {
        return high < Double.POSITIVE_INFINITY;
    }

    public boolean isAtBound(double value) {
        return value == low || value == high;
    }

    public double clip(double value) {
        return Math.max(low, Math.min(high, value));
    }

    /** Whether it is a variance that is all but 0. If that still matters, the model fits some readings perfectly. */
    public boolean isCollapsed(double value) {
        double share = Math.abs(value) / typical();
        return value != 0 && ((kind == Kind.VARIANCE && share < 1e-14) || (kind == Kind.LOADING && share < 1e-7));
    }

    /** A size that is not absurd for it, above 0. */
    public double typical() {
        if (isInterval()) {
            return high - low;
        }
        double size = readings == null
                ? 0
                : switch (kind) {
                    case VARIANCE -> readings.stepVariance();
                    case LOADING -> Math.sqrt(readings.stepVariance());
                    case LOCATION -> readings.deviation();
                    case POSITIVE -> readings.mean();
                    default -> 0;
                };
        if (size > 0 && size < Double.POSITIVE_INFINITY) {
            return size;
        }
        return !isFree() && start > 0 ? start : 1;
    }
}
