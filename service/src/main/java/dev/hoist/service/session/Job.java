package dev.hoist.service.session;

import dev.hoist.service.errors.Refusal;
import org.jspecify.annotations.Nullable;

/** A piece of work in a {@link Mailbox}. Any thread may cancel it, and one at a time runs it. */
abstract class Job {
    private final Requester requester;
    private volatile @Nullable Refusal cancelled;

    Job(Requester requester) {
        this.requester = requester;
    }

    /**
     * Does what it can in this lane, stopping near the deadline. It never throws.
     *
     * @return the lane in which to go on, or null if it is done
     */
    abstract @Nullable Lane run(Lane lane, long deadlineNanos);

    Requester requester() {
        return requester;
    }

    /** Why the job should stop computing, or null. */
    final @Nullable Refusal cancellation() {
        Refusal own = cancelled;
        return own != null ? own : requester.withdrawn();
    }

    final void cancel(Refusal cause) {
        if (cancelled == null) {
            cancelled = cause;
        }
    }

    /**
     * Whether all that {@link #run} has left to do is to answer with the {@link #cancellation}. It may then run out of
     * turn. By default a cancelled job still does its work, and only a load that it needs is stopped.
     */
    boolean abandoned() {
        return false;
    }
}
