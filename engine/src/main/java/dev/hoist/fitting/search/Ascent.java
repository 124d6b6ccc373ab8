package dev.hoist.fitting.search;

import dev.hoist.fitting.constants.Coordinate;
import dev.hoist.fitting.likelihood.Objective;
import dev.hoist.fitting.likelihood.Trial;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Deque;
import org.jspecify.annotations.Nullable;

/**
 * Climbs to a local maximum inside the coordinates' ranges. Each step is Newton's, with the information that
 * {@link Slopes} estimates, corrected as in BFGS by the latest changes in the gradient.
 */
final class Ascent {
    /** Says when a climb is no longer worth its passes. */
    interface Enough {
        /** {@code expected} is the rise that the last step was to give. */
        boolean at(Trial point, double expected);
    }

    /** A coordinate within this many scales of a bound may step onto it. Any other goes most of the way at most. */
    private static final double NEAR = 0.5;

    private static final double MOST_OF_THE_WAY = 0.9;
    private static final double MOST_LOG_FACTOR = 2.3;
    private static final double LEAST_DAMPING = 1e-6;

    private final Objective objective;
    /** The slopes at the latest points, as far back as the surface was much the same. */
    private final Deque<Slopes> trail = new ArrayDeque<>();

    private @Nullable Slopes latest;
    private Resolution resolution;

    Ascent(Objective objective, Resolution resolution) {
        this.objective = objective;
        this.resolution = resolution;
    }

    Resolution resolution() {
        return resolution;
    }

    void coarsen(Resolution coarser) {
        resolution = coarser;
        latest = null;
    }

    Slopes slopesAt(Trial point) {
        if (latest == null || !Arrays.equals(latest.point.x, point.x)) {
            latest = new Slopes(objective, point, resolution, latest);
        }
        return latest;
    }

    Trial climb(Trial start) {
        return climb(start, (point, expected) -> false);
    }

    Trial climb(Trial start, Enough enough) {
        trail.clear();
        Trial point = start;
        double damping = 1e-3;
        int idle = 0;
        for (int turn = 0; turn < 60 + 10 * objective.size && idle < 2; turn++) {
            Slopes slopes = slopesAt(point);
            double[][] curvature = curvature(slopes, damping);
            double[] scaled = BoxStep.solve(curvature, slopes.gradient, reach(slopes, -1), reach(slopes, 1));
            double slope = Dense.dot(slopes.gradient, scaled);
            double expected = slope - Dense.dot(scaled, Dense.times(curvature, scaled)) / 2;
            if (!(expected > resolution.gain())) {
                break;
            }
            Trial next = new LineSearch(objective, point, stepOf(slopes, scaled), bases(slopes)).search(slope);
            double rise = next.total - point.total;
            damping = rise < expected / 10
                    ? Math.min(1, Math.max(1e-3, 10 * damping))
                    : Math.max(LEAST_DAMPING, damping / 10);
            idle = rise < resolution.gain() / 4 ? idle + 1 : 0;
            if (rise == 0) {
                trail.clear();
            }
            point = next;
            if (enough.at(point, Math.max(expected, rise))) {
                break;
            }
        }
        return point;
    }

    /**
     * The likelihood is nearer to a quadratic in a variance's logarithm, but for one that is close to 0. So a coordinate on
     * the half line moves as log (x + c) does. This gives each x + c, or 0 for a coordinate that moves in a straight line.
     */
    private double[] bases(Slopes slopes) {
        double[] bases = new double[objective.size];
        Arrays.setAll(
                bases,
                i -> objective.coordinates.get(i).isHalfLine() && slopes.scale[i] > 0
                        ? Math.max(slopes.point.x[i], slopes.scale[i])
                        : 0);
        return bases;
    }

    /** Rounding must not leave a coordinate just short of the bound that it was sent to. */
    private static double[] stepOf(Slopes slopes, double[] scaled) {
        return Dense.times(1 + 1e-9, slopes.unscaled(scaled));
    }

