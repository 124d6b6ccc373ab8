package dev.hoist;

import java.util.concurrent.atomic.AtomicLong;

/**
 * Memory that filters share. A filter takes from it before it allocates particles, and gives back when it is closed.
 * Thread-safe.
 */
public final class MemoryBudget {
    private final long limitBytes;
    private final AtomicLong usedBytes = new AtomicLong();

    public MemoryBudget(long limitBytes) {
        this.limitBytes = limitBytes;
    }

    public long limitBytes() {
        return limitBytes;
    }

    public long usedBytes() {
        return usedBytes.get();
    }

    /** Takes the bytes, or gives them back if they are negative. */
    void take(long bytes) {
        long used;
        do {
            used = usedBytes.get();
            if (bytes > 0 && bytes > limitBytes - used) {
                throw new MemoryBudgetException(
                        "the particles need " + bytes + " more bytes, but the limit memory_bytes is " + limitBytes
                                + " and " + used + " are in use; use fewer particles");
            }
        } while (!usedBytes.compareAndSet(used, used + bytes));
    }
}
