package dev.hoist.service.http;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.hoist.service.errors.Code;
import dev.hoist.service.errors.Failures;
import dev.hoist.service.errors.Refusal;
import dev.hoist.service.json.Json;
import dev.hoist.service.metrics.Metrics;
import dev.hoist.service.store.Store;
import io.vertx.core.Vertx;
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
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;

/** The routes around the API: the checks on every request, the probes, the static files and the fallback errors. */
final class BaseRoutes {
    private static final List<String> SPECS = List.of("openapi.yaml", "asyncapi.yaml");

    private final AccessPolicy access;
    private final Store store;
    private final Metrics metrics;
    private final Executor workers;
    private final Responses responses;
    private final ConnectionGate connections;
    private volatile boolean stopping;

    BaseRoutes(ServerOptions options, Store store, Metrics metrics, Executor workers) {
        this.access = options.access();
        this.store = store;
        this.metrics = metrics;
        this.workers = workers;
        this.responses = new Responses(metrics);
        this.connections = new ConnectionGate(options.limits(), metrics);
    }

    HttpServer attach(Vertx vertx, HttpServer server, ApiRoutes routes) {
        Router router = Router.router(vertx);
        router.route().handler(connections::admit).handler(this::checkSite);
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
        return server.connectionHandler(connections::opened).requestHandler(router);
    }

    void stop() {
        stopping = true;
    }

    /** Call it about once a second. */
    void dropSilentConnections() {
        connections.sweep();
    }

    private void checkSite(RoutingContext call) {
        HttpServerRequest request = call.request();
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
        String trouble = store.trouble();
        if (trouble != null) {
            throw new Refusal(Code.STORE_FAILED, trouble);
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
