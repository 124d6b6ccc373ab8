package dev.hoist.service.cli;

import dev.hoist.Posterior;
import java.io.IOException;
import java.util.LinkedHashMap;
import java.util.Map;

/** Counts a run's warnings, which are easily missed among its results, and sums them up when it ends. */
final class WarningTally implements AutoCloseable {
    private record Seen(long firstStep, long lastStep, long steps, String message) {}

    private final Terminal terminal;
    private final Map<String, Seen> byCode = new LinkedHashMap<>();
    private long steps;

    WarningTally(Terminal terminal) {
        this.terminal = terminal;
    }

    /** With {@code announce}, the first warning of each code is printed at once. */
    void add(Posterior posterior, boolean announce) throws IOException {
        steps = posterior.step();
        for (Posterior.Warning warning : posterior.warnings()) {
            Seen seen = byCode.get(warning.code());
            if (seen == null) {
                byCode.put(warning.code(), new Seen(steps, steps, 1, warning.message()));
                if (announce) {
                    // So that on a terminal the notice follows its row.
                    terminal.out().flush();
                    terminal.notice("step " + steps + ": " + warning.message());
                }
            } else if (seen.lastStep != steps) {
                byCode.put(warning.code(), new Seen(seen.firstStep, steps, seen.steps + 1, seen.message));
            }
        }
    }

    @Override
    public void close() {
        byCode.forEach((code, seen) -> terminal.notice("warning " + code + " at " + seen.steps + " of " + steps
                + " steps ("
                + (seen.steps == 1 ? "step " + seen.firstStep : "first " + seen.firstStep + ", last " + seen.lastStep)
                + "): " + seen.message));
    }
}
