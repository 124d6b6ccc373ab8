package dev.hoist.symbolic.methods;

import dev.hoist.symbolic.expressions.Origin;
import org.jspecify.annotations.Nullable;

/** The record that a variable was drawn, and why. */
public record DrawRecord(Origin origin, String reason) {
    private static final String FOR_A_SUMMARY = " (drawn only to summarise the output)";

    /** The same draw, made in a fork of the state. */
    public DrawRecord forASummary() {
        return new DrawRecord(origin, reason + FOR_A_SUMMARY);
    }

    /** Whether to tell the user this reason rather than the one known: a draw in the state outranks one in a fork. */
    public boolean outranks(@Nullable String known) {
        return known == null || (known.endsWith(FOR_A_SUMMARY) && !reason.endsWith(FOR_A_SUMMARY));
    }
}
