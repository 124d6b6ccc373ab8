package dev.hoist.service.limits;

import dev.hoist.service.metrics.Metrics;
import java.util.concurrent.atomic.AtomicLong;

/** The memory that all connections share for their requests and replies. Thread-safe. */
public final class BufferBudget {
    /** So that other connections cannot starve a modest client. */
    private static final long ASSURED_BYTES = 16 << 10;

    private final ServiceLimits limits;
    private final AtomicLong bytes = new AtomicLong();

    public BufferBudget(ServiceLimits limits, Metrics metrics) {
        this.limits = limits;
        metrics.gauge("hoist.buffer.bytes", "Memory held for requests and replies", bytes::get);
    }

    /** The account of a new connection. */
    public ConnectionBudget newConnectionBudget() {
        return new ConnectionBudget(limits, bytes, ASSURED_BYTES);
    }

    /** The account of one request from another node. Nothing bounds their number, so it is assured of nothing. */
    public ConnectionBudget newForwardedBudget() {
        return new ConnectionBudget(limits, bytes, 0);
    }
}
