package dev.hoist.service.session;

import dev.hoist.MemoryBudget;
import dev.hoist.service.catalog.Catalog;
import dev.hoist.service.errors.Code;
import dev.hoist.service.errors.Refusal;
import dev.hoist.service.limits.ServiceLimit;
import dev.hoist.service.limits.ServiceLimits;
import dev.hoist.service.metrics.Metrics;
import dev.hoist.service.session.SessionOperation.Answer;
import dev.hoist.service.store.SessionHead;
import dev.hoist.service.store.Store;
import dev.hoist.service.store.StoredTick;
import java.time.Duration;
import java.time.InstantSource;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.function.Predicate;

/** The sessions that this process holds, and the way in which each kind of request joins its session's queue. */
public final class Sessions implements SessionService {
    /** How long a session that moves to another node may go on with the work that it has in hand. */
    private static final long MOVE_GRACE_MILLIS = 500;

    /** Its code is the one on which clients send a tick again, as they should after a stop. */
    private final Refusal stopping =
            new Refusal(Code.UNAVAILABLE, "the server is stopping, so this was cancelled and changed nothing");

    private final Store store;
    private final Ownership ownership;
    private final Catalog catalog;
    private final ServiceLimits limits;
    private final Workers workers;
    private final InstantSource clock;
    private final MemoryBudget memory;
    private final SessionCounter counter;
    private final Watchers watchers = new Watchers();
    private final Requester ownClients = new Requester();
    private final SessionRegistry registry;
    private final OperationHandlers operations;
    private final SessionReader reader;
    private final SessionLister lister;

    public Sessions(
            Store store,
            Ownership ownership,
            Catalog catalog,
            ServiceLimits limits,
            Metrics metrics,
            Workers workers,
            InstantSource clock) {
        this.store = store;
        this.ownership = ownership;
        this.catalog = catalog;
        this.limits = limits;
        this.workers = workers;
        this.clock = clock;
        this.memory = new MemoryBudget(limits.get(ServiceLimit.MEMORY_BYTES));
        this.counter = new SessionCounter(limits, store.sessionCount());
        LiveSessionFactory factory = new LiveSessionFactory(store, catalog, counter, watchers, limits, metrics, clock);
        SessionLoader loader = new SessionLoader(catalog, memory, counter, factory);
        this.registry = new SessionRegistry(
                (id, all) -> new Session(id, all, workers, store, ownership, counter, watchers, loader));
        this.operations = new OperationHandlers(catalog, memory, factory, loader);
        this.reader = new SessionReader(registry, store, ownership, workers);
        this.lister = new SessionLister(store, counter, loader);
        metrics.gauge("hoist.sessions", "Sessions, in memory or not", counter::sessions);
        metrics.gauge("hoist.live.sessions", "Sessions in memory", counter::live);
        metrics.gauge(
                "hoist.particle.memory.bytes", "Memory that the particles of all sessions take", memory::usedBytes);
    }

    @Override
    public void submit(String id, List<TickCall> calls) {
        submit(id, calls, ownClients);
    }

    public void submit(String id, List<TickCall> calls, Requester requester) {
        registry.post(id, session -> session.post(new TickJob(session, calls, requester)));
    }

    @Override
    public CompletableFuture<Answer> perform(SessionOperation operation, String id, byte[] body) {
        return perform(operation, id, body, ownClients);
    }

    public CompletableFuture<Answer> perform(SessionOperation operation, String id, byte[] body, Requester requester) {
        return switch (operation) {
            case FIND -> reader.find(id);
            case DESCRIBE -> reader.describe(id, requester);
            case MODEL -> reader.model(id, requester);
            case STATE -> registry.read(id, requester, Lane.COMPUTE, OperationHandlers::state);
            case EXPORT -> registry.read(id, requester, Lane.COMPUTE, OperationHandlers::export);
            case CREATE -> registry.read(id, requester, Lane.QUICK, session -> operations.create(session, body));
            case RESTORE -> registry.call(id, requester, Lane.STORE, session -> operations.restore(session, body));
            case RESET -> registry.callCancelling(id, cancelledBy("reset"), operations::reset);
            case DELETE -> registry.callCancelling(id, cancelledBy("deleted"), OperationHandlers::delete);
            case FORECAST -> {
                CompletableFuture<Answer> result = new CompletableFuture<>();
                registry.post(id, session -> session.post(new ForecastJob(session, requester, limits, body, result)));
                yield result;
            }
        };
    }

    private static Refusal cancelledBy(String change) {
        return new Refusal(
                Code.CANCELLED, "the session is being " + change + ", so this was cancelled and changed nothing");
    }

    @Override
    public CompletableFuture<SessionSummary.Page> list(String afterId, int limit) {
        return list(afterId, limit, List.of());
    }

    /** The same, with the {@link #transients} of other nodes. */
    public CompletableFuture<SessionSummary.Page> list(String afterId, int limit, List<SessionHead> elsewhere) {
        return CompletableFuture.supplyAsync(() -> lister.page(afterId, limit, elsewhere), workers.in(Lane.STORE));
    }

    /** The sessions that are not durable: enough for a page, and one more to tell whether another follows. */
    public List<SessionHead> transients(String afterId, int limit) {
        return lister.transients(afterId, limit);
    }

    /** Each of these sessions leaves memory, once the work that it has in hand is done or, after a moment, cancelled. */
    public void giveUp(Predicate<String> ids) {
        Map<Session, CompletableFuture<?>> leaving = new HashMap<>();
        registry.byId().forEach((id, held) -> {
            if (ids.test(id)) {
                leaving.put(held, registry.call(id, session -> {
                    session.giveUp();
                    return id;
                }));
            }
        });
        workers.after(
                MOVE_GRACE_MILLIS,
                () -> leaving.forEach((session, left) -> {
                    if (!left.isDone()) {
                        session.cancel(job -> true, Ownership.moving(session.id()));
                    }
                }));
    }

    @Override
    public void cancelForStop() {
        ownClients.withdraw(stopping);
        registry.byId().values().forEach(session -> session.cancel(job -> true, stopping));
    }

    /** Cancels the work of a node that is stopping, and any more that comes from it. */
    public void withdraw(Requester node) {
        node.withdraw(stopping);
        workers.in(Lane.QUICK)
                .execute(() -> registry.byId()
                        .values()
                        .forEach(
                                session -> session.cancel(job -> job.requester().equals(node), stopping)));
    }

    @Override
    public CompletableFuture<?> watch(String id, Watchers.Watcher watcher, CompletableFuture<?> end) {
        return registry.read(id, ownClients, Lane.QUICK, session -> {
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
        return new IdleSessionSweeper(registry, store, ownership, counter, memory, catalog, clock, idle);
    }

    public ShutdownSnapshots shutdownSnapshots() {
        return new ShutdownSnapshots(registry, store, ownership, workers.in(Lane.STORE));
    }

    /** The budget of the limit {@code memory_bytes}. */
    public MemoryBudget memory() {
        return memory;
    }

    /** The answer for what other work threw. If {@link #memory} was full, idle sessions will make room. */
    public Refusal explain(Throwable thrown) {
        return counter.explain(thrown);
    }

    SessionRegistry registry() {
        return registry;
    }
}
