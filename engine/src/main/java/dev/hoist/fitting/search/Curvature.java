package dev.hoist.fitting.search;

import dev.hoist.fitting.likelihood.Objective;
import dev.hoist.fitting.likelihood.Trial;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The gradient and the observed information at a point, by central differences along some directions. */
final class Curvature {
    /** If the information's eigenvalues spread wider than this, its errors would swamp the least of them. */
    private static final double WELL_CONDITIONED = 0.01;

    private static final int MOST_TURNS = 5;
    /** A step takes at most this share of the way to a bound, near which the surface bends quickly. */
    private static final double SHARE_OF_ROOM = 0.05;

    /** The information's eigenvectors, in the coordinates' units. */
    private final double[][] axes;

    private final double[] curvatures;
    private final double[] slopes;
    private final int size;

    private Curvature(double[][] directions, double[] gradient, double[][] information, int size) {
        Dense.Spectrum spectrum = Dense.spectrum(information);
        this.size = size;
        this.curvatures = spectrum.values();
        this.slopes = Dense.times(spectrum.vectors(), gradient);
        this.axes = new double[directions.length][];
        for (int v = 0; v < axes.length; v++) {
            axes[v] = Dense.combination(directions, spectrum.vectors()[v], size);
        }
    }

    /** Over the {@code moving} coordinates. Null if the filter fails close by. */
    static @Nullable Curvature at(Objective objective, Trial point, double[] scale, List<Integer> moving, double step) {
        double[][] directions = new double[moving.size()][];
        for (int i = 0; i < directions.length; i++) {
            directions[i] = objective.axis(moving.get(i), scale[moving.get(i)]);
        }
        Curvature found = along(objective, point, directions, step);
        for (int turn = 1; turn < MOST_TURNS && found != null && !found.isWellConditioned(); turn++) {
            found = along(objective, point, found.whitened(), step);
        }
        return found;
    }

    private static @Nullable Curvature along(Objective objective, Trial point, double[][] directions, double step) {
        int count = directions.length;
        double[][] steps = new double[count][];
        double[][] units = new double[count][];
        double[] lengths = new double[count];
        double[] gradient = new double[count];
        double[] falls = new double[count];
        double[][] information = new double[count][count];
        for (int i = 0; i < count; i++) {
            double room = Math.min(
                    objective.room(point, directions[i]), objective.room(point, Dense.times(-1, directions[i])));
            Probe ahead = Probe.find(objective, point, directions[i], step, Math.min(SHARE_OF_ROOM * room, 1e6), step);
            // The step as it was rounded, so that the same one is taken backwards.
            steps[i] = Dense.plus(ahead.point().x, -1, point.x);
            Trial behind = objective.along(point, steps[i], -1);
            if (ahead.blocked() || !(ahead.distance() > 0) || !behind.works()) {
                return null;
            }
            falls[i] = 2 * point.total - ahead.point().total - behind.total;
            // Where the slopes vanish, as at a point of symmetry, only the fall itself gives a scale.
            lengths[i] = Math.max(ahead.distance(), Math.sqrt(Math.abs(falls[i])));
            units[i] = Dense.times(1 / lengths[i], steps[i]);
            gradient[i] = (ahead.point().total - behind.total) / (2 * lengths[i]);
            information[i][i] = falls[i] / (lengths[i] * lengths[i]);
            for (int j = 0; j < i; j++) {
                double[] both = Dense.plus(steps[i], 1, steps[j]);
                double fall = 2 * point.total
                        - objective.along(point, both, 1).total
                        - objective.along(point, both, -1).total;
                information[i][j] = (fall - falls[i] - falls[j]) / (2 * lengths[i] * lengths[j]);
                information[j][i] = information[i][j];
                if (!Double.isFinite(information[i][j])) {
                    return null;
                }
            }
        }
        return new Curvature(units, gradient, information, objective.size);
    }

    private boolean isWellConditioned() {
        for (double curvature : curvatures) {
            if (Math.abs(curvature) < WELL_CONDITIONED * Math.abs(curvatures[0])) {
                return false;
            }
        }
        return true;
    }

    /** Each axis with the length of its standard error. */
    private double[][] whitened() {
        double[][] whitened = new double[axes.length][];
        for (int v = 0; v < axes.length; v++) {
            whitened[v] = Dense.times(1 / Math.sqrt(firm(v)), axes[v]);
        }
        return whitened;
    }

    private double firm(int axis) {
        return Math.max(1e-8, Math.abs(curvatures[axis]));
    }

    /** Whether the surface clearly curves down in every direction. */
    boolean isConcave() {
        return axes.length == 0 || curvatures[axes.length - 1] > Math.max(1e-8, 1e-4 * curvatures[0]);
    }

    /** The direction in which it curves down least, or up most. */
    double[] softest() {
        return axes[axes.length - 1];
    }

    /** Newton's step, which goes uphill even where the surface curves up. */
    double[] step() {
        double[] weights = new double[axes.length];
        for (int v = 0; v < weights.length; v++) {
            weights[v] = slopes[v] / firm(v);
        }
        return Dense.combination(axes, weights, size);
    }

    /** The rise that the step should give. */
    double rise() {
        double rise = 0;
        for (int v = 0; v < axes.length; v++) {
            rise += slopes[v] * slopes[v] / (2 * firm(v));
        }
        return rise;
    }

    /** The information's inverse. */
    double[][] covariance() {
        double[][] covariance = new double[size][size];
        for (double[] axis : whitened()) {
            Dense.addOuter(covariance, 1, axis);
        }
        return covariance;
    }
}
