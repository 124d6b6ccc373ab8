package dev.hoist.fitting.search;

import dev.hoist.fitting.likelihood.Objective;
import dev.hoist.fitting.likelihood.Trial;

/**
 * A step from a point, whose length was chosen for the {@link Trial#distance distance} that it makes. So a difference is
 * taken over the right length in any units.
 *
 * @param weak whether no step made nearly enough distance
 * @param blocked whether a slightly longer one fails
 */
record Probe(double length, Trial point, double distance, boolean weak, boolean blocked) {
    private static final double SLACK = 8;
    /** Only a surface without noise is asked for less distance than this, and there a far shorter step does as well. */
    private static final double FINE = 3e-4;

    private static final int MOST_TRIES = 40;
    private static final double MOST_GROWTH = 1e6;

    /** Tries the {@code guess} first, and no length above {@code most}. */
    static Probe find(Objective objective, Trial from, double[] direction, double guess, double most, double wanted) {
        Probe longest = new Probe(0, from, 0, true, false);
        double tooLong = Double.POSITIVE_INFINITY;
        boolean fails = false;
        double length = Math.min(guess, most);
        for (int tries = 0; tries < MOST_TRIES && length > 0 && 2 * longest.length < tooLong; tries++) {
            Trial point = objective.along(from, direction, length);
            double distance = from.distance(point);
            if (distance > SLACK * wanted) {
                tooLong = length;
                fails = !point.works();
            } else {
                longest = new Probe(
                        length, point, distance, distance < wanted / (wanted < FINE ? SLACK * SLACK : SLACK), false);
                if (!longest.weak || length >= most) {
                    return longest;
                }
            }
            double growth = point.works() ? Math.max(1 / MOST_GROWTH, Math.min(MOST_GROWTH, wanted / distance)) : 0.01;
            double next = Math.min(most, length * growth);
            length = next > longest.length && next < tooLong ? next : Math.sqrt(longest.length) * Math.sqrt(tooLong);
        }
        return new Probe(longest.length, longest.point, longest.distance, true, fails);
    }
}
