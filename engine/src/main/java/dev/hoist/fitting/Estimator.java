package dev.hoist.fitting;

import dev.hoist.filter.FallbackMode;
import dev.hoist.filter.FilterSettings;
import dev.hoist.filter.ParticleFilter;
import dev.hoist.fitting.Estimation.Way;
import dev.hoist.fitting.constants.Chart;
import dev.hoist.fitting.constants.ChartBuilder;
import dev.hoist.fitting.constants.ReadingScale;
import dev.hoist.fitting.constants.Selection;
import dev.hoist.fitting.constants.Series;
import dev.hoist.fitting.likelihood.Objective;
import dev.hoist.fitting.likelihood.PassMeter;
import dev.hoist.fitting.likelihood.SeriesLikelihood;
import dev.hoist.fitting.likelihood.StepFailure;
import dev.hoist.fitting.likelihood.Trial;
import dev.hoist.fitting.search.Maximum;
import dev.hoist.fitting.search.Maximum.Trouble;
import dev.hoist.fitting.search.MomentsCheck;
import dev.hoist.fitting.search.Resolution;
import dev.hoist.fitting.search.RoughSearch;
import dev.hoist.fitting.search.SmoothSearch;
import dev.hoist.fitting.search.Starts;
import dev.hoist.kernel.KernelCache;
import dev.hoist.step.InputLayout;
import dev.hoist.symbolic.expressions.Fault;
import dev.hoist.trace.Cancellation;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.LongConsumer;
import org.jspecify.annotations.Nullable;

/** One fit, of constants that some series share. It chooses how to compute the likelihood, and the search that suits it. */
public final class Estimator {
    /** The search's own work and memory grow with the square and the cube of how many numbers vary. */
    public static final int MOST_FREEDOM = 100;

    /** Starts are tried on the opening of a series that is far longer than this. */
    private static final int LONG_OPENING = 10_000;
    /** The same for variances alone, whose maxima depend less on rare events. It may also be a sixth of the series. */
    private static final int SHORT_OPENING = 100;

    /** A climb on the opening ends when it expects no more than this, since the whole has another maximum anyway. */
    private static final double SCOUTING_GAIN = 0.05;

    /** An exact likelihood with more noise than this jumps, and has no smooth surface beneath. */
    private static final double MOST_ROUNDING = 0.1;

    /**
     * What a filter is made from.
     *
     * @param settings their parameters are the values to start from
     * @param memory is told of each change in bytes, and throws to refuse one
     */
    public record Filters(KernelCache cache, FilterSettings settings, LongConsumer memory, Cancellation cancellation) {}

    private final List<Series> series;
    private final Filters filters;
    private final PassMeter meter;
    private final Chart chart;
    private final InputLayout inputs;
    private final Map<Integer, ReadingScale> scales = new HashMap<>();

    /** The one whose best point stands if the passes run out. */
    private Objective current;

    private double initial = Double.NEGATIVE_INFINITY;
    private long filterBytes;

    public Estimator(Selection selection, List<Series> series, Filters filters, PassMeter meter) {
        this.series = series;
        this.filters = filters;
        this.meter = meter;
        this.inputs = new InputLayout(selection.program.inputs());
        this.chart = ChartBuilder.build(
                selection, filters.cache.stepper().parameterLayout(), filters.settings.parameters(), this::scaleOf);
        FallbackMode fallback = filters.settings.fallback();
        this.current = objective(fallback == FallbackMode.AUTO ? FallbackMode.MOMENTS : fallback, Long.MAX_VALUE);
    }

    private @Nullable ReadingScale scaleOf(int input) {
        return input < 0 || inputs.offset(input) < 0
                ? null
                : scales.computeIfAbsent(input, unused -> new ReadingScale(series, inputs, input));
    }

    /** How many numbers are free to vary. */
    public int freedom() {
        return chart.coordinates.size();
    }

    /** The places among the parameters' values of the numbers that will be fitted. */
    public List<Integer> places() {
        return chart.cells.stream().map(Chart.Cell::place).toList();
    }

    /**
     * Runs the fit.
     *
     * @return null if the passes ran out before any had worked
     * @throws StepFailure if the filter fails at every value that is tried, or whatever the values are
     */
    public @Nullable Estimation run() {
        Maximum maximum;
        try {
            maximum = search();
        } catch (PassMeter.Spent spent) {
            maximum = new Maximum(current.best, Trouble.OUT_OF_PASSES);
            if (!current.best.works()) {
                return null;
            }
        }
        boolean moments = current.fallback == FallbackMode.MOMENTS;
        Way way = !current.likelihood.approximated ? Way.EXACT : moments ? Way.MOMENTS : Way.PARTICLES;
        meter.finish(maximum.point.total);
        return new FitReport(chart, maximum, way, filters.settings.particles(), meter.limit).estimation(initial);
    }

