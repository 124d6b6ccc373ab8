package dev.hoist.service.session;

import dev.hoist.service.store.StoredTick;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;

/** Who watches which session. Thread-safe. */
public final class Watchers {
    private final Map<String, List<Watcher>> bySession = new ConcurrentHashMap<>();

    /** Its methods run on the producer's thread, so they must return at once. */
    public interface Watcher {
        void posterior(StoredTick tick);

        void sessionDeleted();
    }

    void add(String session, Watcher watcher) {
        bySession.compute(session, (id, old) -> {
            List<Watcher> watchers = old == null ? new CopyOnWriteArrayList<>() : old;
            watchers.add(watcher);
            return watchers;
        });
    }

    void remove(String session, Watcher watcher) {
        bySession.computeIfPresent(
                session, (id, watchers) -> watchers.remove(watcher) && watchers.isEmpty() ? null : watchers);
    }

    void publish(String session, StoredTick tick) {
        for (Watcher watcher : bySession.getOrDefault(session, List.of())) {
            watcher.posterior(tick);
        }
    }

    void deleted(String session) {
        bySession.getOrDefault(session, List.of()).forEach(Watcher::sessionDeleted);
    }
}
