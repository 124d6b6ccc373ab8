package dev.hoist.impl;

import dev.hoist.ErrorCode;
import dev.hoist.Fallback;
import dev.hoist.FilterOptions;
import dev.hoist.Fit;
import dev.hoist.Fitter;
import dev.hoist.Limit;
import dev.hoist.MemoryBudget;
import dev.hoist.Model;
import dev.hoist.Tick;
import dev.hoist.compile.program.Program;
import dev.hoist.filter.FilterSettings;
import dev.hoist.fitting.Estimation;
import dev.hoist.fitting.Estimator;
import dev.hoist.fitting.constants.Dataflow;
import dev.hoist.fitting.constants.ReadingCount;
import dev.hoist.fitting.constants.Series;
import dev.hoist.fitting.likelihood.PassMeter;
import dev.hoist.fitting.likelihood.StepFailure;
import dev.hoist.kernel.KernelCache;
import dev.hoist.step.InputLayout;
import dev.hoist.symbolic.expressions.Fault;
import dev.hoist.trace.Cancellation;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** The one implementation of {@link Fitter}. */
public final class SeriesFitter implements Fitter {
    private final CompiledModel model;
    private final FilterOptions options;
    /** Without what only a posterior needs. */
    private final FilterOptions bare;

    private final MemoryAccount memory;
    private final Cancellation cancellation = new Cancellation();
    private @Nullable Consumer<Progress> listener;
    /** Null once closed. */
    private @Nullable Series series;

    private long steps;

    SeriesFitter(CompiledModel model, FilterOptions options, MemoryBudget budget) {
        this.model = model;
        this.options = options;
        this.bare = options.toBuilder()
                .quantiles(List.of())
                .covariance(false)
                .predictions(false)
                .build();
        this.memory = MemoryAccount.forSeries(budget);
        this.series = new Series(memory);
        // Bad options are refused now, and not after the series has been read.
        model.newFilter(bare, budget).close();
    }

    private Series series() {
        if (series == null) {
            throw new IllegalStateException("the fitter has been closed");
        }
        return series;
    }

    @Override
    public Model model() {
        return model;
    }

    @Override
    public void add(Tick tick) {
        Series open = series();
        int most = Math.min(model.intLimit(Limit.SERIES_STEPS), Series.MOST_STEPS);
        if (steps >= most) {
            throw Errors.of(
                    ErrorCode.LIMIT_EXCEEDED,
                    "the series has more than " + most + " steps, the limit series_steps; fit a part of it");
        }
        open.add(ArrayTick.numbersOf(tick, model));
        steps++;
    }

    @Override
    public long steps() {
        return steps;
    }

    @Override
    public Fit fit(List<String> names) {
        List<Series> all = List.of(series());
        Dataflow flow = new Dataflow(model.program);
        FittedNames fitted =
                new FittedNames(model, flow, names, options.params().keySet());
        long readings = ReadingCount.of(flow, all);
        if (readings == 0) {
            throw Errors.of(
                    ErrorCode.BAD_INPUT,
                    "there are no readings to fit: the series " + (steps == 0 ? "is empty" : "has only gaps"));
        }
        FilterOptions start = startOf(fitted);
        KernelCache cache = model.likelihoodCache(start);
        FilterSettings settings = RunningFilter.settings(model, start, cache);
        PassMeter meter = new PassMeter(model.limits.get(Limit.FIT_PASSES), this::report);
        Estimator estimator = new Estimator(
                fitted.selection, all, new Estimator.Filters(cache, settings, memory, cancellation), meter);
        if (estimator.freedom() > Estimator.MOST_FREEDOM) {
            throw Errors.of(
                    ErrorCode.BAD_OPTION,
                    "a fit can vary at most " + Estimator.MOST_FREEDOM + " numbers, but these constants have "
                            + estimator.freedom() + "; name fewer of them");
        }
        InputLayout layout = cache.stepper().parameterLayout();
        List<Integer> entries = entries(layout, fitted, estimator.places(), names.isEmpty());

        Estimation found = run(estimator);
        Map<String, Object> params = shaped(found.values(), layout, entries);
        FilterOptions.Builder result = options.toBuilder();
        params.forEach(result::param);
        if (found.way() == Estimation.Way.MOMENTS) {
            result.fallback(Fallback.MOMENTS);
        }
        List<Fit.Note> notes = new ArrayList<>();
        found.remarks().forEach(remark -> notes.add(new Fit.Note(remark.code(), remark.names(), remark.message())));
        notes.addAll(fitted.notes());
        return new ReportedFit(
                model,
                result.build(),
                params,
                shaped(found.errors(), layout, entries),
                found.items().stream()
                        .map(item -> new Fit.Estimate(
                                item.name(),
                                settings.parameters()[item.place()],
                                found.values()[item.place()],
                                found.errors()[item.place()]))
                        .toList(),
                found.logLikelihood(),
                found.initialLogLikelihood(),
                found.freedom(),
                readings,
                found.converged(),
                Fit.Likelihood.valueOf(found.way().name()),
                List.copyOf(notes),
                meter.passes());
    }

