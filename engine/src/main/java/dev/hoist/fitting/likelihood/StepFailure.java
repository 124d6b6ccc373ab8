package dev.hoist.fitting.likelihood;

import dev.hoist.symbolic.expressions.Fault;

/** The fault that ended a pass over a series. */
public final class StepFailure extends RuntimeException {
    private static final long serialVersionUID = 1L;

    private final transient Fault fault;
    private final int step;

    StepFailure(Fault fault, int step) {
        super(fault.getMessage(), null, false, false);
        this.fault = fault;
        this.step = step;
    }

    public Fault fault() {
        return fault;
    }

    /** From 1. */
    public int step() {
        return step;
    }
}