    /** How far each coordinate may go to one side, in units of its scale. */
    private double[] reach(Slopes slopes, int side) {
        double[] reach = new double[objective.size];
        for (int i = 0; i < reach.length; i++) {
            double scale = slopes.scale[i];
            if (scale == 0 || slopes.wall[i] == side) {
                continue;
            }
            Coordinate coordinate = objective.coordinates.get(i);
            double x = slopes.point.x[i];
            double room = objective.room(slopes.point, objective.axis(i, side));
            if (coordinate.isHalfLine()) {
                double base = Math.max(x, scale);
                double share = x < NEAR * scale ? 1 : MOST_OF_THE_WAY;
                room = base * (side > 0 ? MOST_LOG_FACTOR : -Math.log1p(-share * x / base));
            } else if (coordinate.isInterval()) {
                room *= room < NEAR * scale ? 1 : MOST_OF_THE_WAY;
            } else if (coordinate.kind() == Coordinate.Kind.DYNAMICS || coordinate.kind() == Coordinate.Kind.ECHO) {
                room = Math.max(1, Math.abs(x)) / 2;
            } else if (coordinate.kind() == Coordinate.Kind.OTHER) {
                room = Math.max(2, Math.abs(x));
            }
            reach[i] = side * room / scale;
        }
        return reach;
    }

    private double[][] curvature(Slopes slopes, double damping) {
        double[][] curvature = new double[objective.size][];
        for (int i = 0; i < curvature.length; i++) {
            curvature[i] = slopes.information[i].clone();
            curvature[i][i] += slopes.scale[i] == 0 ? 1 : damping;
        }
        double near = Math.max(4, 0.02 * objective.likelihood.steps);
        trail.removeIf(earlier -> {
            double[] way = slopes.towards(earlier.point.x);
            return !(Dense.dot(way, Dense.times(curvature, way)) < near);
        });
        trail.addLast(slopes);
        if (trail.size() > objective.size + 2) {
            trail.removeFirst();
        }
        Slopes before = null;
        for (Slopes after : trail) {
            if (before != null) {
                correct(curvature, slopes, before, after);
            }
            before = after;
        }
        return curvature;
    }

    /** The BFGS update for one move, damped as Powell does so that the result stays positive definite. */
    private void correct(double[][] curvature, Slopes units, Slopes before, Slopes after) {
        double[] bases = bases(units);
        double[] move = new double[objective.size];
        double[] fall = new double[move.length];
        for (int i = 0; i < move.length; i++) {
            if (units.scale[i] > 0 && before.scale[i] > 0 && after.scale[i] > 0) {
                double from = bases[i] == 0 ? 1 : 1 + (before.point.x[i] - units.point.x[i]) / bases[i];
                double to = bases[i] == 0 ? 1 : 1 + (after.point.x[i] - units.point.x[i]) / bases[i];
                move[i] = (bases[i] == 0 ? after.point.x[i] - before.point.x[i] : bases[i] * Math.log(to / from))
                        / units.scale[i];
                fall[i] = units.scale[i]
                        * (from * before.gradient[i] / before.scale[i] - to * after.gradient[i] / after.scale[i]);
            }
        }
        double[] foreseen = Dense.times(curvature, move);
        double expected = Dense.dot(move, foreseen);
        double found = Dense.dot(move, fall);
        if (!(expected > 1e-12 && expected < Double.POSITIVE_INFINITY && Math.abs(found) < 1e6 * expected)) {
            return;
        }
        double trust = found < 0.2 * expected ? 0.8 * expected / (expected - found) : 1;
        fall = Dense.combination(new double[][] {fall, foreseen}, new double[] {trust, 1 - trust}, move.length);
        Dense.addOuter(curvature, -1 / expected, foreseen);
        Dense.addOuter(curvature, 1 / Dense.dot(move, fall), fall);
    }
}
