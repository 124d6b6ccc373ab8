package dev.hoist;

import java.util.concurrent.atomic.AtomicLong;

/**
 * Memory that filters share. A filter takes from it before it allocates particles, and gives back when it is closed.
 * Thread-safe.
 */
public final class MemoryBudget {
    private final long limitBytes;
    private final AtomicLong usedBytes = new AtomicLong();

    /**
     * Makes a budget of which nothing is used.
     *
     * @param limitBytes the most that its filters may take together
     */
    public MemoryBudget(long limitBytes) {
        this.limitBytes = limitBytes;
    }

    /**
     * Gives the size of the budget.
     *
     * @return the most bytes that may be taken
     */
    public long limitBytes() {
        return limitBytes;
    }

    /**
     * Gives what the open filters have taken.
     *
     * @return the bytes in use
     */
    public long usedBytes() {
        return usedBytes.get();
    }

    /** Takes the bytes, or gives them back if they are negative. */
    void take(long bytes, String need, String advice) {
        long used;
        do {
            used = usedBytes.get();
            if (bytes > 0 && bytes > limitBytes - used) {
                throw new MemoryBudgetException(need + " " + bytes + " more bytes, but the limit memory_bytes is "
                        + limitBytes + " and " + used + " are in use; " + advice);
            }
        } while (!usedBytes.compareAndSet(used, used + bytes));
    }
}
