package dev.hoist.filter;

import dev.hoist.step.Outcome;

/** Is told of each step that a filter has committed, for a smoother. */
public interface LinkSink {
    /** A step in place, whose summary starts an array that the filter will use again. */
    void add(Outcome outcome, double[] summary);

    /** Any other step. */
    void add(Generation generation);
}
