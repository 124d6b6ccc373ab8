package dev.hoist.service.cli;

import dev.hoist.Filter;
import dev.hoist.FilterOptions;
import dev.hoist.Forecast;
import dev.hoist.MemoryBudget;
import dev.hoist.MemoryBudgetException;
import dev.hoist.Model;
import dev.hoist.Posterior;
import dev.hoist.Tick;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * The filter of {@code hoist run}. Predictions take a second copy of the particles, and a run must not fail for the sake of
 * its summary. So if memory runs out, it starts again without them, which gives the same posteriors.
 */
final class RunFilter implements AutoCloseable {
    /** The particles reach their full size early, so only the first ticks are kept. */
    private static final long KEPT_BYTES = 2 << 20;

    private final Model model;
    private final FilterOptions options;
    private final MemoryBudget memory;
    private final Terminal terminal;
    private @Nullable Filter filter;
    private @Nullable Backlog kept;
    private long steps;

    /** With {@code dispensable}, the predictions that the options ask for may be given up. */
    RunFilter(Model model, FilterOptions options, boolean dispensable, MemoryBudget memory, Terminal terminal) {
        this.model = model;
        this.options = options;
        this.memory = memory;
        this.terminal = terminal;
        this.kept = dispensable && options.predictions() ? new Backlog() : null;
        try {
            open(options);
        } catch (MemoryBudgetException | OutOfMemoryError full) {
            if (kept == null) {
                throw full;
            }
            restart(kept);
        }
    }

    private void open(FilterOptions settings) {
        filter = model.newFilter(settings, memory);
        filter.cancelWhen(StopSignal::received);
    }

    private Filter filter() {
        return Objects.requireNonNull(filter);
    }

    Posterior step(Map<String, @Nullable Object> inputs) {
        Backlog earlier = kept;
        if (earlier == null) {
            return filter().step(inputs);
        }
        try {
            Posterior posterior = filter().step(inputs);
            steps++;
            earlier.add(inputs);
            kept = earlier.bytes() < KEPT_BYTES ? earlier : null;
            return posterior;
        } catch (MemoryBudgetException | OutOfMemoryError full) {
            restart(earlier);
            Posterior posterior = filter().step(inputs);
            terminal.notice("there is no memory for predictions from step " + posterior.step()
                    + " on, so those readings are not judged");
            return posterior;
        }
    }

    private void restart(Backlog earlier) {
        kept = null;
        close();
        open(options.toBuilder().predictions(false).build());
        for (long step = 0; step < steps; step++) {
            filter().step(earlier.takeTick(model));
        }
    }

    List<Forecast> forecast(List<Tick> future) {
        return filter().forecast(future);
    }

    @Override
    public void close() {
        if (filter != null) {
            filter.close();
            filter = null;
        }
    }
}
