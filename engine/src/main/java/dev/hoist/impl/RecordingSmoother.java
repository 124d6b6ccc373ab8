package dev.hoist.impl;

import dev.hoist.Draw;
import dev.hoist.FilterOptions;
import dev.hoist.Forecast;
import dev.hoist.MemoryBudget;
import dev.hoist.Model;
import dev.hoist.Posterior;
import dev.hoist.Smoother;
import dev.hoist.Tick;
import dev.hoist.step.Variant;
import java.util.List;
import java.util.function.BooleanSupplier;
import java.util.function.DoubleConsumer;
import org.jspecify.annotations.Nullable;

/** The one implementation of {@link Smoother}. */
public final class RecordingSmoother implements Smoother {
    private final RunningFilter filter;

    RecordingSmoother(CompiledModel model, FilterOptions options, MemoryBudget budget) {
        this.filter = new RunningFilter(model, options, Variant.Mode.FILTER, budget);
    }

    @Override
    public Model model() {
        return filter.model();
    }

    @Override
    public Posterior step(Tick tick) {
        return filter.step(tick);
    }

    @Override
    public List<Posterior> smooth(DoubleConsumer progress) {
        throw new UnsupportedOperationException("the backward pass is not built yet");
    }

    @Override
    public List<Forecast> forecast(List<Tick> future) {
        return filter.forecast(future);
    }

    @Override
    public void cancelWhen(@Nullable BooleanSupplier condition) {
        filter.cancelWhen(condition);
    }

    @Override
    public long steps() {
        return filter.steps();
    }

    @Override
    public double totalLogLikelihood() {
        return filter.totalLogLikelihood();
    }

    @Override
    public List<Draw> sampled() {
        return filter.sampled();
    }

    @Override
    public void close() {
        filter.close();
    }
}
