package dev.hoist.fitting.search;

import dev.hoist.fitting.constants.Coordinate;
import dev.hoist.fitting.constants.Coordinate.Kind;
import dev.hoist.fitting.constants.ReadingScale;
import dev.hoist.fitting.likelihood.Objective;
import dev.hoist.fitting.likelihood.Trial;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.ToDoubleFunction;

/** The points from which to climb. They follow the size of the readings, so that the user's start need not. */
public final class Starts {
    private static final int MOST_TRIES = 40;
    private static final int MOST_DOUBLINGS = 7;

    private final Objective objective;
    private final List<Coordinate> coordinates;
    private final List<Integer> spreads = new ArrayList<>();
    /** Those with readings to go by, in the order of the user's values, which keeps the regimes' labels. */
    private final List<Integer> levels = new ArrayList<>();
    /** Fixed, so that a fit does not depend on the filter's seed unless the filter does. */
    private final SplittableRandom random = new SplittableRandom(1);

    private int drawn;
    /** How many Gaussian readings the likelihood behaves as if it had, or 0 if that is not known. */
    private double readings;

    public Starts(Objective objective) {
        this.objective = objective;
        this.coordinates = objective.coordinates;
        for (int i = 0; i < objective.size; i++) {
            Coordinate coordinate = coordinates.get(i);
            if (isSpread(coordinate)) {
                spreads.add(i);
            } else if (coordinate.readings() != null
                    && (coordinate.kind() == Kind.LOCATION || coordinate.kind() == Kind.POSITIVE)) {
                levels.add(i);
            }
        }
        levels.sort(Comparator.comparingDouble(i -> coordinates.get(i).start()));
    }

    private static boolean isSpread(Coordinate coordinate) {
        return coordinate.kind() == Kind.VARIANCE || coordinate.kind() == Kind.LOADING;
    }

    /** Whether nothing but variances is fitted, so that there are few maxima. */
    public boolean areAllSpreads() {
        return spreads.size() == objective.size;
    }

    /** The user's values, with those replaced that do not suit the readings. It has failed if nothing works. */
    public Trial first(Trial given) {
        double[] sized = given.x.clone();
        spreads.forEach(i -> sized[i] = spread(i, 1.0 / spreads.size()));
        Trial best = spreads.isEmpty() ? given : given.or(objective.at(sized));
        if (!levels.isEmpty()) {
            best = best.or(objective.at(atLevels(sized, false)));
        }
        if (!best.works()) {
            best = neutral();
        }
        for (int tries = 0; tries < MOST_TRIES && !best.works(); tries++) {
            best = objective.at(scattered(neutralValues(), true));
        }
        return rescaled(best);
    }

    /** Another start, given the best point so far. It may have failed. */
    public Trial next(Trial best) {
        if (drawn++ == 0 && !areAllSpreads()) {
            return rescaled(neutral());
        }
        Trial point = objective.at(scattered(best.x, false));
        for (int tries = 1; tries < 5 && !point.works(); tries++) {
            point = objective.at(scattered(best.x, false));
        }
        return rescaled(point);
    }

    private Trial neutral() {
        double[] x = neutralValues();
        Trial point = objective.at(x);
        return levels.isEmpty() ? point : point.or(objective.at(atLevels(x, false)));
    }

    /** Values that owe nothing to the user's where the kind of the constant says what is usual. */
    private double[] neutralValues() {
        return each(coordinate -> switch (coordinate.kind()) {
            case VARIANCE -> coordinate.typical() / spreads.size();
            case LOADING, POSITIVE -> coordinate.typical();
            case BOUNDED -> coordinate.low() + 0.55 * coordinate.typical();
            case DYNAMICS -> 0.3;
            case ECHO -> 0.1;
            case WEIGHT, LOCATION -> 0;
            case OTHER -> coordinate.start();
        });
    }

    private double[] each(ToDoubleFunction<Coordinate> value) {
        return coordinates.stream().mapToDouble(value).toArray();
    }

    /** A variance, or a deviation, that is this share of what the readings suggest. */
    private double spread(int i, double share) {
        Coordinate coordinate = coordinates.get(i);
        return coordinate.typical() * (coordinate.kind() == Kind.LOADING ? Math.sqrt(share) : share);
    }

    /** With the means and the rates spread over the readings. */
    private double[] atLevels(double[] others, boolean atRandom) {
        double[] x = others.clone();
        double[] quantiles = new double[levels.size()];
        Arrays.setAll(quantiles, rank -> atRandom ? random.nextDouble(0.03, 0.97) : (rank + 0.5) / quantiles.length);
        Arrays.sort(quantiles);
        for (int rank = 0; rank < quantiles.length; rank++) {
            Coordinate coordinate = coordinates.get(levels.get(rank));
            ReadingScale scale = coordinate.readings();
            double level = scale == null ? 0 : scale.quantile(quantiles[rank]);
            x[levels.get(rank)] = coordinate.isFree() ? level : level + coordinate.typical() * quantiles[rank] / 4;
        }
        return x;
    }

