package dev.hoist.service.http;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.hoist.service.errors.Code;
import dev.hoist.service.errors.Failures;
import dev.hoist.service.errors.Refusal;
import dev.hoist.service.json.Json;
import dev.hoist.service.limits.ServiceLimit;
import dev.hoist.service.limits.ServiceLimits;
import dev.hoist.service.metrics.Metrics;
import dev.hoist.service.store.Store;
import dev.hoist.service.stream.Sockets;
import io.vertx.core.Vertx;
import io.vertx.core.http.HttpConnection;
import io.vertx.core.http.HttpMethod;
import io.vertx.core.http.HttpServer;
import io.vertx.core.http.HttpServerRequest;
import io.vertx.ext.web.Router;
import io.vertx.ext.web.RoutingContext;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Executor;
import java.util.concurrent.atomic.AtomicLong;

/** The routes around the API: the checks on every request, the probes, the static files and the fallback errors. */
final class BaseRoutes {
    private static final List<String> SPECS = List.of("openapi.yaml", "asyncapi.yaml");

    private final AccessPolicy access;
    private final ServiceLimits limits;
    private final Store store;
    private final Metrics metrics;
    private final Executor workers;
    private final Responses responses;
    private final AtomicLong connections = new AtomicLong();
    private final Set<HttpConnection> surplus = ConcurrentHashMap.newKeySet();
    private volatile boolean stopping;

    BaseRoutes(ServerOptions options, Store store, Metrics metrics, Executor workers) {
        this.access = options.access();
        this.limits = options.limits();
        this.store = store;
        this.metrics = metrics;
        this.workers = workers;
        this.responses = new Responses(metrics);
        metrics.gauge("hoist.connections", "Open connections, WebSockets included", connections::get);
    }

    HttpServer attach(Vertx vertx, HttpServer server, ApiRoutes routes) {
        Router router = Router.router(vertx);
        router.route().handler(this::checkSite);
        router.get("/healthz").method(HttpMethod.HEAD).handler(call -> sendStatus(call, "ok"));
        router.get("/readyz").method(HttpMethod.HEAD).handler(this::readiness);
        for (String spec : SPECS) {
            byte[] text = resource("/hoist/api-spec/" + spec);
            router.get("/" + spec).handler(call -> Responses.send(call.response(), 200, "application/yaml", text));
        }
        PageRoutes.addTo(router, workers);
        // Whatever is added below this line needs the token.
        router.route().handler(this::checkCaller);
        routes.addTo(router);
        router.get("/metrics").handler(this::scrape);
        router.route().failureHandler(call -> responses.refuse(call.request(), explain(call)));
        for (int status : new int[] {400, 404, 405}) {
            router.errorHandler(status, call -> responses.refuse(call.request(), unrouted(status, call.request())));
        }
        return server.connectionHandler(connection -> count(vertx, connection)).requestHandler(router);
    }

    void stop() {
        stopping = true;
    }

    /** A connection past the limit stays open for a second, so that its first request can be told the reason. */
    private void count(Vertx vertx, HttpConnection connection) {
        if (connections.incrementAndGet() > limits.get(ServiceLimit.CONNECTIONS)) {
            surplus.add(connection);
            vertx.setTimer(1000, id -> connection.close());
        }
        // Unlike the connection's close handler, the channel's outlasts an upgrade to a WebSocket.
        Sockets.channelOf(connection).closeFuture().addListener(closed -> {
            connections.decrementAndGet();
            surplus.remove(connection);
        });
    }

    private void checkSite(RoutingContext call) {
        HttpServerRequest request = call.request();
        if (surplus.contains(request.connection())) {
            call.response().putHeader("Connection", "close");
            throw limits.exceeded(ServiceLimit.CONNECTIONS, "too many connections are open");
        }
        access.checkSite(request.getHeader("Host"), request.getHeader("Origin"));
        call.next();
    }

    private void checkCaller(RoutingContext call) {
        HttpServerRequest request = call.request();
        access.checkToken(request.getHeader("Authorization"), request.headers().getAll("Sec-WebSocket-Protocol"));
        requireRunning();
        call.next();
    }

    private void readiness(RoutingContext call) {
        requireRunning();
        if (!store.healthy()) {
            throw new Refusal(Code.STORE_FAILED, "the store is not taking writes");
        }
        sendStatus(call, "ready");
    }

    private void requireRunning() {
        if (stopping) {
            throw new Refusal(Code.UNAVAILABLE, "the server is stopping");
        }
    }

    private void scrape(RoutingContext call) {
        Responses.onLoop(
                        call,
                        CompletableFuture.supplyAsync(() -> metrics.scrape().getBytes(UTF_8), workers))
                .onSuccess(
                        text -> Responses.send(call.response(), 200, "text/plain; version=0.0.4; charset=utf-8", text))
                .onFailure(call::fail);
    }

    private static void sendStatus(RoutingContext call, String status) {
        Responses.send(call.response(), 200, Responses.JSON, Json.bytes(Map.of("status", status)));
    }

    private static Refusal explain(RoutingContext call) {
        Throwable failure = call.failure();
        int status = call.statusCode();
        return failure == null || (status >= 400 && status < 500)
                ? unrouted(status, call.request())
                : Failures.explain(failure);
    }

    private static Refusal unrouted(int status, HttpServerRequest request) {
        String path = Refusal.quote(String.valueOf(request.path()));
        return switch (status) {
            case 404 -> new Refusal(Code.NOT_FOUND, "there is no route " + path + "; /openapi.yaml lists them");
            case 405 ->
                new Refusal(
                        Code.METHOD_NOT_ALLOWED,
                        path + " does not take "
                                + Refusal.quote(request.method().name()));
            default -> new Refusal(Code.BAD_REQUEST, "the request's URL or its Host is malformed");
        };
    }

    private static byte[] resource(String name) {
        try (InputStream in = Objects.requireNonNull(BaseRoutes.class.getResourceAsStream(name), name)) {
            return in.readAllBytes();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
