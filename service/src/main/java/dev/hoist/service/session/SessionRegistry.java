package dev.hoist.service.session;

import java.util.Collections;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.BiFunction;
import java.util.function.Function;

/** The ids that have work or a filter in this process, and the way to hand one of them a job. Thread-safe. */
final class SessionRegistry {
    private final Map<String, Session> sessions = new ConcurrentHashMap<>();
    private final BiFunction<String, SessionRegistry, Session> newSession;
    private final SessionCounter counter;

    SessionRegistry(BiFunction<String, SessionRegistry, Session> newSession, SessionCounter counter) {
        this.newSession = newSession;
        this.counter = counter;
    }

    /** A view that follows later changes. */
    Map<String, Session> byId() {
        return Collections.unmodifiableMap(sessions);
    }

    boolean inMemory(String id) {
        Session session = sessions.get(id);
        return session != null && session.peek() != null;
    }

    /** Runs the work on a worker, after the session's earlier jobs. */
    <T> CompletableFuture<T> call(String id, Function<Session, T> work) {
        CompletableFuture<T> result = new CompletableFuture<>();
        post(id, session -> (mayBlock, deadline) -> {
            if (mayBlock) {
                try {
                    result.complete(work.apply(session));
                } catch (RuntimeException | VirtualMachineError e) {
                    result.completeExceptionally(counter.explain(e));
                }
            }
            return mayBlock;
        });
        return result;
    }

    void post(String id, Function<Session, Mailbox.Job> job) {
        Session session = sessions.get(id);
        // A session that retires just now takes no job, so another is made in its place.
        while (session == null || !session.post(job.apply(session))) {
            session = sessions.computeIfAbsent(id, absent -> newSession.apply(id, this));
        }
    }

    boolean remove(Session session) {
        return sessions.remove(session.id(), session);
    }
}