    private Maximum search() {
        if (filters.settings.fallback() != FallbackMode.AUTO) {
            return searchCurrent();
        }
        Maximum maximum;
        try {
            maximum = searchCurrent();
        } catch (StepFailure failure) {
            boolean mayHelp = failure.fault().kind() == Fault.Kind.WOULD_SAMPLE
                    || (failure.fault().kind() != Fault.Kind.MISSING_INPUT && current.likelihood.approximated);
            if (!mayHelp) {
                throw failure;
            }
            current = objective(FallbackMode.AUTO, Long.MAX_VALUE);
            return searchCurrent();
        }
        if (!current.likelihood.approximated || maximum.trouble == Trouble.UNBOUNDED) {
            return maximum;
        }
        Objective particles = objective(FallbackMode.AUTO, Long.MAX_VALUE);
        Trial there = particles.at(maximum.point.x);
        if (!there.works()) {
            return maximum;
        }
        MomentsCheck check = new MomentsCheck(maximum, current, particles, there);
        if (check.serves()) {
            return maximum;
        }
        current = particles;
        meter.expect(RoughSearch.expectedPasses(current.size));
        begin();
        RoughSearch search = new RoughSearch(particles);
        return check.isNear() ? search.refine(there) : search.search(particles.best);
    }

    /** Runs the filter at the values that were given. */
    private Trial begin() {
        Trial given = current.atStart();
        initial = given.total;
        return current.startsAsGiven() ? given : current.at(given.x);
    }

    private Maximum searchCurrent() {
        Objective objective = current;
        meter.expect(40.0 * objective.size * (objective.size + 1));
        Starts starts = new Starts(objective);
        Trial given = begin();
        // Where there is an opening, the start is fitted to the readings' size on that.
        boolean scouts = given.works() && !objective.likelihood.approximated && openingSteps(objective, starts) > 0;
        Trial first = scouts ? given : starts.first(given);
        if (!first.works()) {
            throw Objects.requireNonNull(objective.firstFailure);
        }
        if (!isRandom(objective)) {
            Maximum maximum = climb(objective, starts, first);
            if (!isRandom(objective)) {
                return isNoisy(maximum, objective) ? new RoughSearch(objective).refine(maximum.point) : maximum;
            }
        }
        meter.expect(RoughSearch.expectedPasses(objective.size));
        for (int tried = 0; tried < 2 + objective.size / 2; tried++) {
            starts.next(objective.best);
        }
        return new RoughSearch(objective).search(objective.best);
    }

    /** An approximation has small jumps, and so has an exact likelihood if the readings' offset leaves them few digits. */
    private static boolean isNoisy(Maximum maximum, Objective objective) {
        if (maximum.converged() || maximum.trouble == Trouble.UNBOUNDED) {
            return false;
        }
        return objective.likelihood.approximated
                || (new Resolution(maximum.noise).isRough() && maximum.noise < MOST_ROUNDING);
    }

    private static boolean isRandom(Objective objective) {
        return objective.likelihood.approximated && objective.fallback != FallbackMode.MOMENTS;
    }

    private Maximum climb(Objective objective, Starts starts, Trial first) {
        Resolution resolution = objective.likelihood.approximated ? Resolution.APPROXIMATE : Resolution.EXACT;
        SmoothSearch search = new SmoothSearch(objective, resolution, 0);
        long length = openingSteps(objective, starts);
        List<Trial> tops = length > 0 ? scout(objective, length, first, resolution) : List.of();
        if (tops.isEmpty()) {
            search.climb(length > 0 ? starts.first(first) : first);
            search.explore(starts);
        } else {
            search.climb(first.or(tops.get(0)));
            tops.stream().skip(1).forEach(search::climb);
        }
        return search.finish();
    }

    /** 0 if the series is too short for an opening to save much. */
    private static long openingSteps(Objective objective, Starts starts) {
        long steps = objective.likelihood.steps;
        long length =
                starts.areAllSpreads() ? Math.max(SHORT_OPENING, Math.min(LONG_OPENING, steps / 6)) : LONG_OPENING;
        return steps >= 4 * length ? length : 0;
    }

    /** The opening's highest tops, as trials of the whole that work. None if the opening cannot stand for the whole. */
    private List<Trial> scout(Objective whole, long length, Trial first, Resolution resolution) {
        Objective opening = objective(whole.fallback, length);
        Starts starts = new Starts(opening);
        SmoothSearch scout = new SmoothSearch(opening, resolution, SCOUTING_GAIN);
        scout.climb(starts.first(opening.at(first.x)));
        if (!scout.tellsAll()) {
            return List.of();
        }
        scout.explore(starts);
        return scout.ranked().stream()
                .limit(3)
                .map(top -> whole.at(scout.offBounds(top)))
                .filter(Trial::works)
                .toList();
    }

    private Objective objective(FallbackMode fallback, long mostSteps) {
        SeriesLikelihood likelihood = new SeriesLikelihood(
                series,
                mostSteps,
                values -> filter(values, fallback),
                () -> take(-filterBytes),
                filters.cache.stepper().form().misfitPlace());
        return new Objective(chart, likelihood, fallback, meter, mostSteps == Long.MAX_VALUE);
    }

    private ParticleFilter filter(double[] values, FallbackMode fallback) {
        ParticleFilter filter = new ParticleFilter(filters.cache, filters.settings.with(values, fallback), this::take);
        filter.cancellation().follow(filters.cancellation);
        return filter;
    }

    private void take(long bytes) {
        filters.memory.accept(bytes);
        filterBytes += bytes;
    }
}
