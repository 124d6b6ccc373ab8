package dev.hoist.service.session;

import dev.hoist.service.metrics.Metrics;
import java.util.concurrent.atomic.AtomicLong;

/** The memory that all connections share for their requests and replies. Thread-safe. */
public final class Buffers {
    private final ServiceLimits limits;
    private final AtomicLong bytes = new AtomicLong();

    public Buffers(ServiceLimits limits, Metrics metrics) {
        this.limits = limits;
        metrics.gauge("hoist.buffer.bytes", "Memory held for requests and replies", bytes::get);
    }

    /** The account of a new connection. */
    public Allowance newAllowance() {
        return new Allowance(limits, bytes);
    }
}
