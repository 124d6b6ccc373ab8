package dev.hoist.fitting.search;

import dev.hoist.fitting.constants.Coordinate;
import dev.hoist.fitting.likelihood.Objective;
import dev.hoist.fitting.likelihood.Trial;
import dev.hoist.fitting.search.Maximum.Standing;
import java.util.ArrayList;
import java.util.List;

/** Finds the coordinates of a climb's end that lie at a bound, on a plateau or beside values that fail. */
final class Edges {
    private static final double[] FACTORS = {10, 1e3, 1e6};

    private final Objective objective;
    private final Slopes slopes;
    private final Resolution resolution;
    private final Maximum maximum;
    /** Closer to a bound than this many scales, there is no room for a second difference. */
    private final double near;

    private final double tolerance;

    /** The highest point that was tried. */
    Trial highest;

    /** Sets the maximum's standings, and moves it onto the bounds that it has all but reached. */
    Edges(Objective objective, Slopes slopes, Resolution resolution, Maximum maximum) {
        this.objective = objective;
        this.slopes = slopes;
        this.resolution = resolution;
        this.maximum = maximum;
        this.near = resolution.curveStep();
        this.tolerance = Math.max(resolution.gain(), near * near);
        this.highest = maximum.point;
        for (int i = 0; i < objective.size; i++) {
            maximum.standings[i] = standing(i);
        }
        List<Integer> walled = maximum.with(Standing.WALL);
        if (walled.size() > 1 && !areApart(walled)) {
            maximum.trouble = Maximum.Trouble.BLOCKED;
        }
    }

    /** Whether a point was found that is clearly higher than the climb's end. */
    boolean foundHigher() {
        return highest.total > slopes.point.total + 2 * tolerance;
    }

    private Standing standing(int i) {
        Coordinate coordinate = objective.coordinates.get(i);
        double x = maximum.point.x[i];
        double scale = slopes.scale[i];
        double room = Math.min(x - coordinate.low(), coordinate.high() - x);
        if (scale > 0 && room == 0) {
            return x == coordinate.low() ? Standing.LOW : Standing.HIGH;
        } else if (scale > 0 && slopes.wall[i] != 0) {
            return Standing.WALL;
        }
        double reach = coordinate.isFree() ? Math.abs(x) + coordinate.typical() : room;
        if (scale > 0 && reach > near * scale) {
            return Standing.INSIDE;
        }
        boolean below = isLevel(i, -1);
        boolean above = isLevel(i, 1);
        if (below && above) {
            move(objective.at(maximum.point, i, coordinate.start()));
            return Standing.FLAT;
        } else if (below || above) {
            double bound = below ? coordinate.low() : coordinate.high();
            if (Double.isFinite(bound)) {
                move(objective.at(maximum.point, i, bound));
            }
            return below ? Standing.LOW : Standing.HIGH;
        } else if (scale == 0) {
            maximum.trouble = slopes.wall[i] != 0 ? Maximum.Trouble.BLOCKED : Maximum.Trouble.ROUGH;
        }
        return Standing.INSIDE;
    }

    private void move(Trial point) {
        if (Math.abs(point.total - maximum.point.total) <= 2 * tolerance) {
            maximum.point = point;
        }
    }

    /** Whether the likelihood does not fall, all the way out on that side. */
    private boolean isLevel(int i, int side) {
        boolean level = true;
        boolean first = true;
        for (double value : ladder(i, side)) {
            Trial point = objective.at(maximum.point, i, value);
            highest = highest.or(point);
            // Far out the filter may overflow, which says nothing of the way there.
            level &= point.works() ? point.total >= maximum.point.total - 2 * tolerance : !first;
            first = false;
        }
        return level;
    }

    /** Values on one side of a coordinate, over many orders of magnitude. */
    private List<Double> ladder(int i, int side) {
        Coordinate coordinate = objective.coordinates.get(i);
        double x = maximum.point.x[i];
        double end = side > 0 ? coordinate.high() : coordinate.low();
        List<Double> values = new ArrayList<>();
        if (Double.isFinite(end)) {
            values.add((x + end) / 2);
            for (double factor : FACTORS) {
                values.add(end + (x - end) / factor);
            }
        } else {
            double size = Math.abs(x) + coordinate.typical();
            values.addAll(List.of(x + side * size / 2, x + side * size * 0.9, x + side * size * 10));
            values.add(x + side * Math.max(1e3 * size, slopes.scale[i]));
        }
        values.add(coordinate.start());
        values.add(coordinate.isInterval() ? (coordinate.low() + coordinate.high()) / 2 : coordinate.typical());
        values.removeIf(value -> !(side * (value - x) > 0));
        return values;
    }

    /** Whether each wall stays where it is when the other coordinates back away from theirs. */
    private boolean areApart(List<Integer> walled) {
        for (int i : walled) {
            double[] way = new double[objective.size];
            for (int other : walled) {
                way[other] = slopes.wall[other] * (other == i ? 2 * resolution.slopeStep() : -0.1);
            }
            if (objective.along(maximum.point, slopes.unscaled(way), 1).works()) {
                return false;
            }
        }
        return true;
    }
}
