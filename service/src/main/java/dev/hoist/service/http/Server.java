package dev.hoist.service.http;

import dev.hoist.service.catalog.Catalog;
import dev.hoist.service.cluster.Cluster;
import dev.hoist.service.cluster.ClusterOptions;
import dev.hoist.service.console.DraftInspector;
import dev.hoist.service.errors.Code;
import dev.hoist.service.errors.Failures;
import dev.hoist.service.errors.Refusal;
import dev.hoist.service.limits.BufferBudget;
import dev.hoist.service.limits.ServiceLimit;
import dev.hoist.service.limits.ServiceLimits;
import dev.hoist.service.loops.EventLoops;
import dev.hoist.service.messages.ErrorJson;
import dev.hoist.service.metrics.Metrics;
import dev.hoist.service.series.SeriesRunner;
import dev.hoist.service.session.Lane;
import dev.hoist.service.session.Ownership;
import dev.hoist.service.session.SessionService;
import dev.hoist.service.session.Sessions;
import dev.hoist.service.session.ShutdownSnapshots;
import dev.hoist.service.session.TickDispatcher;
import dev.hoist.service.session.Workers;
import dev.hoist.service.store.Store;
import dev.hoist.service.stream.Sockets;
import io.vertx.core.Deployable;
import io.vertx.core.DeploymentOptions;
import io.vertx.core.Future;
import io.vertx.core.Vertx;
import io.vertx.core.http.HttpServer;
import io.vertx.core.http.HttpServerOptions;
import io.vertx.core.net.PemKeyCertOptions;
import java.time.Duration;
import java.time.InstantSource;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Executor;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.function.Supplier;
import java.util.logging.Logger;
import org.jspecify.annotations.Nullable;

/** A running server. It uses the store and the metrics that it is given, and leaves their closing to its caller. */
public final class Server implements AutoCloseable {
    private static final Logger LOG = Logger.getLogger(Server.class.getName());
    private static final int CORES = Runtime.getRuntime().availableProcessors();
    /** How long a stop lets work go on before it cancels it, so that ordinary ticks are still answered. */
    private static final Duration WORK_GRACE = Duration.ofMillis(300);

    private static final Duration STOP_GRACE = Duration.ofSeconds(20);
    /** Like the grace, these count from the start of the stop. They leave it under the usual 30 seconds before a kill. */
    private static final Duration SNAPSHOTS_DEADLINE = Duration.ofSeconds(25);

    private static final Duration RESIGN_DEADLINE = Duration.ofSeconds(15);

    /** How long a socket that overran the grace gets to take its close code. */
    private static final Duration LAST_WORDS = Duration.ofSeconds(1);

    private static final long LABEL_REVIEW_SECONDS = 5;
    private static final int IDLE_CONNECTION_SECONDS = 600;

    private final Vertx vertx = Vertx.vertx(EventLoops.options(CORES));
    private final Workers workers = new Workers();
    private final ScheduledExecutorService timer = Executors.newSingleThreadScheduledExecutor(task -> {
        Thread thread = new Thread(task, "hoist-housekeeping");
        thread.setDaemon(true);
        return thread;
    });
    private final List<HttpServer> listeners = new CopyOnWriteArrayList<>();
    private final @Nullable Cluster cluster;
    private final ShutdownSnapshots snapshots;
    private final SessionService sessions;
    private final SeriesRunner series;
    private final Sockets sockets;
    private final BaseRoutes baseRoutes;
    private final ApiRoutes routes;

    private Server(ServerOptions options, Store store, Metrics metrics, @Nullable Cluster cluster) {
        this.cluster = cluster;
        Executor quick = workers.in(Lane.QUICK);
        quick.execute(ErrorJson::warmUp);
        ServiceLimits limits = options.limits();
        Catalog catalog = new Catalog(store, options.models(), limits, metrics);
        Ownership ownership = cluster == null ? Ownership.ALL : cluster.ownership();
        Sessions local = new Sessions(store, ownership, catalog, limits, metrics, workers, InstantSource.system());
        snapshots = local.shutdownSnapshots();
        BufferBudget buffers = new BufferBudget(limits, metrics);
        sessions = cluster == null ? local : cluster.serve(local, buffers);
        TickDispatcher dispatcher = new TickDispatcher(sessions, buffers, quick, limits, metrics);
        sockets = new Sockets(sessions, dispatcher, limits, metrics, options.pingInterval());
        baseRoutes = new BaseRoutes(options, store, metrics, quick);
        series = new SeriesRunner(catalog, local, limits, metrics);
        routes = new ApiRoutes(
                catalog,
                sessions,
                dispatcher,
                sockets,
                workers,
                new Bodies(limits, dispatcher),
                new DraftInspector(catalog, limits),
                series);
        vertx.setPeriodic(1000, id -> baseRoutes.dropSilentConnections());
        var unused = timer.scheduleWithFixedDelay(local.sweeper(options.idle()), 1, 1, TimeUnit.SECONDS);
        var unusedToo = timer.scheduleWithFixedDelay(
                () -> reviewLabels(catalog), LABEL_REVIEW_SECONDS, LABEL_REVIEW_SECONDS, TimeUnit.SECONDS);
    }

    private static void reviewLabels(Catalog catalog) {
        try {
            catalog.reviewLabels();
        } catch (RuntimeException | VirtualMachineError e) {
            // The store reports its own trouble, and the labels can wait for the next review.
            LOG.fine("the labels could not be reviewed: " + Failures.explain(e).getMessage());
        }
    }

