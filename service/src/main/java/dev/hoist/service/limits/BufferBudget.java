package dev.hoist.service.limits;

import dev.hoist.service.metrics.Metrics;
import java.util.concurrent.atomic.AtomicLong;

/** The memory that all connections share for their requests and replies. Thread-safe. */
public final class BufferBudget {
    /** What each connection may hold however full the shared budget is, so that others cannot starve a small client. */
    private static final long ASSURED_BYTES = 16 << 10;

    private final ServiceLimits limits;
    private final AtomicLong bytes = new AtomicLong();

    public BufferBudget(ServiceLimits limits, Metrics metrics) {
        this.limits = limits;
        metrics.gauge("hoist.buffer.bytes", "Memory held for requests and replies", bytes::get);
    }

    /** The budget for a new connection. */
    public ConnectionBudget newConnectionBudget() {
        return new ConnectionBudget(limits, bytes, ASSURED_BYTES);
    }

    /**
     * The budget for one request from another node. It has no assured bytes, as such requests are unbounded in number.
     */
    public ConnectionBudget newForwardedBudget() {
        return new ConnectionBudget(limits, bytes, 0);
    }
}
