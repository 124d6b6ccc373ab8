package dev.hoist.impl;

import dev.hoist.ErrorCode;
import dev.hoist.FilterOptions;
import dev.hoist.Fit;
import dev.hoist.Fitter;
import dev.hoist.HoistException;
import dev.hoist.MemoryBudget;
import dev.hoist.Model;
import dev.hoist.Tick;
import dev.hoist.ValueType;
import dev.hoist.step.Variant;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import org.apache.commons.math3.optim.InitialGuess;
import org.apache.commons.math3.optim.MaxEval;
import org.apache.commons.math3.optim.nonlinear.scalar.GoalType;
import org.apache.commons.math3.optim.nonlinear.scalar.ObjectiveFunction;
import org.apache.commons.math3.optim.nonlinear.scalar.noderiv.NelderMeadSimplex;
import org.apache.commons.math3.optim.nonlinear.scalar.noderiv.SimplexOptimizer;
import org.jspecify.annotations.Nullable;

/** The one implementation of {@link Fitter}. */
public final class SeriesFitter implements Fitter {
    private final CompiledModel model;
    private final FilterOptions options;
    private final MemoryBudget budget;
    private final List<double[]> ticks = new ArrayList<>();
    private @Nullable BooleanSupplier cancelled;
    private @Nullable Consumer<Progress> listener;
    private long passes;
    private double best;

    SeriesFitter(CompiledModel model, FilterOptions options, MemoryBudget budget) {
        model.newFilter(options, budget).close();
        this.model = model;
        this.options = options;
        this.budget = budget;
    }

    @Override
    public Model model() {
        return model;
    }

    @Override
    public void add(Tick tick) {
        ticks.add(ArrayTick.numbersOf(tick, model).clone());
    }

    @Override
    public long steps() {
        return ticks.size();
    }

    @Override
    public Fit fit(List<String> names) {
        names.forEach(model::parameterIndex);
        List<Model.Parameter> chosen = model.parameters().stream()
                .filter(each -> each.type() == ValueType.Scalar.FLOAT)
                .filter(each -> names.isEmpty() ? !each.name().startsWith("start") : names.contains(each.name()))
                .toList();
        if (chosen.isEmpty() || ticks.isEmpty()) {
            throw Errors.of(ticks.isEmpty() ? ErrorCode.BAD_INPUT : ErrorCode.BAD_OPTION, "there is nothing to fit");
        }
        passes = 0;
        best = Double.NEGATIVE_INFINITY;
        double[] start = chosen.stream()
                .mapToDouble(each -> ((Number) options.params().getOrDefault(each.name(), each.value())).doubleValue())
                .toArray();
        double before = pass(with(chosen, start));
        double[] found = new SimplexOptimizer(1e-12, 1e-10)
                .optimize(
                        new MaxEval(Integer.MAX_VALUE),
                        new ObjectiveFunction(point -> Math.max(-1e300, pass(with(chosen, point)))),
                        GoalType.MAXIMIZE,
                        new InitialGuess(start),
                        new NelderMeadSimplex(start.length, 0.1))
                .getPoint();
        Map<String, Object> params = new LinkedHashMap<>();
        Map<String, Object> errors = new LinkedHashMap<>();
        List<Fit.Estimate> estimates = new ArrayList<>();
        for (int i = 0; i < found.length; i++) {
            params.put(chosen.get(i).name(), found[i]);
            errors.put(chosen.get(i).name(), Double.NaN);
            estimates.add(new Fit.Estimate(chosen.get(i).name(), start[i], found[i], Double.NaN));
        }
        FilterOptions fitted = with(chosen, found);
        List<Fit.Note> notes = List.of(new Fit.Note("not_converged", List.of(), "the maximum has not been checked"));
        return new ReportedFit(
                model,
                fitted,
                params,
                errors,
                estimates,
                pass(fitted),
                before,
                steps(),
                false,
                Fit.Likelihood.EXACT,
                notes,
                passes);
    }

    private FilterOptions with(List<Model.Parameter> chosen, double[] values) {
        FilterOptions.Builder builder = options.toBuilder();
        for (int i = 0; i < values.length; i++) {
            builder.param(chosen.get(i).name(), values[i]);
        }
        return builder.build();
    }

    private double pass(FilterOptions tried) {
        double total;
        try (RunningFilter filter = new RunningFilter(model, tried, Variant.Mode.FILTER, budget)) {
            filter.cancelWhen(cancelled);
            ticks.forEach(tick -> filter.step(tick, false));
            total = filter.totalLogLikelihood();
        } catch (HoistException failed) {
            if (failed.code() != ErrorCode.BAD_PARAMETER && failed.code() != ErrorCode.IMPOSSIBLE_OBSERVATION) {
                throw failed;
            }
            total = Double.NEGATIVE_INFINITY;
        }
        best = Math.max(best, total);
        passes++;
        if (listener != null) {
            listener.accept(new Progress(passes / (passes + 200.0), passes, best));
        }
        return total;
    }

    @Override
    public void onProgress(@Nullable Consumer<Progress> listener) {
        this.listener = listener;
    }

    @Override
    public void cancelWhen(@Nullable BooleanSupplier condition) {
        cancelled = condition;
    }

    @Override
    public void close() {
        ticks.clear();
    }
}
