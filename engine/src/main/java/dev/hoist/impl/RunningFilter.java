package dev.hoist.impl;

import dev.hoist.Draw;
import dev.hoist.ErrorCode;
import dev.hoist.Filter;
import dev.hoist.FilterOptions;
import dev.hoist.Forecast;
import dev.hoist.HoistException;
import dev.hoist.Limit;
import dev.hoist.MemoryBudget;
import dev.hoist.Model;
import dev.hoist.Posterior;
import dev.hoist.StateVariable;
import dev.hoist.Tick;
import dev.hoist.filter.FilterSettings;
import dev.hoist.filter.ParticleFilter;
import dev.hoist.filter.Predictor;
import dev.hoist.filter.StepReport;
import dev.hoist.kernel.KernelCache;
import dev.hoist.step.InputLayout;
import dev.hoist.step.OutputForm;
import dev.hoist.step.Variant;
import dev.hoist.symbolic.expressions.Fault;
import dev.hoist.symbolic.expressions.RandomVariable;
import dev.hoist.symbolic.state.Notation;
import dev.hoist.symbolic.state.SymbolicState;
import dev.hoist.trace.Cancellation;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.BooleanSupplier;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** The one implementation of {@link Filter}. */
public final class RunningFilter implements Filter {
    /** What a filter takes beside its arrays. */
    private static final long OVERHEAD_BYTES = 1024;

    final ParticleFilter particles;
    final OutputForm form;
    final FilterSettings settings;

    private final CompiledModel model;
    private final FilterOptions options;
    private final MemoryBudget budget;
    private final MemoryAccount memory;
    private final @Nullable Predictor predictor;
    /**
     * Whether the state came from a snapshot. Reading one cannot check its memory against the model's types, so a
     * mismatch shows only in a later step.
     */
    boolean restored;

    private boolean closed;

    RunningFilter(CompiledModel model, FilterOptions options, Variant.Mode mode, MemoryBudget budget) {
        this.model = model;
        this.options = options;
        this.budget = budget;
        this.memory = MemoryAccount.forParticles(budget);
        requireWithin(Limit.PARTICLES, options.particles(), "particles");
        KernelCache cache = model.cache(options, mode);
        this.form = cache.stepper().form();
        this.settings = settings(model, options, cache);
        try {
            memory.accept(OVERHEAD_BYTES);
            this.particles = new ParticleFilter(cache, settings, memory);
            this.predictor = options.predictions() && !mode.predictsInputs()
                    ? new Predictor(particles, model.cache(options, Variant.Mode.PREDICT), settings, memory)
                    : null;
        } catch (HoistException refused) {
            close();
            throw refused;
        }
    }

    static FilterSettings settings(CompiledModel model, FilterOptions options, KernelCache cache) {
        InputLayout overridden = cache.stepper().parameterLayout();
        ArrayTick parameters = new ArrayTick(model, overridden);
        for (int i = 0; i < overridden.inputs().size(); i++) {
            parameters.put(i, options.params().get(overridden.inputs().get(i).name()), false);
        }
        return new FilterSettings(
                parameters.numbers(),
                CompiledModel.fallbackOf(options),
                options.particles(),
                options.seed(),
                options.resampleThreshold(),
                options.quantiles(),
                options.requireExact(),
                options.compiled(),
                model.limits.get(Limit.TICK_WORK));
    }

    private void requireWithin(Limit limit, long asked, String what) {
        if (asked > model.limits.get(limit)) {
            throw Errors.of(
                    ErrorCode.LIMIT_EXCEEDED,
                    asked + " " + what + " were asked for, but the limit " + limit.id() + " is "
                            + model.limits.get(limit));
        }
    }

    @Override
    public Model model() {
        return model;
    }

    @Override
    public FilterOptions options() {
        return options;
    }

    @Override
    public Posterior step(Tick tick) {
        return Objects.requireNonNull(apply(ArrayTick.numbersOf(tick, model), false));
    }

    @Override
    public @Nullable Posterior stepIfCheap(Tick tick) {
        return apply(ArrayTick.numbersOf(tick, model), true);
    }

