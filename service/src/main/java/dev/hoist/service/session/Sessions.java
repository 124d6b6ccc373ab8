package dev.hoist.service.session;

import dev.hoist.MemoryBudget;
import dev.hoist.service.catalog.Catalog;
import dev.hoist.service.json.Json;
import dev.hoist.service.limits.ServiceLimit;
import dev.hoist.service.limits.ServiceLimits;
import dev.hoist.service.metrics.Metrics;
import dev.hoist.service.store.SessionHead;
import dev.hoist.service.store.Store;
import dev.hoist.service.store.StoredTick;
import java.time.InstantSource;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Executor;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.Stream;

/** The sessions that this process holds. Each request joins its session's queue, behind the ticks that came before. */
public final class Sessions implements SessionService {
    private final SessionContext context;
    private final Map<String, Session> registry = new ConcurrentHashMap<>();

    public Sessions(
            Store store,
            Ownership ownership,
            Catalog catalog,
            ServiceLimits limits,
            Metrics metrics,
            Executor workers,
            InstantSource clock) {
        MemoryBudget memory = new MemoryBudget(limits.get(ServiceLimit.MEMORY_BYTES));
        SessionCounter counter = new SessionCounter(limits, store.sessionCount());
        this.context = new SessionContext(
                store, ownership, catalog, limits, metrics, workers, clock, memory, counter, new Watchers());
        metrics.gauge("hoist.sessions", "Sessions, in memory or not", counter::sessions);
        metrics.gauge("hoist.live.sessions", "Sessions in memory", counter::live);
        metrics.gauge(
                "hoist.particle.memory.bytes", "Memory that the particles of all sessions take", memory::usedBytes);
    }

    @Override
    public void submit(String id, List<TickCall> calls) {
        post(id, session -> new TickJob(session, calls));
    }

    @Override
    public CompletableFuture<SessionOperation.Answer> perform(SessionOperation operation, String id, byte[] body) {
        Session known = registry.get(id);
        if (operation == SessionOperation.FIND && known != null && known.peek() != null) {
            return CompletableFuture.completedFuture(OperationHandlers.NOTHING);
        }
        return call(id, session -> OperationHandlers.perform(operation, context, session, body));
    }

    @Override
    public CompletableFuture<Object> list(String afterId, int limit) {
        return list(afterId, limit, List.of());
    }

    /** The same, with the {@link #transients} of other nodes. */
    public CompletableFuture<Object> list(String afterId, int limit, List<SessionHead> elsewhere) {
        return CompletableFuture.supplyAsync(
                () -> {
                    NavigableMap<String, SessionHead> heads = new TreeMap<>();
                    Stream.of(context.store().list(afterId, limit + 1), elsewhere, transients(afterId, limit))
                            .flatMap(List::stream)
                            .forEach(head -> heads.put(head.id(), head));
                    List<SessionHead> page =
                            heads.values().stream().limit(limit).toList();
                    String next = heads.size() > limit ? page.get(limit - 1).id() : null;
                    return Json.object(
                            "sessions",
                            page.stream().map(OperationHandlers::summary).toList(),
                            "next",
                            next);
                },
                context.workers());
    }

    /** The sessions that are not durable: enough for a page, and one more to tell whether another follows. */
    public List<SessionHead> transients(String afterId, int limit) {
        return context.counter().transients().tailMap(afterId, false).values().stream()
                .limit(limit + 1L)
                .map(LiveSession::head)
                .toList();
    }

    /** Each of these sessions leaves memory, once the work that it has in hand is done. */
    public void giveUp(Predicate<String> ids) {
        for (String id : registry.keySet()) {
            if (ids.test(id)) {
                var unused = call(id, session -> {
                    session.giveUp();
                    return id;
                });
            }
        }
    }

    @Override
    public CompletableFuture<?> watch(String id, Watchers.Watcher watcher, CompletableFuture<?> end) {
        return call(id, session -> {
            StoredTick last = session.settled().last();
            if (last != null) {
                watcher.posterior(last);
            }
            context.watchers().add(id, watcher);
            var unused = end.thenRun(() -> context.watchers().remove(id, watcher));
            return id;
        });
    }

    SessionContext context() {
        return context;
    }

    Map<String, Session> registry() {
        return registry;
    }

    /** Runs the work on a worker, in the session's turn. */
    <T> CompletableFuture<T> call(String id, Function<Session, T> work) {
        CompletableFuture<T> result = new CompletableFuture<>();
        post(id, session -> (mayBlock, deadline) -> {
            if (mayBlock) {
                try {
                    result.complete(work.apply(session));
                } catch (RuntimeException | VirtualMachineError e) {
                    result.completeExceptionally(context.explain(e));
                }
            }
            return mayBlock;
        });
        return result;
    }

    private void post(String id, Function<Session, Mailbox.Job> job) {
        Session session = registry.get(id);
        while (session == null || !session.post(job.apply(session))) {
            session = registry.computeIfAbsent(id, absent -> new Session(context, id, registry));
        }
    }
}
