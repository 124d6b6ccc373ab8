package dev.hoist.service.session;

import dev.hoist.service.errors.Code;
import dev.hoist.service.errors.Failures;
import dev.hoist.service.errors.Refusal;
import java.util.Collections;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * The ids that have work or a filter in this process, and the ways to hand one of them a job. Where a method takes a
 * lane, that is for a session that is not durable; for any other the work runs in the store's. Thread-safe.
 */
final class SessionRegistry {
    private final Map<String, Session> sessions = new ConcurrentHashMap<>();
    private final BiFunction<String, SessionRegistry, Session> newSession;

    SessionRegistry(BiFunction<String, SessionRegistry, Session> newSession) {
        this.newSession = newSession;
    }

    /** A view that follows later changes. */
    Map<String, Session> byId() {
        return Collections.unmodifiableMap(sessions);
    }

    @Nullable
    LiveSession peek(String id) {
        Session session = sessions.get(id);
        return session == null ? null : session.peek();
    }

    boolean inMemory(String id) {
        return peek(id) != null;
    }

    /** Runs the server's own upkeep, after the session's earlier jobs. */
    <T> CompletableFuture<T> call(String id, Function<Session, T> work) {
        return call(id, Requester.UPKEEP, Lane.QUICK, work);
    }

    /** Runs the work after the session's earlier jobs. */
    <T> CompletableFuture<T> call(String id, Requester requester, Lane lane, Function<Session, T> work) {
        CompletableFuture<T> result = new CompletableFuture<>();
        post(id, session -> session.post(new CallJob<>(session, requester, lane, work, result)));
        return result;
    }

    /** Cancels the session's earlier jobs, and then runs the work. */
    <T> CompletableFuture<T> callCancelling(String id, Refusal cause, Function<Session, T> work) {
        CompletableFuture<T> result = new CompletableFuture<>();
        post(
                id,
                session -> session.postCancelling(
                        new CallJob<>(session, Requester.UPKEEP, Lane.QUICK, work, result), cause));
        return result;
    }

    /** Runs work that changes no existing session ahead of the ticks that wait. If a reset or a deletion cuts in, it follows that. */
    <T> CompletableFuture<T> read(String id, Requester requester, Lane lane, Function<Session, T> work) {
        CompletableFuture<T> result = new CompletableFuture<>();
        Function<Session, T> unlessCancelled = session -> {
            session.requireNotCancelled();
            return work.apply(session);
        };
        post(id, session -> session.postRead(new CallJob<>(session, requester, lane, unlessCancelled, result)));
        return result.exceptionallyCompose(error -> Failures.explain(error).code() == Code.CANCELLED
                ? read(id, requester, lane, work)
                : CompletableFuture.failedFuture(error));
    }

    /** {@code posting} hands the session its job, and returns whether it was taken. */
    void post(String id, Predicate<Session> posting) {
        Session session = sessions.get(id);
        // A session that retires just now takes no job, so another is made in its place.
        while (session == null || !posting.test(session)) {
            session = sessions.computeIfAbsent(id, absent -> newSession.apply(id, this));
        }
    }

    boolean remove(Session session) {
        return sessions.remove(session.id(), session);
    }
}
