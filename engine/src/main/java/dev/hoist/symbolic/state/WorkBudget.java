package dev.hoist.symbolic.state;

import dev.hoist.symbolic.expressions.Fault;
import dev.hoist.trace.Cancellation;

/** Counts the work of one particle's step, so that no model can hold a thread for long. */
public final class WorkBudget {
    private static final long CHECK_EVERY = 4096;

    private final long limit;
    private final Cancellation cancellation;
    private long spent;
    private long nextCheck = CHECK_EVERY;

    public WorkBudget(long limit) {
        this(limit, new Cancellation());
    }

    public WorkBudget(long limit, Cancellation cancellation) {
        this.limit = limit;
        this.cancellation = cancellation;
    }

    public void spend(long operations) {
        spent += operations;
        if (spent >= nextCheck) {
            nextCheck = spent + CHECK_EVERY;
            cancellation.check();
        }
        if (spent > limit) {
            throw new Fault(
                    Fault.Kind.LIMIT_EXCEEDED,
                    0,
                    "one particle's step needs more than " + limit + " operations, the limit particle_work");
        }
    }

    public long spent() {
        return spent;
    }
}
