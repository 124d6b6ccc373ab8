package dev.hoist.symbolic.methods;

import dev.hoist.symbolic.expressions.Origin;
import org.jspecify.annotations.Nullable;

/** The record that a variable was drawn, and why. */
public record DrawRecord(Origin origin, String reason) {
    private static final String FOR_A_SUMMARY = " (drawn only to summarise the output)";

    /** The same draw, marked as made only to summarise an output, in a copy of the state. */
    public DrawRecord forASummary() {
        return new DrawRecord(origin, reason + FOR_A_SUMMARY);
    }

    /** Whether this reason should replace the known one. A draw in the state matters more than one for a summary. */
    public boolean outranks(@Nullable String known) {
        return known == null || (known.endsWith(FOR_A_SUMMARY) && !reason.endsWith(FOR_A_SUMMARY));
    }
}
