package dev.hoist.impl;

import dev.hoist.Draw;
import dev.hoist.ErrorCode;
import dev.hoist.FilterOptions;
import dev.hoist.Forecast;
import dev.hoist.HoistException;
import dev.hoist.Limit;
import dev.hoist.MemoryBudget;
import dev.hoist.Model;
import dev.hoist.Posterior;
import dev.hoist.Smoother;
import dev.hoist.Tick;
import dev.hoist.filter.StepReport;
import dev.hoist.smoothing.BackwardPass;
import dev.hoist.smoothing.Journal;
import dev.hoist.smoothing.SmoothedSeries;
import dev.hoist.step.OutputForm;
import dev.hoist.step.Variant;
import dev.hoist.symbolic.expressions.Fault;
import dev.hoist.trace.Cancellation;
import java.util.AbstractList;
import java.util.List;
import java.util.Objects;
import java.util.RandomAccess;
import java.util.function.BooleanSupplier;
import java.util.function.DoubleConsumer;
import org.jspecify.annotations.Nullable;

/** The one implementation of {@link Smoother}. */
public final class RecordingSmoother implements Smoother {
    /** Keeping links only saves time, so they take at most this, and one of so many shares of the budget. */
    private static final long MOST_LINK_BYTES = 64 << 20;

    private static final int BUDGET_SHARES = 16;

    private final CompiledModel model;
    private final MemoryBudget budget;
    private final MemoryAccount remembered;
    private final Journal journal;
    private final int mostSteps;

    /** The last result's memory, which counts until there is another. */
    private MemoryAccount smoothed;

    private RunningFilter filter;
    private boolean closed;

    RecordingSmoother(CompiledModel model, RunningFilter filter, MemoryBudget budget) {
        this.model = model;
        this.filter = filter;
        this.budget = budget;
        this.remembered = MemoryAccount.forSeries(budget);
        this.smoothed = MemoryAccount.forSeries(budget);
        this.mostSteps = model.intLimit(Limit.SERIES_STEPS);
        try {
            this.journal = new Journal(
                    filter.particles,
                    filter.options().predictions(),
                    Math.min(MOST_LINK_BYTES, budget.limitBytes() / BUDGET_SHARES),
                    remembered);
        } catch (HoistException refused) {
            close();
            throw refused;
        }
    }

    @Override
    public Model model() {
        return model;
    }

    @Override
    public Posterior step(Tick tick) {
        requireOpen();
        if (filter.steps() >= mostSteps) {
            throw Errors.of(
                    ErrorCode.LIMIT_EXCEEDED,
                    "the series has more than " + mostSteps + " ticks, the limit " + Limit.SERIES_STEPS.id());
        }
        double[] inputs = ArrayTick.numbersOf(tick, model);
        if (journal.hasEnoughLinks()) {
            stopLinking();
        }
        journal.begin(inputs);
        ReportedPosterior posterior = null;
        try {
            posterior = Objects.requireNonNull(filter.apply(inputs, false));
        } finally {
            if (posterior == null) {
                journal.abandon();
            }
        }
        posterior.writeTo(journal);
        return posterior;
    }

    private void stopLinking() {
        RunningFilter spare = new RunningFilter(model, filter.options(), Variant.Mode.FILTER, budget);
        try {
            RunningFilter plain = spare;
            plain.particles.copy(filter.particles);
            plain.particles.cancellation().follow(filter.particles.cancellation());
            journal.goOnWith(plain.particles);
            spare = filter;
            filter = plain;
        } finally {
            spare.close();
        }
    }

    @Override
    public List<Posterior> smooth(DoubleConsumer progress) {
        requireOpen();
        FilterOptions options = filter.options();
        MemoryAccount result = MemoryAccount.forSeries(budget);
        try (MemoryAccount work = MemoryAccount.forSeries(budget)) {
            SmoothedSeries series = new BackwardPass(
                            journal,
                            model.cache(options, Variant.Mode.LINK),
                            model.backwardCache(options, filter.particles.isExact()),
                            filter.settings,
                            filter.particles.cancellation(),
                            work)
                    .run(progress, result);
            MemoryAccount earlier = smoothed;
            smoothed = result;
            result = earlier;
            return new Posteriors(model, filter.form, series);
        } catch (Fault fault) {
            throw Errors.of(fault);
        } catch (Cancellation.Cancelled cancelled) {
            throw Errors.cancelled();
        } finally {
            result.close();
        }
    }

    private static final class Posteriors extends AbstractList<Posterior> implements RandomAccess {
        private final CompiledModel model;
        private final OutputForm form;
        private final SmoothedSeries series;

        Posteriors(CompiledModel model, OutputForm form, SmoothedSeries series) {
            this.model = model;
            this.form = form;
            this.series = series;
        }

        @Override
        public Posterior get(int index) {
            double[] results = series.plainResults(Objects.checkIndex(index, size()));
            if (results != null) {
                return new ReportedPosterior(model, form, index + 1L, results, null);
            }
            StepReport report = series.get(index);
            return new ReportedPosterior(model, form, report.step(), report.moments(), report);
        }

        @Override
        public int size() {
            return series.size();
        }
    }

    private void requireOpen() {
        if (closed) {
            throw new IllegalStateException("the smoother has been closed");
        }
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
        remembered.close();
        smoothed.close();
        closed = true;
    }
}