    /** Overrides each of the constants with the value that it has under the options. */
    private FilterOptions startOf(FittedNames fitted) {
        List<String> names = fitted.chosen();
        // One that is defined from others has to be worked out again if they are overridden.
        Model valued = fitted.selection.hasDerived() && !bare.params().isEmpty()
                ? Model.compile(Literals.source(model, bare.params()), model.entry(), model.limits)
                : model;
        FilterOptions.Builder start = bare.toBuilder();
        for (Model.Parameter parameter : valued.parameters()) {
            if (names.contains(parameter.name()) && !bare.params().containsKey(parameter.name())) {
                start.param(parameter.name(), parameter.value());
            }
        }
        return start.build();
    }

    /** The layout's entries that have a number to fit. */
    private static List<Integer> entries(
            InputLayout layout, FittedNames fitted, List<Integer> places, boolean byDefault) {
        List<Integer> entries = new ArrayList<>();
        List<String> chosen = fitted.chosen();
        for (int i = 0; i < layout.inputs().size(); i++) {
            Program.Input entry = layout.inputs().get(i);
            int first = layout.offset(i);
            int end = first + InputLayout.missingWidth(entry);
            if (first >= 0 && places.stream().anyMatch(place -> place >= first && place < end)) {
                entries.add(i);
            } else if (!byDefault && chosen.contains(entry.name())) {
                throw FittedNames.unfittable(
                        entry.name(),
                        "a 0 in a matrix, or among variances or probabilities, is held, which leaves nothing to vary");
            }
        }
        if (entries.isEmpty()) {
            throw fitted.nothingToFit();
        }
        return entries;
    }

    private Estimation run(Estimator estimator) {
        try {
            Estimation found = estimator.run();
            if (found == null) {
                throw Errors.of(
                        ErrorCode.LIMIT_EXCEEDED,
                        "the filter failed in each of " + model.limits.get(Limit.FIT_PASSES)
                                + " passes, the limit fit_passes");
            }
            return found;
        } catch (StepFailure failure) {
            Fault.Kind kind = failure.fault().kind();
            boolean searched = kind != Fault.Kind.MISSING_INPUT && kind != Fault.Kind.WOULD_SAMPLE;
            throw Errors.at(
                    failure.step(),
                    failure.fault(),
                    searched ? "; the filter failed at all other values that were tried, too" : "");
        } catch (Cancellation.Cancelled cancelled) {
            throw Errors.of(ErrorCode.CANCELLED, "the fit was cancelled");
        }
    }

    private static Map<String, Object> shaped(double[] numbers, InputLayout layout, List<Integer> entries) {
        Map<String, Object> shaped = new LinkedHashMap<>();
        for (int i : entries) {
            Program.Input entry = layout.inputs().get(i);
            shaped.put(
                    entry.name(),
                    Values.read(
                            Arrays.stream(numbers, layout.offset(i), numbers.length)
                                    .iterator(),
                            entry.type()));
        }
        return Collections.unmodifiableMap(shaped);
    }

    private void report(double done, long passes, double best) {
        if (listener != null) {
            listener.accept(new Progress(done, passes, best));
        }
    }

    @Override
    public void onProgress(@Nullable Consumer<Progress> listener) {
        this.listener = listener;
    }

    @Override
    public void cancelWhen(@Nullable BooleanSupplier condition) {
        cancellation.when(condition);
    }

    @Override
    public void close() {
        memory.close();
        series = null;
    }
}
