package dev.hoist.symbolic.methods;

import dev.hoist.symbolic.expressions.Origin;
import org.jspecify.annotations.Nullable;

/** The record that a variable did not stay exact, and why. */
public record DrawRecord(Origin origin, String reason, Kind kind) {
    /** What became of it. */
    public enum Kind {
        /** It was given a random value. */
        DRAWN(""),
        /** It is finite, and was given each value in a branch of its own. */
        ENUMERATED(" (each value is tried)"),
        /** Its law was replaced by a Gaussian, or by one part of a sum of them. */
        APPROXIMATED(" (approximated by Gaussians)");

        private final String remark;

        Kind(String remark) {
            this.remark = remark;
        }

        /** What follows the reason, for the user. */
        public String remark() {
            return remark;
        }

        DrawRecord of(Origin origin, String reason) {
            return new DrawRecord(origin, reason + remark, this);
        }
    }

    private static final String FOR_A_SUMMARY = " (drawn only to summarise the output)";

    public DrawRecord(Origin origin, String reason) {
        this(origin, reason, Kind.DRAWN);
    }

    /** The same draw, marked as made only to summarise an output, in a copy of the state. */
    public DrawRecord forASummary() {
        return new DrawRecord(origin, reason + FOR_A_SUMMARY);
    }

    /** Whether this reason should replace the known one. A draw in the state matters more than one for a summary. */
    public boolean outranks(@Nullable String known) {
        return known == null || (known.endsWith(FOR_A_SUMMARY) && !reason.endsWith(FOR_A_SUMMARY));
    }
}
