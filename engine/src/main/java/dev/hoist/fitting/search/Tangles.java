package dev.hoist.fitting.search;

import dev.hoist.fitting.constants.Coordinate;
import dev.hoist.fitting.likelihood.Objective;
import dev.hoist.fitting.likelihood.Trial;
import dev.hoist.fitting.search.Maximum.Standing;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;

/**
 * Finds the coordinates that the data cannot tell apart. If some change in them leaves the likelihood of every step as it
 * is, their slopes are linearly dependent, step by step. That shows far more sharply than a lack of curvature does.
 */
final class Tangles {
    /** With no eigenvalue below this, even one-sided slopes show that nothing is tangled. */
    private static final double CLEAR = 1e-4;
    /** In units of the scales. Where the slopes happen to be dependent at one point alone, the surface curves more. */
    private static final double STRAIGHT = 0.05;

    private static final double TINY_STEP = 1e-8;

    private Tangles() {}

    /** Marks the tangled coordinates, and gives as few of them as must be held for the rest to have one maximum. */
    static List<Integer> find(Objective objective, Slopes slopes, Resolution resolution, Maximum maximum) {
        List<Integer> live = maximum.with(Standing.INSIDE, Standing.LOW, Standing.HIGH);
        live.removeIf(i -> slopes.scale[i] == 0
                || (maximum.standings[i] != Standing.INSIDE
                        && !objective.coordinates.get(i).isAtBound(maximum.point.x[i])));
        double step = Math.max(1e-3, Math.cbrt(resolution.noise()));
        double floor = Math.max(Math.pow(step, 4) / 10, Math.pow(10 * resolution.noise() / step, 2));
        if (Dense.spectrum(Dense.part(slopes.information, live)).least() > Math.max(CLEAR, 100 * floor)) {
            return List.of();
        }
        double[][] scores = new double[live.size()][];
        for (int i = 0; i < scores.length; i++) {
            scores[i] = scores(objective, maximum.point, live.get(i), step * slopes.scale[live.get(i)]);
            if (scores[i].length == 0) {
                return List.of();
            }
        }
        Dense.Spectrum spectrum = Dense.spectrum(Dense.gram(scores));
        List<double[]> stiff = new ArrayList<>();
        for (int v = 0; v < scores.length && spectrum.values()[v] >= floor; v++) {
            double[] weights = Dense.times(1 / Math.sqrt(spectrum.values()[v]), spectrum.vectors()[v]);
            stiff.add(Dense.combination(scores, weights, maximum.point.parts.length));
        }
        List<double[]> ridges = new ArrayList<>();
        for (int v = 0; v < scores.length; v++) {
            double[] ridge = Dense.spread(spectrum.vectors()[v], live, objective.size);
            if (spectrum.values()[v] < floor
                    && isStraight(objective, slopes, maximum.point, ridge, resolution)
                    && !isFaint(objective, maximum.point, slopes.unscaled(ridge), stiff, resolution)) {
                ridges.add(ridge);
            }
        }
        return mark(ridges, Math.max(1e-3, 30 * Math.sqrt(floor)), maximum);
    }

    /**
     * As {@link #find}, on a noisy surface. With fixed random numbers it is smooth over a step so short that the same
     * particles survive.
     */
    static List<Integer> findAmongParticles(Objective objective, Maximum maximum) {
        Trial from = maximum.point;
        List<Integer> live = new ArrayList<>();
        List<double[]> scores = new ArrayList<>();
        for (int i : maximum.with(Standing.INSIDE)) {
            Coordinate coordinate = objective.coordinates.get(i);
            double size = coordinate.isHalfLine() ? from.x[i] : Math.abs(from.x[i]) + coordinate.typical();
            double[] slopes = scores(objective, from, i, TINY_STEP * size);
            if (slopes.length > 0) {
                live.add(i);
                scores.add(slopes);
            }
        }
        Dense.Spectrum spectrum = Dense.spectrum(Dense.gram(scores.toArray(double[][]::new)));
        List<double[]> ridges = new ArrayList<>();
        for (int v = 0; v < live.size(); v++) {
            if (spectrum.values()[v] < TINY_STEP) {
                ridges.add(Dense.spread(spectrum.vectors()[v], live, objective.size));
            }
        }
        return mark(ridges, 0.01, maximum);
    }

