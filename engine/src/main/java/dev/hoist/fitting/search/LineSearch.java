package dev.hoist.fitting.search;

import dev.hoist.fitting.constants.Coordinate;
import dev.hoist.fitting.likelihood.Objective;
import dev.hoist.fitting.likelihood.Trial;

/**
 * Looks for a higher point along one path. Beyond the full step, a coordinate's distance from its bound goes on changing by
 * the same factor, so that a few passes cover many orders of magnitude.
 */
final class LineSearch {
    private static final int MOST_TRIES = 14;
    private static final double MOST_LOG_FACTOR = 40;

    private final Objective objective;
    private final Trial from;
    private final double[] step;
    private final double[] bases;

    /** A coordinate whose base b is not 0 moves by b (exp (d / b) - 1), where the step would move it by d. */
    LineSearch(Objective objective, Trial from, double[] step, double[] bases) {
        this.objective = objective;
        this.from = from;
        this.step = step;
        this.bases = bases;
    }

    /** In a straight line. */
    static Trial search(Objective objective, Trial from, double[] step, double slope) {
        return new LineSearch(objective, from, step, new double[step.length]).search(slope);
    }

    /** {@code slope} is the rise over the full step if it were straight. Gives the start if nothing is higher. */
    Trial search(double slope) {
        Trial full = at(1);
        double rise = full.total - from.total;
        if (!(rise > 0)) {
            return shorten(slope, full);
        }
        // The top of the parabola through what is known.
        double top = rise < slope ? slope / (2 * (slope - rise)) : Double.POSITIVE_INFINITY;
        if (top < 1.3) {
            return top < 0.7 ? full.or(at(top)) : full;
        }
        Trial best = full;
        double length = Math.min(top, 2.5);
        for (int tries = 0; tries < 2 * MOST_TRIES; tries++, length *= 2.5) {
            Trial next = beyond(full, length);
            if (!(next.total > best.total + 1e-9) || length == top) {
                return best.or(next);
            }
            best = next;
        }
        return best;
    }

    private Trial shorten(double slope, Trial full) {
        Trial last = full;
        double length = 1;
        for (int tries = 0; tries < MOST_TRIES && !(last.total > from.total) && slope * length > 1e-9; tries++) {
            if (last.works()) {
                double expected = slope * length;
                length *= Math.max(0.1, Math.min(0.5, expected / (2 * (expected + from.total - last.total))));
            } else {
                // The filter may fail at a bound, and yet work right up to it.
                length *= tries == 0 && reachesABound(full) ? 0.9 : 0.35;
            }
            last = at(length);
        }
        return from.or(last);
    }

    private boolean reachesABound(Trial full) {
        for (int i = 0; i < step.length; i++) {
            if (step[i] != 0 && objective.coordinates.get(i).isAtBound(full.x[i])) {
                return true;
            }
        }
        return false;
    }

    private Trial at(double length) {
        double[] x = from.x.clone();
        for (int i = 0; i < x.length; i++) {
            x[i] += bases[i] == 0 ? length * step[i] : bases[i] * Math.expm1(length * step[i] / bases[i]);
        }
        return objective.at(x);
    }

    private Trial beyond(Trial full, double length) {
        double[] x = new double[objective.size];
        for (int i = 0; i < x.length; i++) {
            Coordinate coordinate = objective.coordinates.get(i);
            double change = full.x[i] - from.x[i];
            double bound = coordinate.isInterval() && change > 0 ? coordinate.high() : coordinate.low();
            double shift = change > 0 && bases[i] > 0 ? bases[i] - from.x[i] : -bound;
            double factor = (full.x[i] + shift) / (from.x[i] + shift);
            if (coordinate.isFree() || !(factor <= 11)) {
                x[i] = from.x[i] + length * change;
            } else {
                double log = Math.max(-MOST_LOG_FACTOR, Math.min(MOST_LOG_FACTOR, length * Math.log(factor)));
                x[i] = factor == 0 ? bound : (from.x[i] + shift) * Math.exp(log) - shift;
            }
        }
        return objective.at(x);
    }
}
