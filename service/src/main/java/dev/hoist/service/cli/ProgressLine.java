package dev.hoist.service.cli;

import java.util.Locale;
import java.util.function.LongSupplier;

/** A line on the terminal that counts the items of a long run, and is wiped at its end. */
final class ProgressLine implements AutoCloseable {
    private static final long INTERVAL_NANOS = 500_000_000;
    private static final String WIPE = "\r\033[K";

    private final Terminal terminal;
    private final String unit;
    private final LongSupplier nanos;
    private final long start;
    private long shownAt;
    private long ticks;

    ProgressLine(Terminal terminal, String unit, LongSupplier nanos) {
        this.terminal = terminal;
        this.unit = unit;
        this.nanos = nanos;
        this.start = nanos.getAsLong();
        this.shownAt = start;
    }

    void tick() {
        ticks++;
        long now = terminal.showsProgress() ? nanos.getAsLong() : shownAt;
        if (now - shownAt >= INTERVAL_NANOS) {
            shownAt = now;
            terminal.err()
                    .printf(
                            Locale.ROOT,
                            "%s%,d %s, %,.0f a second\r",
                            WIPE,
                            ticks,
                            unit,
                            (double) ticks * 1e9 / (double) (now - start));
        }
    }

    @Override
    public void close() {
        if (shownAt != start) {
            terminal.err().print(WIPE);
            terminal.err().flush();
        }
    }
}
