package dev.hoist.fitting.search;

import dev.hoist.fitting.constants.Coordinate;
import dev.hoist.fitting.likelihood.Objective;
import dev.hoist.fitting.likelihood.Trial;
import dev.hoist.fitting.search.Maximum.Trouble;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;

/** Finds the highest maximum of a smooth likelihood, by climbing from several starts until enough of them agree. */
public final class SmoothSearch {
    /** A maximum within this of the highest explains the data about as well. */
    private static final double CLOSE = 2;
    /** Maxima within this of each other are the same but for their labels. */
    private static final double TIE = 5e-4;

    /** A climb that comes within this many standard errors of a top, from below, is taken to end there. */
    private static final double BASIN = 2;

    /** At least so many further starts are tried for a large model, and up to three times as many if they disagree. */
    private static final int MOST_REQUIRED = 12;

    private static final int MOST_INSPECTED = 4;

    private final Objective objective;
    private final Ascent ascent;
    private final double slack;
    /** Where the climbs ended, in the order in which they did. */
    private final List<Slopes> tops = new ArrayList<>();

    /** A climb ends once a step has given less than {@code slack}, if not before. */
    public SmoothSearch(Objective objective, Resolution resolution, double slack) {
        this.slack = slack;
        this.objective = objective;
        this.ascent = new Ascent(objective, resolution);
    }

    /** Climbs from a start that works. Gives the index of the top that it reached, or -1 if it was given up. */
    public int climb(Trial start) {
        Trial end = ascent.climb(
                start, (point, expected) -> expected < slack || joined(point) >= 0 || isHopeless(point, expected));
        int known = joined(end);
        if (known >= 0 || isHopeless(end, 0)) {
            return known;
        }
        tops.add(ascent.slopesAt(end));
        return tops.size() - 1;
    }

    /** Climbs from more starts. There must have been one climb. */
    public void explore(Starts starts) {
        int size = objective.size;
        boolean few = starts.areAllSpreads();
        int least = few ? Math.min(size, 2) : Math.min(3 + size, MOST_REQUIRED);
        int agreeing = 0;
        for (int tried = 0; tried < 3 * least && (tried < least || agreeing < (few ? 1 : 2)); tried++) {
            if (!objective.hasPassesToSpare()) {
                return;
            }
            Trial best = ranked().get(0);
            Trial start = starts.next(best);
            int top = start.works() ? climb(start) : -1;
            double rise = top < 0 ? Double.NEGATIVE_INFINITY : tops.get(top).point.total - best.total;
            agreeing = rise > TIE + slack ? 0 : rise > -TIE - slack ? agreeing + 1 : agreeing;
        }
    }

    /** A small variance often has a second maximum at 0, too close for the other starts to tell from the first. */
    private void tryZeros() {
        Slopes top = slopesOf(ranked().get(0));
        for (int i = 0; i < objective.size && objective.hasPassesToSpare(); i++) {
            int zeroed = i;
            double x = top.point.x[i];
            if (objective.coordinates.get(i).kind() == Coordinate.Kind.VARIANCE && x > 0 && x < BASIN * top.scale[i]) {
                Trial start = objective.at(top.point, i, 0);
                Trial end = start.total > top.point.total - CLOSE
                        ? ascent.climb(start, (point, expected) -> point.x[zeroed] > 0)
                        : top.point;
                if (end.x[i] == 0) {
                    tops.add(ascent.slopesAt(end));
                }
            }
        }
    }

    private Slopes slopesOf(Trial top) {
        return tops.stream().filter(each -> each.point.equals(top)).findFirst().orElseThrow();
    }

    /** The tops, from the highest down. Of two that tie, the one whose labels are more like the start's comes first. */
    public List<Trial> ranked() {
        List<Trial> ranked = new ArrayList<>();
        for (Slopes top : tops) {
            int place = ranked.size();
            while (place > 0 && outranks(top.point, ranked.get(place - 1))) {
                place--;
            }
            ranked.add(place, top.point);
        }
        return ranked;
    }

    private boolean outranks(Trial one, Trial other) {
        return Math.abs(one.total - other.total) > TIE
                ? one.total > other.total
                : strangeness(one) < strangeness(other) - 0.1;
    }

    /**
     * Counts most the pairs of means, variances or rates that have changed their order, and then how far shares have
     * moved.
     */
    private double strangeness(Trial point) {
        double sum = 0;
        for (int i = 0; i < objective.size; i++) {
            Coordinate own = objective.coordinates.get(i);
            sum += own.isInterval() ? Math.abs(point.x[i] - own.start()) / own.typical() : 0;
            for (int j = 0; j < i && !own.isInterval(); j++) {
                Coordinate other = objective.coordinates.get(j);
                if (own.kind() == other.kind() && (own.start() - other.start()) * (point.x[i] - point.x[j]) < 0) {
                    sum += objective.size;
                }
            }
        }
        return sum;
    }

