package dev.hoist.service.session;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import dev.hoist.service.catalog.Catalog;
import dev.hoist.service.limits.BufferBudget;
import dev.hoist.service.limits.ServiceLimits;
import dev.hoist.service.metrics.Metrics;
import dev.hoist.service.postgres.PostgresStore;
import dev.hoist.service.postgres.PostgresUrl;
import dev.hoist.service.postgres.ScratchDatabase;
import dev.hoist.service.store.Append;
import dev.hoist.service.store.SnapshotLag;
import dev.hoist.service.store.SqliteStore;
import dev.hoist.service.store.Store;
import dev.hoist.service.support.Eventually;
import dev.hoist.service.support.Examples;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Proxy;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Function;
import java.util.stream.Collectors;

/** Sessions on a real store, with a clock that the test moves and commits that it can hold up or fail. */
final class SessionFixture implements AutoCloseable {
    /** Few, so that a test can fill a pool. */
    static final int THREADS = 8;

    final AtomicLong nowMillis = new AtomicLong(1_000_000);
    final BlockingQueue<HeldAppend> held = new LinkedBlockingQueue<>();
    final Metrics metrics = new Metrics();
    final Store store;
    final Catalog catalog;
    final Sessions sessions;
    volatile boolean holding;
    volatile boolean owning = true;
    /** The calls that may block wait for it. */
    volatile CompletableFuture<?> thawed = CompletableFuture.completedFuture(true);

    private final Workers workers = new Workers(THREADS, 2 * THREADS);
    private final TickDispatcher dispatcher;

    record HeldAppend(Append append, CompletableFuture<Object> outcome) {}

    SessionFixture(Path folder, Map<String, Long> limitsByName) {
        this(metrics -> SqliteStore.open(folder, false, metrics), limitsByName);
    }

    SessionFixture(ScratchDatabase database) {
        this(metrics -> PostgresStore.open(PostgresUrl.parse(database.url(), null), metrics), Map.of());
    }

    private SessionFixture(Function<Metrics, Store> opening, Map<String, Long> limitsByName) {
        ServiceLimits limits = new ServiceLimits(limitsByName);
        store = opening.apply(metrics);
        Store gated = (Store) Proxy.newProxyInstance(
                getClass().getClassLoader(), new Class<?>[] {Store.class}, (proxy, method, arguments) -> {
                    if (holding && method.getName().equals("append")) {
                        HeldAppend append = new HeldAppend((Append) arguments[0], new CompletableFuture<>());
                        held.add(append);
                        return append.outcome();
                    }
                    if (!List.of("append", "shared", "healthy").contains(method.getName())) {
                        thawed.join();
                    }
                    try {
                        return method.invoke(store, arguments);
                    } catch (InvocationTargetException e) {
                        throw e.getCause();
                    }
                });
        catalog = new Catalog(gated, null, limits, metrics);
        sessions = new Sessions(
                gated, id -> owning, catalog, limits, metrics, workers, () -> Instant.ofEpochMilli(nowMillis.get()));
        dispatcher = new TickDispatcher(
                sessions, new BufferBudget(limits, metrics), workers.in(Lane.QUICK), limits, metrics);
    }

    /** Further settings start with a comma. */
    void create(String id, String source, String settings) {
        catalog.put(id, source);
        sessions.perform(
                        SessionOperation.CREATE,
                        id,
                        Examples.json("{'model':'" + id + "','id':'" + id + "'" + settings + "}")
                                .getBytes(UTF_8))
                .join();
    }

    CompletableFuture<JsonNode> send(String id, String frame) {
        return dispatcher
                .dispatch(frame.getBytes(UTF_8), id, dispatcher.newConnectionBudget())
                .thenCompose(FrameExchange::answered)
                .thenApply(exchange -> {
                    exchange.release();
                    return Examples.parse(new String(exchange.answer(), UTF_8));
                });
    }

    JsonNode ask(String id, String frame) {
        return send(id, frame).join();
    }

    CompletableFuture<SessionOperation.Answer> perform(SessionOperation operation, String id, String body) {
        return sessions.perform(operation, id, Examples.json(body).getBytes(UTF_8));
    }

    JsonNode describe(String id) {
        return Examples.parse(new String(
                sessions.perform(SessionOperation.DESCRIBE, id, new byte[0])
                        .join()
                        .body(),
                UTF_8));
    }

    /** Moves the clock on, and does the housekeeping of a server that unloads after a minute. */
    void pass(long seconds) {
        Eventually.holds(
                "the sessions are idle",
                () -> sessions.registry().byId().values().stream().noneMatch(Session::busy));
        nowMillis.addAndGet(1000 * seconds);
        sessions.sweeper(Duration.ofMinutes(1)).run();
    }

    /** What a server that stands alone does at a clean stop. */
    void saveSnapshots() {
        long deadline = System.nanoTime() + TimeUnit.MINUTES.toNanos(1);
        sessions.shutdownSnapshots().saveThoseInMemory(deadline);
        sessions.shutdownSnapshots().saveThoseInStore(deadline);
    }

    /** How many ticks loading each stored session would replay. */
    Map<String, Long> lags() {
        return store.snapshotLags(Long.MIN_VALUE, Integer.MAX_VALUE).stream()
                .collect(Collectors.toMap(SnapshotLag::id, SnapshotLag::ticks));
    }

    byte[] export(String id) {
        return sessions.perform(SessionOperation.EXPORT, id, new byte[0]).join().body();
    }

    double total(String id) {
        return describe(id).get("total_log_likelihood").doubleValue();
    }

    long live() {
        return gauge("hoist_live_sessions");
    }

    long gauge(String name) {
        return metrics.scrape()
                .lines()
                .filter(line -> line.startsWith(name + " "))
                .mapToLong(line -> (long) Double.parseDouble(line.substring(name.length())))
                .findFirst()
                .orElseThrow();
    }

    @Override
    public void close() {
        store.close();
        workers.close();
        metrics.close();
    }
}