    /** The parts' slopes to second order, with a length of 1; none if the filter fails. */
    private static double[] scores(Objective objective, Trial from, int i, double step) {
        boolean up = objective.room(from, objective.axis(i, step)) > 2;
        boolean down = objective.room(from, objective.axis(i, -step)) > 2;
        Trial one = objective.at(from, i, from.x[i] + (up ? step : -step));
        Trial other = objective.at(from, i, from.x[i] + (up && down ? -step : up ? 2 * step : -2 * step));
        if (!one.works() || !other.works()) {
            return new double[0];
        }
        double a = (one.x[i] - from.x[i]) / step;
        double b = (other.x[i] - from.x[i]) / step;
        double[] scores = new double[from.parts.length];
        for (int part = 0; part < scores.length; part++) {
            scores[part] =
                    ((one.parts[part] - from.parts[part]) * b / a - (other.parts[part] - from.parts[part]) * a / b)
                            / (b - a);
        }
        double length = Dense.norm(scores);
        return length > 0 ? Dense.times(1 / length, scores) : new double[0];
    }

    private static boolean isStraight(
            Objective objective, Slopes slopes, Trial from, double[] ridge, Resolution resolution) {
        double step = resolution.curveStep();
        double[] way = Dense.times(step, slopes.unscaled(ridge));
        if (objective.room(from, way) < 1 || objective.room(from, Dense.times(-1, way)) < 1) {
            return true;
        }
        double bend = objective.along(from, way, 1).total + objective.along(from, way, -1).total - 2 * from.total;
        return Math.abs(bend) < STRAIGHT * step * step;
    }

    /**
     * Whether a ridge has an effect of its own after all, as a line's intercept has far from the data. Over a long step
     * that stands out from the noise, and grows in proportion to the step. What a bend in the ridge adds grows faster.
     */
    private static boolean isFaint(
            Objective objective, Trial from, double[] ridge, List<double[]> stiff, Resolution resolution) {
        double room = Math.min(objective.room(from, ridge), objective.room(from, Dense.times(-1, ridge)));
        Probe probe = Probe.find(objective, from, ridge, 1, Math.min(room / 2, 1e9), 10 * resolution.curveStep());
        double[][] effects = new double[2][];
        for (int half = 0; half < 2; half++) {
            Trial ahead = objective.along(from, ridge, probe.length() / (1 + half));
            Trial behind = objective.along(from, ridge, -probe.length() / (1 + half));
            if (!ahead.works() || !behind.works()) {
                return false;
            }
            effects[half] = Dense.plus(ahead.parts, -1, behind.parts);
            for (double[] other : stiff) {
                effects[half] = Dense.plus(effects[half], -Dense.dot(effects[half], other), other);
            }
        }
        double size = Dense.norm(effects[0]);
        return !probe.weak()
                && size > Math.max(1e-3 * probe.distance(), 100 * resolution.noise())
                && Dense.norm(Dense.plus(effects[0], -2, effects[1])) < 0.2 * size;
    }

    /** Elimination leaves each ridge with a pivot that no other has, and so with only the coordinates of its own tangle. */
    private static List<Integer> mark(List<double[]> ridges, double negligible, Maximum maximum) {
        List<Integer> pivots = new ArrayList<>();
        for (double[] ridge : ridges) {
            int pivot = 0;
            for (int i = 1; i < ridge.length; i++) {
                pivot = worth(ridge, i, maximum) > worth(ridge, pivot, maximum) ? i : pivot;
            }
            for (int other = 0; other < ridges.size(); other++) {
                double[] row = ridges.get(other);
                double factor = other == pivots.size() ? 0 : row[pivot] / ridge[pivot];
                for (int i = 0; i < row.length; i++) {
                    row[i] -= factor * ridge[i];
                }
            }
            pivots.add(pivot);
        }
        List<Integer> bounded = maximum.with(Standing.LOW, Standing.HIGH);
        for (double[] ridge : ridges) {
            Set<Integer> tangle = new TreeSet<>();
            for (int i = 0; i < ridge.length; i++) {
                if (Math.abs(ridge[i]) > negligible * Dense.norm(ridge)) {
                    tangle.add(i);
                    maximum.standings[i] = Standing.TANGLED;
                }
            }
            maximum.tangles.removeIf(earlier -> {
                boolean overlaps = !Collections.disjoint(earlier, tangle);
                tangle.addAll(overlaps ? earlier : List.of());
                return overlaps;
            });
            maximum.tangles.add(List.copyOf(tangle));
        }
        pivots.addAll(bounded);
        return pivots;
    }

    /** A coordinate at a bound is held anyway, so it is the best pivot. */
    private static double worth(double[] ridge, int i, Maximum maximum) {
        return Math.abs(ridge[i]) * (maximum.standings[i] == Standing.INSIDE ? 1 : 100);
    }
}