    @Nullable
    ReportedPosterior apply(double[] inputs, boolean cheapOnly) {
        double[] results;
        try {
            results = closed || predictor != null ? null : particles.stepInPlace(inputs, cheapOnly);
        } catch (Cancellation.Cancelled cancelled) {
            throw Errors.cancelled();
        }
        return results != null
                ? new ReportedPosterior(model, form, particles.steps(), results, particles.warningsInPlace(results))
                : step(inputs, cheapOnly);
    }

    @Nullable
    ReportedPosterior step(double[] inputs, boolean cheapOnly) {
        if (closed) {
            throw new IllegalStateException("the filter has been closed");
        }
        try {
            StepReport report = predictor == null
                    ? particles.step(inputs, cheapOnly)
                    : predictAndStep(predictor, inputs, cheapOnly);
            return report == null ? null : new ReportedPosterior(model, form, report.step(), report.moments(), report);
        } catch (Fault fault) {
            throw Errors.of(fault);
        } catch (Cancellation.Cancelled cancelled) {
            throw Errors.cancelled();
        } catch (ClassCastException | IndexOutOfBoundsException e) {
            if (!restored) {
                throw e;
            }
            HoistException misfit =
                    Errors.of(ErrorCode.BAD_SNAPSHOT, "the restored state does not fit the model; reset the filter");
            misfit.initCause(e);
            throw misfit;
        }
    }

    private @Nullable StepReport predictAndStep(Predictor ahead, double[] inputs, boolean cheapOnly) {
        double[] predicted = ahead.predict(inputs, cheapOnly);
        StepReport report = predicted == null ? null : particles.step(inputs, cheapOnly);
        return predicted == null || report == null ? null : report.withPredictions(predicted);
    }

    @Override
    public void cancelWhen(@Nullable BooleanSupplier condition) {
        particles.cancellation().when(condition);
    }

    @Override
    public long steps() {
        return particles.steps();
    }

    @Override
    public double totalLogLikelihood() {
        return particles.totalLogLikelihood();
    }

    @Override
    public List<Draw> sampled() {
        return particles.sampled().entrySet().stream()
                .map(draw -> new Draw(draw.getKey().name(), draw.getKey().line(), draw.getValue()))
                .sorted(Comparator.comparingInt(Draw::line).thenComparing(Draw::name))
                .toList();
    }

    @Override
    public List<StateVariable> state() {
        SymbolicState state = particles.heaviest().state();
        Map<String, List<RandomVariable>> namesakes = new HashMap<>();
        state.variables()
                .forEach(variable -> namesakes
                        .computeIfAbsent(variable.origin().name(), unused -> new ArrayList<>())
                        .add(variable));
        Function<RandomVariable, String> names = variable -> {
            List<RandomVariable> all =
                    Objects.requireNonNull(namesakes.get(variable.origin().name()));
            return variable.origin().name() + (all.size() == 1 ? "" : "#" + Collections.binarySearch(all, variable));
        };
        return state.variables().stream()
                .map(variable -> new StateVariable(
                        names.apply(variable),
                        variable.origin().line(),
                        Notation.of(state.law(variable), names),
                        state.law(variable).parents().stream().map(names).toList()))
                .toList();
    }

    @Override
    public List<Forecast> forecast(List<Tick> future) {
        requireWithin(Limit.FORECAST_STEPS, future.size(), "steps");
        FilterOptions ahead = options.toBuilder().covariance(false).build();
        try (RunningFilter copy = new RunningFilter(model, ahead, Variant.Mode.FORECAST, budget)) {
            copy.particles.copy(particles);
            copy.particles.cancellation().follow(particles.cancellation());
            List<Forecast> forecasts = new ArrayList<>();
            for (Tick tick : future) {
                ReportedPosterior step = Objects.requireNonNull(copy.step(ArrayTick.numbersOf(tick, model), false));
                forecasts.add(new Forecast(step.step(), step.exact(), step.outputs(), step.observations()));
            }
            return forecasts;
        }
    }

    @Override
    public byte[] snapshot() {
        return Snapshots.write(model, this);
    }

    @Override
    public void reset() {
        particles.reset();
        restored = false;
    }

    @Override
    public void close() {
        memory.close();
        closed = true;
    }
}
