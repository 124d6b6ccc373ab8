package dev.hoist.service.session;

import dev.hoist.service.errors.Refusal;
import dev.hoist.service.store.SessionHead;
import dev.hoist.service.store.Store;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.NavigableMap;
import java.util.Set;
import java.util.TreeMap;

/** Makes the pages of the list of sessions. Thread-safe. */
final class SessionLister {
    private final Store store;
    private final SessionCounter counter;
    private final SessionLoader loader;

    SessionLister(Store store, SessionCounter counter, SessionLoader loader) {
        this.loader = loader;
        this.store = store;
        this.counter = counter;
    }

    /** It blocks. {@code elsewhere} has the {@link #transients} of other nodes. */
    SessionSummary.Page page(String afterId, int limit, List<SessionHead> elsewhere) {
        NavigableMap<String, SessionHead> heads = new TreeMap<>();
        store.list(afterId, limit + 1).forEach(head -> heads.put(head.id(), head));
        Set<SessionHead> inMemory = new HashSet<>(elsewhere);
        inMemory.addAll(transients(afterId, limit));
        inMemory.forEach(head -> heads.put(head.id(), head));
        List<SessionHead> page = heads.values().stream().limit(limit).toList();
        List<SessionSummary> sound = new ArrayList<>();
        List<SessionSummary.Damaged> damaged = new ArrayList<>();
        for (SessionHead head : page) {
            try {
                sound.add(SessionSummary.of(
                        head,
                        inMemory.contains(head) ? SessionSettings.parse(head.settings()) : loader.settingsOf(head)));
            } catch (Refusal damage) {
                damaged.add(new SessionSummary.Damaged(head.id(), damage.getMessage()));
            }
        }
        return new SessionSummary.Page(
                sound, heads.size() > limit ? page.get(limit - 1).id() : null, damaged);
    }

    /** The sessions that are not durable: enough for a page, and one more to tell whether another follows. */
    List<SessionHead> transients(String afterId, int limit) {
        return counter.transients().tailMap(afterId, false).values().stream()
                .limit(limit + 1L)
                .map(LiveSession::head)
                .toList();
    }
}