    /** A top with its variances a little way from 0. More readings may show one there, and it grows slowly from nothing. */
    public double[] offBounds(Trial top) {
        double[] scale = slopesOf(top).scale;
        double[] x = top.x.clone();
        Arrays.setAll(
                x,
                i -> objective.coordinates.get(i).kind() == Coordinate.Kind.VARIANCE
                        ? Math.max(x[i], scale[i] / 4)
                        : x[i]);
        return x;
    }

    /** Whether every coordinate has had an effect, as it may not in the opening of a series. */
    public boolean tellsAll() {
        return Arrays.stream(tops.get(0).scale).allMatch(scale -> scale > 0);
    }

    private int joined(Trial point) {
        for (int i = 0; i < tops.size(); i++) {
            Slopes top = tops.get(i);
            double[] way = top.towards(point.x);
            double distance = Dense.dot(way, Dense.times(top.information, way));
            double fall = top.point.total - point.total;
            if (distance < BASIN * BASIN
                    && fall > -ascent.resolution().gain() - 4 * slack
                    && fall < BASIN * BASIN
                    && point.distance(top.point) < BASIN) {
                return i;
            }
        }
        return -1;
    }

    /** Whether a climb is slowing down far below the highest top. */
    private boolean isHopeless(Trial point, double expected) {
        double highest = tops.stream()
                .filter(top -> !hasCollapsed(top.point))
                .mapToDouble(top -> top.point.total)
                .max()
                .orElse(Double.NEGATIVE_INFINITY);
        return expected < 0.01 && point.total < highest - 5 * CLOSE;
    }

    private boolean hasCollapsed(Trial point) {
        return IntStream.range(0, objective.size)
                .anyMatch(i -> objective.coordinates.get(i).isCollapsed(point.x[i]));
    }

    /** Checks the highest tops, and chooses among them. */
    public Maximum finish() {
        tryZeros();
        List<Maximum> found = new ArrayList<>();
        Maximum chosen = null;
        for (Trial top : ranked()) {
            if (chosen != null && (top.total < chosen.point.total - CLOSE || found.size() >= MOST_INSPECTED)) {
                break;
            }
            if (found.stream().noneMatch(earlier -> isSameHeight(earlier, top) && earlier.converged())) {
                Maximum maximum = reach(top, chosen == null);
                found.add(maximum);
                if (maximum.trouble != Trouble.UNBOUNDED && (chosen == null || isBetter(maximum, chosen))) {
                    chosen = maximum;
                }
            }
        }
        Maximum best = chosen == null ? found.get(0) : chosen;
        best.rival = found.stream()
                .filter(other -> other.converged() && !isSameHeight(other, best.point))
                .max(Comparator.comparingDouble(other -> other.point.total))
                .orElse(null);
        return best;
    }

    private static boolean isSameHeight(Maximum maximum, Trial point) {
        return Math.abs(maximum.point.total - point.total) < Math.max(2 * TIE, 100 * maximum.noise)
                && maximum.point.distance(point) < 0.1;
    }

    private Maximum reach(Trial top, boolean persist) {
        Summit summit = new Summit(objective, ascent);
        Maximum maximum = summit.reach(top);
        for (int round = 0;
                round < 2 && persist && !maximum.converged() && maximum.trouble != Trouble.UNBOUNDED;
                round++) {
            List<Integer> all = IntStream.range(0, objective.size).boxed().toList();
            Trial higher = new Unbounded(objective, maximum.point.x, all).simplex(100 + 100 * objective.size);
            if (!(higher.total > maximum.point.total + ascent.resolution().gain())) {
                break;
            }
            maximum = summit.reach(ascent.climb(higher));
        }
        return maximum;
    }

    /** A moving average has a twin with coefficients beyond 1 and nearly the same likelihood, which no one wants. */
    private boolean isBetter(Maximum one, Maximum other) {
        double lead = one.point.total - other.point.total;
        if (one.converged() && other.converged() && Math.abs(lead) < CLOSE && isTwin(other, one)) {
            return true;
        }
        return !isTwin(one, other) && (lead > TIE || (lead > -TIE && one.converged() && !other.converged()));
    }

    private boolean isTwin(Maximum loud, Maximum quiet) {
        return loudest(loud) > 1
                && loudest(quiet) < loudest(loud) - 0.01
                && loud.point.total < quiet.point.total + CLOSE;
    }

    private double loudest(Maximum maximum) {
        return IntStream.range(0, objective.size)
                .filter(i -> objective.coordinates.get(i).kind() == Coordinate.Kind.ECHO)
                .mapToDouble(i -> Math.abs(maximum.point.x[i]))
                .max()
                .orElse(0);
    }
}
