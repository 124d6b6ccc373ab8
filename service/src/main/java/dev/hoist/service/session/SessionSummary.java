package dev.hoist.service.session;

import com.fasterxml.jackson.annotation.JsonInclude;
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
     * @param damaged the sessions on this page whose settings cannot be read
     */
    public record Page(
            List<SessionSummary> sessions,
            @Nullable String next,
            @JsonInclude(JsonInclude.Include.NON_EMPTY) List<Damaged> damaged) {}

    public record Damaged(String id, String message) {}

    static SessionSummary of(SessionHead head, SessionSettings settings) {
        return new SessionSummary(head.id(), settings, head.epoch(), head.step(), head.totalLogLikelihood());
    }
}
