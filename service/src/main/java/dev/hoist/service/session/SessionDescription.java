package dev.hoist.service.session;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.annotation.JsonRawValue;
import com.fasterxml.jackson.annotation.JsonUnwrapped;
import dev.hoist.Draw;
import dev.hoist.service.json.JsonRecords;
import dev.hoist.service.messages.PosteriorJson;
import dev.hoist.service.session.SessionOperation.Answer;
import dev.hoist.service.store.StoredTick;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A session as a client reads it.
 *
 * @param last the last posterior, which is JSON already; null at step 0
 */
record SessionDescription(
        @JsonUnwrapped SessionSummary summary,
        @JsonRawValue @Nullable String last,
        List<Draw> sampled) {
    /** Describes the session as it is committed. Any thread may call it. */
    static Answer answer(LiveSession session, boolean created) {
        CommitQueue.StreamPosition at = session.commits().committed();
        StoredTick last = at.last();
        String posterior = last == null
                ? null
                : new String(PosteriorJson.addressed(last.posterior(), last.tag(), null, false), UTF_8);
        SessionSummary summary = SessionSummary.of(session.head(at), session.settings());
        return new Answer(created, JsonRecords.bytes(new SessionDescription(summary, posterior, at.sampled())));
    }
}
