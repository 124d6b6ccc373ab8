package dev.hoist.approximation;

/**
 * The short way through a reading that says little beside the prior, as most do once a filter has settled: seven of Gauss
 * and Hermite's points. It is good to a few parts in a thousand, which is enough for one of many random particles.
 */
final class MildUpdate {
    private static final double[] POINTS = {
        -3.750439717725742,
        -2.366759410734541,
        -1.154405394739968,
        0,
        1.154405394739968,
        2.366759410734541,
        3.750439717725742
    };
    private static final double[] WEIGHTS = {
        5.48268855972e-4,
        0.0307571239675865,
        0.240123178605013,
        0.457142857142857,
        0.240123178605013,
        0.0307571239675865,
        5.48268855972e-4
    };
    /** The most variance that a parabola may leave of the log likelihood. */
    private static final double MOST_ROUGHNESS = 0.01;

    private final double[] values = new double[POINTS.length];

    /** Adds the one part of the posterior, or changes nothing and gives false if the reading is not mild. */
    boolean apply(Integrand logLikelihood, Parts parts) {
        logLikelihood.evaluate(POINTS, values, POINTS.length);
        double centre = values[POINTS.length / 2];
        double level = 0;
        double slope = 0;
        double bend = 0;
        double squares = 0;
        for (int i = 0; i < POINTS.length; i++) {
            values[i] -= centre;
            double weighted = WEIGHTS[i] * values[i];
            level += weighted;
            slope += weighted * POINTS[i];
            bend += weighted * (POINTS[i] * POINTS[i] - 1);
            squares += weighted * values[i];
        }
        double roughness = squares - level * level - slope * slope - bend * bend / 2;
        if (!(Math.abs(slope) < 1.5 && bend > -0.6 && bend < 0.2 && roughness < MOST_ROUGHNESS)) {
            return false;
        }
        double mass = 0;
        double first = 0;
        double second = 0;
        for (int i = 0; i < POINTS.length; i++) {
            double weight = WEIGHTS[i] * Math.exp(values[i]);
            mass += weight;
            first += weight * POINTS[i];
            second += weight * POINTS[i] * POINTS[i];
        }
        parts.add(1, first / mass, second / mass - first * first / (mass * mass));
        parts.logMass = centre + Math.log(mass);
        return true;
    }
}
