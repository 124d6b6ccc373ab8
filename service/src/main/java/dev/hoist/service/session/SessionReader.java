package dev.hoist.service.session;

import dev.hoist.service.messages.NamedModel;
import dev.hoist.service.session.SessionOperation.Answer;
import dev.hoist.service.store.Store;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;

/** Answers from what is committed, without waiting for the session's jobs, unless it must be loaded. Thread-safe. */
final class SessionReader {
    private final SessionRegistry registry;
    private final Store store;
    private final Ownership ownership;
    private final Workers workers;

    SessionReader(SessionRegistry registry, Store store, Ownership ownership, Workers workers) {
        this.registry = registry;
        this.store = store;
        this.ownership = ownership;
        this.workers = workers;
    }

    /** Fails if there is no such session. It never loads one. */
    CompletableFuture<Answer> find(String id) {
        if (registry.inMemory(id)) {
            return CompletableFuture.completedFuture(Answer.NOTHING);
        }
        return CompletableFuture.supplyAsync(
                () -> {
                    boolean found = store.head(id).isPresent() || registry.inMemory(id);
                    if (!ownership.owns(id)) {
                        throw Ownership.moving(id);
                    }
                    if (!found) {
                        throw Session.unknown(id);
                    }
                    return Answer.NOTHING;
                },
                workers.in(Lane.STORE));
    }

    CompletableFuture<Answer> describe(String id, Requester requester) {
        return read(id, requester, Lane.QUICK, live -> SessionDescription.answer(live, false));
    }

    /** The model as the session began with it, and the plan under the session's options. */
    CompletableFuture<Answer> model(String id, Requester requester) {
        return read(
                id,
                requester,
                Lane.COMPUTE,
                live -> Answer.json(NamedModel.of(
                        live.settings().model(),
                        live.filter().model(),
                        live.filter().options(),
                        null)));
    }

    /** The view may use only what any thread may read of a session. */
    private CompletableFuture<Answer> read(
            String id, Requester requester, Lane lane, Function<LiveSession, Answer> view) {
        return upToDate(id, requester).thenApplyAsync(view, workers.in(lane));
    }

    private CompletableFuture<LiveSession> upToDate(String id, Requester requester) {
        LiveSession live = registry.peek(id);
        if (live == null) {
            return settled(id, requester);
        }
        boolean shared = live.settings().durable() && store.shared();
        return CompletableFuture.supplyAsync(
                        () -> (!shared
                                        || store.head(id)
                                                .filter(live.commits()::wrote)
                                                .isPresent())
                                && live.commits().failure() == null
                                && ownership.owns(id),
                        workers.in(shared ? Lane.STORE : Lane.CALLER))
                .thenCompose(agrees -> agrees ? CompletableFuture.completedFuture(live) : settled(id, requester));
    }

    private CompletableFuture<LiveSession> settled(String id, Requester requester) {
        return registry.read(id, requester, Lane.QUICK, Session::settled);
    }
}
