package dev.hoist.service.session;

import com.fasterxml.jackson.annotation.JsonUnwrapped;
import dev.hoist.service.store.SessionHead;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A session as the list of sessions shows it. Making one loads no filter. */
public record SessionSummary(
        String id, @JsonUnwrapped SessionSettings settings, long epoch, long step, double totalLogLikelihood) {
    /**
     * One page of the list.
     *
     * @param next the id after which the next page begins, or null if this is the last
     */
    public record Page(
            List<SessionSummary> sessions, @Nullable String next) {}

    static SessionSummary of(SessionHead head) {
        return new SessionSummary(
                head.id(),
                SessionSettings.parse(head.settings()),
                head.epoch(),
                head.step(),
                head.totalLogLikelihood());
    }
}
