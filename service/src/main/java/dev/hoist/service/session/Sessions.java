package dev.hoist.service.session;

import dev.hoist.MemoryBudget;
import dev.hoist.service.catalog.Catalog;
import dev.hoist.service.limits.ServiceLimit;
import dev.hoist.service.limits.ServiceLimits;
import dev.hoist.service.metrics.Metrics;
import dev.hoist.service.store.SessionHead;
import dev.hoist.service.store.Store;
import dev.hoist.service.store.StoredTick;
import java.time.Duration;
import java.time.InstantSource;
import java.util.List;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.function.Predicate;
import java.util.stream.Stream;

/** The sessions that this process holds. Each request joins its session's queue, behind the ticks that came before. */
public final class Sessions implements SessionService {
    private final Store store;
    private final Ownership ownership;
    private final Executor workers;
    private final InstantSource clock;
    private final MemoryBudget memory;
    private final SessionCounter counter;
    private final Watchers watchers = new Watchers();
    private final SessionRegistry registry;
    private final OperationHandlers operations;

    public Sessions(
            Store store,
            Ownership ownership,
            Catalog catalog,
            ServiceLimits limits,
            Metrics metrics,
            Executor workers,
            InstantSource clock) {
        this.store = store;
        this.ownership = ownership;
        this.workers = workers;
        this.clock = clock;
        this.memory = new MemoryBudget(limits.get(ServiceLimit.MEMORY_BYTES));
        this.counter = new SessionCounter(limits, store.sessionCount());
        LiveSessionFactory factory = new LiveSessionFactory(store, counter, watchers, metrics, clock);
        SessionLoader loader = new SessionLoader(catalog, memory, counter, factory);
        this.registry = new SessionRegistry(
                (id, all) -> new Session(id, all, workers, store, ownership, counter, watchers, loader), counter);
        this.operations = new OperationHandlers(catalog, memory, limits, factory);
        metrics.gauge("hoist.sessions", "Sessions, in memory or not", counter::sessions);
        metrics.gauge("hoist.live.sessions", "Sessions in memory", counter::live);
        metrics.gauge(
                "hoist.particle.memory.bytes", "Memory that the particles of all sessions take", memory::usedBytes);
    }

    @Override
    public void submit(String id, List<TickCall> calls) {
        registry.post(id, session -> new TickJob(session, calls));
    }

    @Override
    public CompletableFuture<SessionOperation.Answer> perform(SessionOperation operation, String id, byte[] body) {

        if (operation == SessionOperation.FIND && registry.inMemory(id)) {
            return CompletableFuture.completedFuture(OperationHandlers.NOTHING);
        }
        return registry.call(id, session -> operations.perform(operation, session, body));
    }

    @Override
    public CompletableFuture<SessionSummary.Page> list(String afterId, int limit) {
        return list(afterId, limit, List.of());
    }

    /** The same, with the {@link #transients} of other nodes. */
    public CompletableFuture<SessionSummary.Page> list(String afterId, int limit, List<SessionHead> elsewhere) {
        return CompletableFuture.supplyAsync(
                () -> {
                    NavigableMap<String, SessionHead> heads = new TreeMap<>();
                    Stream.of(store.list(afterId, limit + 1), elsewhere, transients(afterId, limit))
                            .flatMap(List::stream)
                            .forEach(head -> heads.put(head.id(), head));
                    List<SessionHead> page =
                            heads.values().stream().limit(limit).toList();
                    String next = heads.size() > limit ? page.get(limit - 1).id() : null;
                    return new SessionSummary.Page(
                            page.stream().map(SessionSummary::of).toList(), next);
                },
                workers);
    }

    /** The sessions that are not durable: enough for a page, and one more to tell whether another follows. */
    public List<SessionHead> transients(String afterId, int limit) {
        return counter.transients().tailMap(afterId, false).values().stream()
                .limit(limit + 1L)
                .map(LiveSession::head)
                .toList();
    }

    /** Each of these sessions leaves memory, once the work that it has in hand is done. */
    public void giveUp(Predicate<String> ids) {
        for (String id : registry.byId().keySet()) {
            if (ids.test(id)) {
                var unused = registry.call(id, session -> {
                    session.giveUp();
                    return id;
                });
            }
        }
    }

    @Override
    public CompletableFuture<?> watch(String id, Watchers.Watcher watcher, CompletableFuture<?> end) {
        return registry.call(id, session -> {
            StoredTick last = session.settled().last();
            if (last != null) {
                watcher.posterior(last);
            }
            watchers.add(id, watcher);
            var unused = end.thenRun(() -> watchers.remove(id, watcher));
            return id;
        });
    }

    /** The task that unloads durable sessions after this long without a tick, and deletes expired ones. */
    public IdleSessionSweeper sweeper(Duration idle) {
        return new IdleSessionSweeper(registry, store, ownership, counter, memory, clock, idle);
    }

    public ShutdownSnapshots shutdownSnapshots() {
        return new ShutdownSnapshots(registry, store, ownership, workers);
    }

    SessionRegistry registry() {
        return registry;
    }
}
