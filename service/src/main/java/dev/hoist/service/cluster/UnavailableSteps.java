package dev.hoist.service.cluster;

import dev.hoist.service.errors.Code;
import dev.hoist.service.errors.Refusal;
import dev.hoist.service.messages.TickMessage;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;

/**
 * When a step is refused as {@code unavailable}, the steps sent behind it would get {@code step_gap}, though the client
 * skipped nothing. This remembers such steps, so that the later ones get {@code unavailable} too. Thread-safe.
 */
final class UnavailableSteps {
    /** Past this many sessions all are forgotten, and their clients see the plain {@code step_gap}. */
    private static final int MAX_SESSIONS = 50_000;

    private final Map<String, Long> latestRefused = new ConcurrentHashMap<>();

    void answered(String session, long step) {
        latestRefused.computeIfPresent(session, (id, refused) -> step >= refused ? null : refused);
    }

    /** The refusal to give the client in place of this one. */
    Refusal refused(String session, long step, Refusal refusal) {
        Long next = refusal.details().nextStep();
        if (refusal.code() == Code.UNAVAILABLE && step != TickMessage.UNSET) {
            if (latestRefused.size() >= MAX_SESSIONS) {
                latestRefused.clear();
            }
            latestRefused.merge(session, step, Math::max);
        } else if (refusal.code() == Code.STEP_GAP && next != null && next <= latestRefused.getOrDefault(session, 0L)) {
            return new Refusal(Code.UNAVAILABLE, "step " + next + " was unavailable, so send again from there")
                    .withNextStep(next);
        }
        return refusal;
    }
}