    /** Returns once the server is listening. */
    public static Server start(ServerOptions options, Store store, Metrics metrics) {
        ClusterOptions peers = options.cluster();
        Cluster cluster =
                peers == null ? null : Cluster.bind(peers, store.identity().orElseThrow(), metrics);
        Server server = new Server(options, store, metrics, cluster);
        // A negative port makes Vert.x choose one free port for all the event loops.
        int port = options.port() == 0 ? -1 : options.port();
        Supplier<Deployable> listener = () -> context -> server.baseRoutes
                .attach(server.vertx, server.vertx.createHttpServer(httpOptions(options)), server.routes)
                .listen(port, options.host())
                .onSuccess(server.listeners::add);
        try {
            if (cluster != null) {
                cluster.join();
            }
            server.vertx
                    .deployVerticle(listener, new DeploymentOptions().setInstances(CORES))
                    .toCompletionStage()
                    .toCompletableFuture()
                    .join();
        } catch (Refusal refusal) {
            server.close();
            throw refusal;
        } catch (CompletionException e) {
            server.close();
            Throwable cause = Objects.requireNonNullElse(e.getCause(), e);
            String advice = cause instanceof java.net.BindException || options.tls() == null
                    ? "choose another address with --port or --host"
                    : "check --tls-cert and --tls-key";
            throw new Refusal(
                    Code.UNAVAILABLE,
                    "cannot listen on " + options.host() + ":" + options.port() + ": " + cause.getMessage() + "; "
                            + advice);
        }
        return server;
    }

    private static HttpServerOptions httpOptions(ServerOptions options) {
        int messageBytes = (int) Math.min(options.limits().get(ServiceLimit.MESSAGE_BYTES), Integer.MAX_VALUE);
        HttpServerOptions http = new HttpServerOptions()
                .setHttp2ClearTextEnabled(false)
                .setIdleTimeout(IDLE_CONNECTION_SECONDS)
                .setMaxWebSocketFrameSize(messageBytes)
                .setMaxWebSocketMessageSize(messageBytes)
                .setWebSocketSubProtocols(List.of(AccessPolicy.SUBPROTOCOL))
                // A compressed message could pass the limit on its size only once it is unpacked.
                .setPerFrameWebSocketCompressionSupported(false)
                .setPerMessageWebSocketCompressionSupported(false);
        ServerOptions.Tls tls = options.tls();
        if (tls != null) {
            http.setSsl(true)
                    .setKeyCertOptions(new PemKeyCertOptions()
                            .setCertPath(tls.certificate().toString())
                            .setKeyPath(tls.key().toString()));
        }
        return http;
    }

    public int port() {
        return listeners.get(0).actualPort();
    }

    /**
     * Takes no more requests, cancels the work that does not end at once, closes the sockets with code 1001, saves
     * snapshots, and leaves any cluster.
     */
    @Override
    public void close() {
        close(STOP_GRACE);
    }

    void close(Duration grace) {
        long start = System.nanoTime();
        long deadline = start + grace.toNanos();
        baseRoutes.stop();
        timer.shutdown();
        CompletableFuture<Boolean> graceOver =
                new CompletableFuture<Boolean>().completeOnTimeout(true, WORK_GRACE.toNanos(), TimeUnit.NANOSECONDS);
        CompletableFuture<?> cancelled =
                graceOver.thenRun(series::cancelForStop).thenRun(sessions::cancelForStop);
        boolean inTime = await(sockets.stop(), deadline);
        if (!inTime) {
            // Left to itself, Vert.x would close them with 1000, which tells a client that all went well.
            await(sockets.closeNow(), System.nanoTime() + LAST_WORDS.toNanos());
        }
        Duration left = Duration.ofNanos(Math.max(0, deadline - System.nanoTime()));
        inTime &= await(
                Future.join(listeners.stream()
                                .map(listener -> listener.shutdown(left))
                                .toList())
                        .toCompletionStage(),
                deadline);
        if (!inTime || System.nanoTime() - deadline >= 0) {
            LOG.warning("some connections did not finish within " + grace.toSeconds()
                    + " seconds of the stop, and were closed without their last replies");
        }
        // Work outlives a client that has hung up, and the loads for the snapshots must not be cancelled with it.
        graceOver.complete(true);
        await(cancelled, deadline);
        // A server that failed to start has answered nothing, and should leave the store as it found it.
        if (!listeners.isEmpty()) {
            saveSnapshots(start);
        }
        if (cluster != null) {
            cluster.close();
        }
        EventLoops.close(vertx);
        workers.close();
    }

    private void saveSnapshots(long startNanos) {
        long deadline = startNanos + SNAPSHOTS_DEADLINE.toNanos();
        if (cluster == null) {
            snapshots.saveThoseInMemory(deadline);
            snapshots.saveThoseInStore(deadline);
        } else {
            // Other nodes still send ticks here. The slow part comes first, while those can go on being answered.
            snapshots.saveThoseInStore(startNanos + RESIGN_DEADLINE.toNanos());
            cluster.resign();
            sessions.cancelForStop();
            snapshots.saveThoseInMemory(deadline);
        }
    }

    /** Returns whether the work was done in time. */
    private static boolean await(CompletionStage<?> work, long deadlineNanos) {
        try {
            work.toCompletableFuture().get(deadlineNanos - System.nanoTime(), TimeUnit.NANOSECONDS);
            return true;
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            return false;
        } catch (ExecutionException | TimeoutException e) {
            return false;
        }
    }
}
