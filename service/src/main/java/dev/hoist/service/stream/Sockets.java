package dev.hoist.service.stream;

import dev.hoist.service.errors.Code;
import dev.hoist.service.errors.Failures;
import dev.hoist.service.errors.Refusal;
import dev.hoist.service.limits.ServiceLimit;
import dev.hoist.service.limits.ServiceLimits;
import dev.hoist.service.metrics.Metrics;
import dev.hoist.service.session.SessionService;
import dev.hoist.service.session.TickDispatcher;
import io.netty.channel.Channel;
import io.vertx.core.Future;
import io.vertx.core.Vertx;
import io.vertx.core.http.HttpConnection;
import io.vertx.core.http.HttpServerRequest;
import io.vertx.core.net.impl.ConnectionBase;
import java.time.Duration;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** The open WebSockets of one server. Thread-safe. */
public final class Sockets {
    private static final String STOPPING = "the server is stopping";

    private final SessionService sessions;
    private final TickDispatcher dispatcher;
    private final ServiceLimits limits;
    private final Duration pingInterval;
    private final AtomicLong places = new AtomicLong();
    private final Map<SocketPeer, Open> open = new ConcurrentHashMap<>();
    private volatile boolean stopping;

    private record Open(SocketHandler handler, CompletableFuture<SocketPeer> closed) {}

    public Sockets(
            SessionService sessions,
            TickDispatcher dispatcher,
            ServiceLimits limits,
            Metrics metrics,
            Duration pingInterval) {
        this.sessions = sessions;
        this.dispatcher = dispatcher;
        this.limits = limits;
        this.pingInterval = pingInterval;
        metrics.gauge("hoist.sockets", "Open WebSockets", open::size);
    }

    /** Upgrades the request to a stream of ticks: for one session, or for any if that is null. */
    public Future<?> stream(HttpServerRequest request, @Nullable String session) {
        return upgrade(request, peer -> new TickPump(peer, dispatcher, session));
    }

    @SuppressWarnings("FutureReturnValueIgnored") // Both outcomes are handled.
    public Future<?> watch(HttpServerRequest request, String session) {
        return upgrade(request, peer -> {
            CompletableFuture<WatchFeed> closed = new CompletableFuture<>();
            WatchFeed feed = new WatchFeed(peer, closed::complete);
            sessions.watch(session, feed, closed).whenComplete((done, error) -> {
                if (error != null) {
                    peer.execute(() -> peer.close(
                            (short) 1011, Failures.explain(error).code().id()));
                }
            });
            return feed;
        });
    }

    private Future<?> upgrade(HttpServerRequest request, Function<Peer, SocketHandler> purpose) {
        if (places.incrementAndGet() > limits.get(ServiceLimit.SOCKETS)) {
            places.decrementAndGet();
            return Future.failedFuture(limits.exceeded(ServiceLimit.SOCKETS, "too many sockets are open"));
        }
        return request.toWebSocket()
                .recover(error -> {
                    places.decrementAndGet();
                    return Future.failedFuture(new Refusal(Code.BAD_REQUEST, "the WebSocket handshake is malformed"));
                })
                .onSuccess(socket -> {
                    SocketPeer peer = new SocketPeer(
                            socket,
                            channelOf(request.connection()),
                            Vertx.currentContext(),
                            limits,
                            dispatcher.newConnectionBudget());
                    Open entry = new Open(purpose.apply(peer), new CompletableFuture<>());
                    open.put(peer, entry);
                    peer.start(entry.handler(), pingInterval, () -> {
                        open.remove(peer);
                        places.decrementAndGet();
                        entry.closed().complete(peer);
                    });
                    if (stopping) {
                        dismiss(peer, entry);
                    }
                });
    }

    /** The Netty channel under a connection, which stays the same when that becomes a WebSocket. */
    public static Channel channelOf(HttpConnection connection) {
        return ((ConnectionBase) connection).channel();
    }

    /** Each socket answers the ticks in hand and closes with code 1001. The future completes when all have. */
    public CompletableFuture<?> stop() {
        stopping = true;
        open.forEach(Sockets::dismiss);
        return allClosed();
    }

    /** Closes the sockets that are still open with code 1001, whatever they have in hand. */
    public CompletableFuture<?> closeNow() {
        open.keySet()
                .forEach(peer -> peer.execute(() -> {
                    peer.close(Peer.GOING_AWAY, STOPPING);
                    // Closing with unread bytes resets the connection, and the peer may then never see the code.
                    peer.discardInput();
                }));
        return allClosed();
    }

    private CompletableFuture<?> allClosed() {
        return CompletableFuture.allOf(open.values().stream().map(Open::closed).toArray(CompletableFuture<?>[]::new));
    }

    private static void dismiss(SocketPeer peer, Open entry) {
        peer.execute(() -> entry.handler().finish(Peer.GOING_AWAY, STOPPING));
    }
}
