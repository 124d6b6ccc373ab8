package dev.hoist.fitting;

/**
 * Looks for a higher point in one direction. Beyond the full step, a coordinate's distance from its bound goes on
 * changing by the same factor, so that a few passes cover many orders of magnitude.
 */
final class LineSearch {
    private static final int MOST_TRIES = 14;
    private static final double MOST_LOG_FACTOR = 40;

    private LineSearch() {}

    /** {@code slope} is the rise over the full step if it were straight. Gives {@code from} if nothing is higher. */
    static Trial search(Objective objective, Trial from, double[] step, double slope) {
        Trial full = objective.along(from, step, 1);
        double rise = full.total - from.total;
        if (!(rise > 0)) {
            return shorten(objective, from, step, slope, full);
        }
        // The top of the parabola through what is known.
        double top = rise < slope ? slope / (2 * (slope - rise)) : Double.POSITIVE_INFINITY;
        if (top < 1.6) {
            return top < 0.6 ? full.or(objective.along(from, step, top)) : full;
        }
        Trial best = full;
        double length = Math.min(top, 2.5);
        for (int tries = 0; tries < 2 * MOST_TRIES; tries++, length *= 2.5) {
            Trial next = objective.at(extended(objective, from, full, length));
            if (!(next.total > best.total + 1e-9) || length == top) {
                return best.or(next);
            }
            best = next;
        }
        return best;
    }

    private static Trial shorten(Objective objective, Trial from, double[] step, double slope, Trial full) {
        Trial last = full;
        double length = 1;
        for (int tries = 0; tries < MOST_TRIES && !(last.total > from.total) && slope * length > 1e-9; tries++) {
            if (last.works()) {
                double expected = slope * length;
                length *= Math.max(0.1, Math.min(0.5, expected / (2 * (expected + from.total - last.total))));
            } else {
                // The filter may fail at a bound, and yet work right up to it.
                length *= tries == 0 && objective.room(from, step) < 1.000001 ? 0.9 : 0.35;
            }
            last = objective.along(from, step, length);
        }
        return from.or(last);
    }

    private static double[] extended(Objective objective, Trial from, Trial full, double length) {
        double[] x = new double[objective.size];
        for (int i = 0; i < x.length; i++) {
            Coordinate coordinate = objective.coordinates.get(i);
            double change = full.x[i] - from.x[i];
            double bound = coordinate.isInterval() && change > 0 ? coordinate.high() : coordinate.low();
            double factor = (full.x[i] - bound) / (from.x[i] - bound);
            if (coordinate.isFree() || !(factor <= 10)) {
                x[i] = from.x[i] + length * change;
            } else {
                double log = Math.max(-MOST_LOG_FACTOR, Math.min(MOST_LOG_FACTOR, length * Math.log(factor)));
                x[i] = factor == 0 ? bound : bound + (from.x[i] - bound) * Math.exp(log);
            }
        }
        return x;
    }
}
