package dev.hoist.service.store;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Ticks to add to a session, on condition that it is still at this key, epoch and step.
 *
 * @param ticks the steps that follow {@code fromStep}; none to keep only a snapshot, or only to test the condition
 * @param snapshot if given, it replaces the old one, and ticks that neither it nor a resend needs are dropped
 */
public record Append(
        long key,
        long epoch,
        long fromStep,
        List<StoredTick> ticks,
        double totalLogLikelihood,
        long expiresMillis,
        @Nullable Snapshot snapshot) {
    /** How many of a session's latest steps can be sent again. */
    public static final int RESEND_WINDOW = 1000;

    public long toStep() {
        return fromStep + ticks.size();
    }

    /** The step up to which ticks can be dropped with this append: 0 unless it has a snapshot. */
    public long lastUnneededStep() {
        return snapshot == null ? 0 : Math.min(snapshot.step() - 1, toStep() - RESEND_WINDOW);
    }
}
