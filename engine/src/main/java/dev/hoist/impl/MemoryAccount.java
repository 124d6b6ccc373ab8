package dev.hoist.impl;

import dev.hoist.MemoryBudget;
import java.util.function.LongConsumer;

/** What one owner has taken from a budget, so that all of it can be given back. Negative bytes are given back at once. */
final class MemoryAccount implements LongConsumer, AutoCloseable {
    private final MemoryBudget budget;
    private final String need;
    private final String advice;
    private long takenBytes;

    private MemoryAccount(MemoryBudget budget, String need, String advice) {
        this.budget = budget;
        this.need = need;
        this.advice = advice;
    }

    static MemoryAccount forParticles(MemoryBudget budget) {
        return new MemoryAccount(budget, "the particles need", "use fewer particles");
    }

    static MemoryAccount forSeries(MemoryBudget budget) {
        return new MemoryAccount(budget, "the series needs", "use a shorter one, or fewer particles");
    }

    @Override
    public void accept(long bytes) {
        ApiAccess.get().take(budget, bytes, need, advice);
        takenBytes += bytes;
    }

    @Override
    public void close() {
        accept(-takenBytes);
    }
}
