package dev.hoist.service.limits;

import dev.hoist.service.errors.Refusal;
import java.util.concurrent.atomic.AtomicLong;

/** The memory that one connection holds for its requests and replies, within what all connections share. Thread-safe. */
public final class ConnectionBudget {
    private final ServiceLimits limits;
    private final AtomicLong shared;
    private final long assuredBytes;
    private final long sharedLimit;
    private final long replyLimit;
    private final AtomicLong replyBytes = new AtomicLong();

    /** Up to {@code assuredBytes} are granted even when other connections have filled the shared budget. */
    ConnectionBudget(ServiceLimits limits, AtomicLong shared, long assuredBytes) {
        this.assuredBytes = assuredBytes;
        this.limits = limits;
        this.shared = shared;
        this.sharedLimit = limits.get(ServiceLimit.BUFFER_BYTES);
        this.replyLimit = limits.get(ServiceLimit.REPLY_BYTES);
    }

    /** Takes more bytes for a request that already holds some, or refuses. */
    public void takeForRequest(long bytes, long alreadyHeld) {
        if (shared.addAndGet(bytes) > sharedLimit && bytes + alreadyHeld > assuredBytes) {
            shared.addAndGet(-bytes);
            throw crowded();
        }
    }

    public void releaseRequest(long bytes) {
        shared.addAndGet(-bytes);
    }

    public long replyBytes() {
        return replyBytes.get();
    }

    /** Whether over half of the shared budget is in use, so that connections should read as little as they can. */
    public boolean tight() {
        return shared.get() > sharedLimit / 2;
    }

    /** Refuses if the reply to another tick could not be held. */
    public void requireRoom() {
        long held = replyBytes.get();
        if (held > replyLimit) {
            throw limits.exceeded(
                    ServiceLimit.REPLY_BYTES, "the replies so far are too large, so send fewer ticks at once");
        }
        if (held >= assuredBytes && shared.get() > sharedLimit) {
            throw crowded();
        }
    }

    public void addReply(long bytes) {
        replyBytes.addAndGet(bytes);
        shared.addAndGet(bytes);
    }

    private Refusal crowded() {
        return limits.exceeded(ServiceLimit.BUFFER_BYTES, "the server holds too much for its clients, so try again");
    }
}
