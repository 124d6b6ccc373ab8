package dev.hoist.service.session;

import dev.hoist.service.errors.Failures;
import java.util.concurrent.CompletableFuture;

/**
 * The sessions as routes and sockets see them, on whichever node they are. Nothing here blocks, and a future fails with
 * what {@link Failures#explain} can turn into an answer. Thread-safe.
 */
public interface SessionService extends TickSink {
    CompletableFuture<SessionOperation.Answer> perform(SessionOperation operation, String id, byte[] body);

    /** One page, in the order of the ids. It loads no session. */
    CompletableFuture<SessionSummary.Page> list(String afterId, int limit);

    /** The watcher gets the latest posterior at once, if there is one, and then each new one until the end. */
    CompletableFuture<?> watch(String id, Watchers.Watcher watcher, CompletableFuture<?> end);

    /** Cancels the ticks, forecasts and loads that this server has in hand, and those that its clients still ask for. */
    void cancelForStop();
}
