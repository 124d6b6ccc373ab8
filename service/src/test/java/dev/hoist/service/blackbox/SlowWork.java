package dev.hoist.service.blackbox;

import static org.assertj.core.api.Assertions.assertThat;

import dev.hoist.service.support.Examples;
import java.util.Collections;

/** Many minutes of work for a new session of {@link Examples#LOADED}, which is left at step 1. */
final class SlowWork implements AutoCloseable {
    static final String PARTICLES = "'particles':100000";
    /** With those particles it takes many seconds, and stays within {@code tick_work}. */
    static final String TICK = Examples.loaded(15_000);

    /** The same model with a constant, r, so that it can be fitted. */
    static final String FITTABLE = "let r = 1.\n" + Examples.LOADED.replace("load, 1.)", "load, r)");

    private static final int TICKS = 15;

    private final Wire wire;

    /** Returns once the session has the work in hand. */
    SlowWork(Api api, String session) {
        wire = api.open(session + "/stream");
        // Ticks are queued by the frame, so all have come when a watcher sees the first.
        try (Wire watcher = api.open(session + "/watch")) {
            wire.send("[" + Examples.loaded(0) + "," + String.join(",", Collections.nCopies(TICKS, TICK)) + "]");
            assertThat(watcher.next().get("step").asInt()).isEqualTo(1);
        }
    }

    /** Expects the first step's posterior, and this code for each other tick. */
    void assertEndsWith(String code) {
        var replies = wire.next();
        assertThat(replies.at("/0/step").asInt()).isEqualTo(1);
        assertThat(replies.findValuesAsText("code").stream().filter(code::equals))
                .hasSize(TICKS);
    }

    int closeCode() {
        return wire.closeCode();
    }

    @Override
    public void close() {
        wire.close();
    }
}
