package dev.hoist.fitting.search;

import dev.hoist.fitting.constants.Coordinate;
import dev.hoist.fitting.likelihood.Objective;
import dev.hoist.fitting.likelihood.Trial;
import org.jspecify.annotations.Nullable;

/**
 * The gradient at a point, and the outer product of the parts' gradients, which estimates the information (Berndt, Hall,
 * Hall and Hausman, 1974). Both take one pass for each coordinate, and are in units of its {@link #scale}.
 */
final class Slopes {
    /** A probe goes no further than this many times a coordinate's size. */
    private static final double FARTHEST = 1e15;

    final Trial point;
    /** About each coordinate's standard error if the others were known; 0 if no step in it has an effect. */
    final double[] scale;
    /** 1 or -1 if the filter fails just above or below the coordinate, inside its range; otherwise 0. */
    final int[] wall;

    final double[] gradient;
    final double[][] information;

    private final double[] lengths;

    /** Those at an {@code earlier} point save passes. */
    Slopes(Objective objective, Trial point, Resolution resolution, @Nullable Slopes earlier) {
        int size = objective.size;
        this.point = point;
        scale = new double[size];
        wall = new int[size];
        gradient = new double[size];
        lengths = new double[size];
        double[][] scores = new double[size][point.parts.length];
        // Far from a maximum the parts are so large that their rounding would hide a small change.
        double wanted = Math.max(resolution.slopeStep(), Math.min(1e140, 1e-9 * Dense.norm(point.parts)));
        for (int i = 0; i < size; i++) {
            double guess = guess(objective, i, wanted, earlier);
            int side = earlier != null && (earlier.wall[i] < 0 || earlier.gradient[i] < 0) ? -1 : 1;
            if (objective.room(point, objective.axis(i, side)) < 4 * guess) {
                side = objective.room(point, objective.axis(i, 1)) < objective.room(point, objective.axis(i, -1))
                        ? -1
                        : 1;
            }
            Probe probe = probe(objective, i, side, guess, wanted);
            lengths[i] = probe.length();
            if (probe.weak()) {
                wall[i] = probe.blocked() ? side : 0;
                side = -side;
                probe = probe(objective, i, side, guess, wanted);
            }
            if (!probe.weak()) {
                note(i, side, probe, scores[i]);
            }
        }
        information = Dense.gram(scores);
        // A part of several steps counts their common slope too often.
        double excess = (1 - (double) point.parts.length / objective.likelihood.steps) / point.parts.length;
        for (int i = 0; i < size; i++) {
            for (int j = 0; j < size; j++) {
                information[i][j] -= excess * (gradient[i] * gradient[j]);
            }
        }
    }

    private double guess(Objective objective, int i, double wanted, @Nullable Slopes earlier) {
        Coordinate coordinate = objective.coordinates.get(i);
        double x = point.x[i];
        boolean halfLine = coordinate.isHalfLine();
        if (earlier == null || earlier.scale[i] == 0) {
            return earlier != null && earlier.lengths[i] > 0
                    ? earlier.lengths[i]
                    : wanted
                            * 4
                            * (halfLine && x > 0 ? x : coordinate.typical())
                            / Math.sqrt((double) objective.likelihood.steps);
        }
        double before = earlier.point.x[i];
        double growth = halfLine ? (x + earlier.scale[i] / 8) / (before + earlier.scale[i] / 8) : 1;
        return wanted * earlier.scale[i] * growth;
    }

    private Probe probe(Objective objective, int i, int side, double guess, double wanted) {
        Coordinate coordinate = objective.coordinates.get(i);
        double[] axis = objective.axis(i, side);
        double size = Math.abs(point.x[i]) + coordinate.typical() + Math.abs(coordinate.start());
        double most = Math.min(objective.room(point, axis) / 2, FARTHEST * size);
        return Probe.find(objective, point, axis, Math.max(guess, Math.ulp(point.x[i])), most, wanted);
    }

    private void note(int i, int side, Probe probe, double[] scores) {
        scale[i] = Math.abs(probe.point().x[i] - point.x[i]) / probe.distance();
        double factor = side / probe.distance();
        double sum = 0;
        for (int part = 0; part < scores.length; part++) {
            scores[part] = (probe.point().parts[part] - point.parts[part]) * factor;
            sum += scores[part];
        }
        // A one-sided difference is off by half the curvature, which is about 1 in these units.
        gradient[i] = sum + (probe.distance() < 1 ? side * probe.distance() / 2 : 0);
    }

    /** The way to other coordinates, in units of the scales. */
    double[] towards(double[] x) {
        double[] way = new double[x.length];
        for (int i = 0; i < way.length; i++) {
            way[i] = scale[i] == 0 ? 0 : (x[i] - point.x[i]) / scale[i];
        }
        return way;
    }

    /** A direction that is given in units of the scales, in the coordinates' own. */
    double[] unscaled(double[] scaled) {
        double[] direction = new double[scaled.length];
        for (int i = 0; i < direction.length; i++) {
            direction[i] = scaled[i] * scale[i];
        }
        return direction;
    }
}