    /** {@code desperate} also tries what only a model that fails everywhere else would need. */
    private double[] scattered(double[] best, boolean desperate) {
        double[] x = best.clone();
        boolean wide = areAllSpreads() || drawn % 3 == 0;
        double squeeze = desperate ? random.nextDouble() : 1;
        for (int i = 0; i < x.length; i++) {
            Coordinate coordinate = coordinates.get(i);
            double noise = random.nextDouble(-1, 1);
            x[i] = switch (coordinate.kind()) {
                case VARIANCE, LOADING -> spread(i, Math.pow(10, wide ? 2 * noise - 2 : noise / 2));
                case POSITIVE ->
                    (best[i] > 0 && drawn % 2 == 0 ? best[i] : coordinate.typical())
                            * Math.pow(desperate ? 1e3 : 10, noise);
                case BOUNDED ->
                    coordinate.clip(squeeze * (coordinate.low() + (0.5 + 0.47 * noise) * coordinate.typical()));
                case DYNAMICS, ECHO -> 0.95 * squeeze * noise;
                case WEIGHT -> best[i] * (1 + noise);
                case LOCATION -> best[i] + noise * coordinate.typical();
                case OTHER ->
                    drawn % 2 == 0
                            ? coordinate.start()
                            : best[i] + noise * Math.max(1, Math.abs(best[i])) * (desperate ? 10 : 0.7);
            };
        }
        if (areAllSpreads() && !desperate) {
            // A rival maximum gives the readings' movement to another variance.
            int favoured = leastUsed(best, drawn - 1);
            x[favoured] = spread(favoured, 1);
        }
        if (levels.isEmpty() || (drawn % 4 == 0 && !desperate)) {
            return x;
        }
        x = atLevels(x, true);
        for (int rank = 0; desperate && rank < levels.size(); rank++) {
            int i = levels.get(rank);
            x[i] += (2 * rank + 1 - levels.size())
                    * 10
                    * squeeze
                    * coordinates.get(i).typical();
        }
        return x;
    }

    private int leastUsed(double[] best, int rank) {
        List<Integer> order = new ArrayList<>(spreads);
        order.sort(Comparator.comparingDouble(
                i -> Math.abs(best[i]) / coordinates.get(i).typical()));
        return order.get(rank % order.size());
    }

    /** Multiplies all the variances by one factor, to within about 2 of the best. */
    private Trial rescaled(Trial start) {
        if (!start.works() || spreads.isEmpty()) {
            return start;
        }
        // For n Gaussian readings, a factor of exp t adds q (1 - exp -t) / 2 - n t / 2 to the log likelihood.
        Trial lower = scaled(start, -1);
        double fall = lower.total - start.total;
        Trial best = start.or(lower);
        if (!(readings > 0)) {
            Trial higher = scaled(start, 1);
            readings = -2 * (fall + Math.E * (higher.total - start.total)) / (Math.E - 1);
            best = best.or(higher);
        }
        double squares = (readings - 2 * fall) / (Math.E - 1);
        double log = Math.log(squares / readings);
        if (readings > 0 && Double.isFinite(log)) {
            double expected = (squares - readings - readings * log) / 2;
            Trial jump = scaled(start, log);
            best = best.or(jump);
            if (Math.abs(jump.total - start.total - expected) < 1 + 0.05 * readings) {
                return best;
            }
        }
        readings = 0;
        return searchedScale(best);
    }

    private Trial searchedScale(Trial start) {
        Trial best = start;
        double stride = 1.2;
        for (int side = 1; side >= -1 && !(best.total > start.total); side -= 2) {
            for (int doublings = 0; doublings < MOST_DOUBLINGS; doublings++) {
                Trial next = scaled(best, side * stride);
                if (!(next.total > best.total)) {
                    break;
                }
                best = next;
                stride *= doublings == 0 ? 1 : 2;
            }
        }
        for (stride /= 2; stride > 1; stride /= 2) {
            Trial up = scaled(best, stride);
            best = up.total > best.total ? up : best.or(scaled(best, -stride));
        }
        return best;
    }

    private Trial scaled(Trial from, double log) {
        double[] x = from.x.clone();
        spreads.forEach(i -> x[i] *= Math.exp(coordinates.get(i).kind() == Kind.LOADING ? log / 2 : log));
        return objective.at(x);
    }
}
