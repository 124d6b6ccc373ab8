package dev.hoist.fitting.search;

import dev.hoist.fitting.constants.Coordinate;
import dev.hoist.fitting.likelihood.Objective;
import dev.hoist.fitting.likelihood.Trial;
import dev.hoist.fitting.search.Maximum.Standing;
import dev.hoist.fitting.search.Maximum.Trouble;
import java.util.List;

/** Finishes a climb with Newton's method, and checks that it has ended at a maximum. */
final class Summit {
    private static final int MOST_ROUNDS = 15;
    private static final double[] FOURTH_DIFFERENCE = {1, -4, 6, -4, 1};

    private final Objective objective;
    private final Ascent ascent;

    Summit(Objective objective, Ascent ascent) {
        this.objective = objective;
        this.ascent = ascent;
    }

    Maximum reach(Trial start) {
        Trial point = withSignsOfStart(start);
        Resolution before = ascent.resolution();
        double noise = noise(ascent.slopesAt(point));
        Maximum maximum = new Maximum(point, Trouble.ROUGH);
        if (!new Resolution(noise).isRough()) {
            if (new Resolution(noise).slopeStep() > 2 * before.slopeStep()) {
                ascent.coarsen(new Resolution(noise));
            }
            for (int round = 0; round < MOST_ROUNDS; round++) {
                maximum = new Maximum(point, null);
                Trial higher = inspect(maximum, new Resolution(Math.max(noise, before.noise())));
                if (maximum.converged()
                        || !(higher.total > point.total + ascent.resolution().gain() / 10)) {
                    break;
                }
                point = ascent.climb(higher);
                maximum.point = point;
            }
        }
        maximum.noise = noise;
        if (!maximum.converged()) {
            markCollapse(maximum);
        }
        if (!before.equals(ascent.resolution())) {
            ascent.coarsen(before);
        }
        return maximum;
    }

    /** Fills the maximum in. If it is not one, gives the highest point that was found near it. */
    private Trial inspect(Maximum maximum, Resolution resolution) {
        Slopes slopes = ascent.slopesAt(maximum.point);
        Edges edges = new Edges(objective, slopes, resolution, maximum);
        if (edges.foundHigher() || !maximum.converged()) {
            maximum.trouble = maximum.converged() ? Trouble.STALLED : maximum.trouble;
            return edges.highest;
        }
        Trial point = maximum.point;
        Trial inward = leaveBounds(slopes, resolution, maximum);
        if (inward.total > point.total + 10 * resolution.gain()) {
            maximum.trouble = Trouble.STALLED;
            return inward;
        }
        List<Integer> held = Tangles.find(objective, slopes, resolution, maximum);
        List<Integer> moving = maximum.with(Standing.INSIDE, Standing.TANGLED);
        moving.removeAll(held);
        Curvature curvature = Curvature.at(objective, point, slopes.scale, moving, resolution.curveStep());
        if (curvature == null) {
            maximum.trouble = Trouble.BLOCKED;
            return point;
        }
        if (!curvature.isConcave()) {
            maximum.trouble = Trouble.NOT_CONCAVE;
            maximum.noteSoftest(curvature.softest(), slopes.scale);
            return LineSearch.search(objective, point, curvature.step(), 2 * curvature.rise())
                    .or(LineSearch.search(objective, point, curvature.softest(), 1e-6))
                    .or(LineSearch.search(objective, point, Dense.times(-1, curvature.softest()), 1e-6));
        }
        if (curvature.rise() > 10 * resolution.gain()) {
            maximum.trouble = Trouble.STALLED;
            return LineSearch.search(objective, point, curvature.step(), 2 * curvature.rise());
        }
        maximum.covariance = curvature.covariance();
        maximum.point = moving.isEmpty() ? point : point.or(objective.along(point, curvature.step(), 1));
        return maximum.point;
    }

    /** Tries each coordinate that is at a bound or a wall, but slopes away from it. */
    private Trial leaveBounds(Slopes slopes, Resolution resolution, Maximum maximum) {
        Trial best = maximum.point;
        for (int i : maximum.with(Standing.LOW, Standing.HIGH, Standing.WALL)) {
            int outward = maximum.standings[i] == Standing.WALL
                    ? slopes.wall[i]
                    : maximum.standings[i] == Standing.HIGH ? 1 : -1;
            double slope = slopes.gradient[i];
            if (outward * slope < 0 && slope * slope > 2 * resolution.gain()) {
                double[] step = objective.axis(i, slope * slopes.scale[i]);
                best = best.or(LineSearch.search(objective, maximum.point, step, slope * slope));
            }
        }
        return best;
    }

    /** A constant whose sign makes no difference keeps the one that it started with. */
    private Trial withSignsOfStart(Trial start) {
        Trial point = start;
        for (int i = 0; i < objective.size; i++) {
            Coordinate coordinate = objective.coordinates.get(i);
            if (coordinate.low() == -coordinate.high()
                    && coordinate.kind() != Coordinate.Kind.LOCATION
                    && (point.x[i] < 0) != (coordinate.start() < 0)) {
                Trial mirrored = objective.at(point, i, -point.x[i]);
                point = mirrored.distance(point) < 1e-9 ? mirrored : point;
            }
        }
        return point;
    }

    /** The noise in the log likelihood, from a difference of so high an order that a smooth surface leaves none. */
    private double noise(Slopes slopes) {
        Trial from = slopes.point;
        double[] way = new double[objective.size];
        for (int i = 0; i < way.length; i++) {
            Coordinate coordinate = objective.coordinates.get(i);
            double x = from.x[i];
            int side = slopes.wall[i] > 0 || coordinate.high() - x < x - coordinate.low() ? -1 : 1;
            double most = (Math.abs(x) + coordinate.typical()) / 100;
            double wanted =
                    slopes.scale[i] > 0 ? ascent.resolution().curveStep() * slopes.scale[i] / way.length : 1e-6 * most;
            way[i] = side * Math.min(most, wanted);
        }
        double[] parts = new double[from.parts.length];
        double total = 0;
        for (int turn = 0; turn < FOURTH_DIFFERENCE.length; turn++) {
            Trial point = turn == 0 ? from : objective.along(from, way, turn);
            if (!point.works()) {
                return ascent.resolution().noise();
            }
            for (int part = 0; part < parts.length; part++) {
                parts[part] += FOURTH_DIFFERENCE[turn] * point.parts[part];
            }
            total += FOURTH_DIFFERENCE[turn] * point.total;
        }
        double spread = Math.max(Math.abs(total), Dense.norm(parts));
        return Math.max(Math.ulp(from.total), spread / Dense.norm(FOURTH_DIFFERENCE));
    }

    private void markCollapse(Maximum maximum) {
        for (int i = 0; i < objective.size; i++) {
            Coordinate coordinate = objective.coordinates.get(i);
            double x = maximum.point.x[i];
            if (coordinate.isCollapsed(x)) {
                double larger = objective.at(
                                maximum.point,
                                i,
                                Math.signum(x) * Math.max(1e6 * Math.abs(x), 1e-9 * coordinate.typical()))
                        .total;
                if (larger < maximum.point.total - 2) {
                    maximum.trouble = Trouble.UNBOUNDED;
                    maximum.standings[i] = Standing.LOW;
                }
            }
        }
    }
}
