package dev.hoist.service.cluster;

import java.util.concurrent.TimeUnit;
import java.util.function.LongSupplier;

/**
 * Notices that this process has stood still for so long that the others may have dropped it, as in a freeze or a long
 * collection. What reached it meanwhile may have been given up and sent elsewhere, so for a while it must act on
 * nothing. One thread calls {@link #beat} several times a second, and any may ask {@link #steady}.
 */
final class StallDetector {
    /**
     * Two seconds less than the silence that drops a node: the last heartbeat may have gone out one second before the
     * stall, and the other is a margin.
     */
    static final long STALL_NANOS = TimeUnit.SECONDS.toNanos(MemberConfig.SILENCE_SECONDS - 2);

    static final long QUARANTINE_NANOS = TimeUnit.SECONDS.toNanos(3);

    private final LongSupplier nanos;
    private volatile long steadyFrom;
    private volatile long lastBeat;
    private volatile boolean started;

    StallDetector(LongSupplier nanos) {
        this.nanos = nanos;
        this.steadyFrom = nanos.getAsLong();
    }

    /** Returns whether there has been a stall since the last beat. */
    boolean beat() {
        long now = nanos.getAsLong();
        boolean stalled = started && now - lastBeat >= STALL_NANOS;
        if (stalled) {
            steadyFrom = now + QUARANTINE_NANOS;
        }
        lastBeat = now;
        started = true;
        return stalled;
    }

    boolean steady() {
        // beat() writes steadyFrom before lastBeat, and this reads them in the opposite order. So a thread that sees
        // the beat after a stall also sees the quarantine.
        long beat = lastBeat;
        long now = nanos.getAsLong();
        return started && now - beat < STALL_NANOS && now - steadyFrom >= 0;
    }
}
