package dev.hoist.symbolic.state;

import dev.hoist.symbolic.expressions.Fault;

/** Counts the work of one particle's step, so that no model can hold a thread for long. */
public final class WorkBudget {
    private final long limit;
    private long spent;

    public WorkBudget(long limit) {
        this.limit = limit;
    }

    public void spend(long operations) {
        spent += operations;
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
