package dev.hoist.service.cli;

import java.util.Locale;
import java.util.function.LongSupplier;
import java.util.function.Supplier;

/** A line on the terminal that shows how far long work has come, and is wiped at its end. */
final class ProgressLine implements AutoCloseable {
    private static final long INTERVAL_NANOS = 500_000_000;
    private static final String WIPE = "\r\033[K";

    private final Terminal terminal;
    private final String unit;
    private final LongSupplier nanos;
    private final long start;
    private long shownAt;
    private long ticks;
    private boolean shown;

    ProgressLine(Terminal terminal, String unit, LongSupplier nanos) {
        this.terminal = terminal;
        this.unit = unit;
        this.nanos = nanos;
        this.start = nanos.getAsLong();
        this.shownAt = start;
    }

    void tick() {
        ticks++;
        if (due()) {
            show(String.format(
                    Locale.ROOT,
                    "%,d %s, %,.0f a second",
                    ticks,
                    unit,
                    (double) ticks * 1e9 / (double) (shownAt - start)));
        }
    }

    /** Names the work at once, for work whose first report may be long in coming. */
    void begin() {
        if (terminal.showsProgress()) {
            show(unit);
        }
    }

    /** For work whose end is known; the unit then names the work. */
    void share(double done, Supplier<String> detail) {
        if (due()) {
            show(String.format(Locale.ROOT, "%s: %.0f%%%s", unit, Math.floor(100 * done), detail.get()));
        }
    }

    private boolean due() {
        long now = terminal.showsProgress() ? nanos.getAsLong() : shownAt;
        if (now - shownAt < INTERVAL_NANOS) {
            return false;
        }
        shownAt = now;
        return true;
    }

    private void show(String text) {
        shown = true;
        terminal.err().print(WIPE + text + "\r");
        terminal.err().flush();
    }

    @Override
    public void close() {
        if (shown) {
            terminal.err().print(WIPE);
            terminal.err().flush();
        }
    }
}
