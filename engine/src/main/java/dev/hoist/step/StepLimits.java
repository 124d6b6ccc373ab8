package dev.hoist.step;

import dev.hoist.symbolic.expressions.Fault;

/** Bounds on one particle's step; {@code dev.hoist.Limit} says what each means. */
public record StepLimits(long particleWork, int sequenceSize) {
    void checkSize(long size, int line) {
        if (size > sequenceSize) {
            throw new Fault(
                    Fault.Kind.LIMIT_EXCEEDED,
                    line,
                    "a list would have " + size + " items, but the limit sequence_size is " + sequenceSize);
        }
    }
}
