package dev.hoist.service.http;

import dev.hoist.FilterOptions;
import dev.hoist.service.catalog.Catalog;
import dev.hoist.service.console.DraftInspector;
import dev.hoist.service.errors.Code;
import dev.hoist.service.errors.Refusal;
import dev.hoist.service.files.TextLines;
import dev.hoist.service.json.JsonRecords;
import dev.hoist.service.limits.ConnectionBudget;
import dev.hoist.service.limits.ServiceLimit;
import dev.hoist.service.messages.MethodNames;
import dev.hoist.service.series.SeriesRunner;
import dev.hoist.service.session.FrameExchange;
import dev.hoist.service.session.Lane;
import dev.hoist.service.session.SessionOperation;
import dev.hoist.service.session.SessionService;
import dev.hoist.service.session.SessionSettings;
import dev.hoist.service.session.TickDispatcher;
import dev.hoist.service.session.Workers;
import dev.hoist.service.stream.Sockets;
import io.vertx.core.Future;
import io.vertx.core.Handler;
import io.vertx.core.http.HttpServerRequest;
import io.vertx.ext.web.Router;
import io.vertx.ext.web.RoutingContext;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** The routes under /v1. Their work is done on workers or in sessions, and their failures go to the router. */
final class ApiRoutes {
    private static final int DEFAULT_PAGE = 100;
    private static final int MAX_PAGE = 1000;
    private static final byte[] NO_BODY = {};

    private final Catalog catalog;
    private final SessionService sessions;
    private final TickDispatcher dispatcher;
    private final Sockets sockets;
    private final Workers workers;
    private final Bodies bodies;
    private final DraftInspector drafts;
    private final SeriesRoutes series;

    ApiRoutes(
            Catalog catalog,
            SessionService sessions,
            TickDispatcher dispatcher,
            Sockets sockets,
            Workers workers,
            Bodies bodies,
            DraftInspector drafts,
            SeriesRunner runner) {
        this.catalog = catalog;
        this.sessions = sessions;
        this.dispatcher = dispatcher;
        this.sockets = sockets;
        this.workers = workers;
        this.bodies = bodies;
        this.drafts = drafts;
        this.series = new SeriesRoutes(runner, bodies);
    }

    void addTo(Router router) {
        router.post("/v1/sessions/:id/ticks").handler(route(this::postTicks));
        router.get("/v1/sessions/:id/stream")
                .handler(route(call -> socket(call, () -> sockets.stream(call.request(), id(call)))));
        router.get("/v1/sessions/:id/watch")
                .handler(route(call -> socket(call, () -> sockets.watch(call.request(), id(call)))));
        router.get("/v1/stream").handler(route(call -> sockets.stream(upgradable(call), null)));

        router.get("/v1/models").handler(route(call -> json(call, 200, in(Lane.STORE, catalog::list))));
        router.get("/v1/models/:id").handler(route(this::getModel));
        router.put("/v1/models/:id").handler(route(this::putModel));
        router.post("/v1/models/:id/read").handler(route(this::readFile));
        series.addTo(router);
        router.post("/v1/check").handler(route(this::checkSource));
        router.delete("/v1/models/:id")
                .handler(route(call -> noContent(
                        call, CompletableFuture.runAsync(() -> catalog.delete(id(call)), workers.in(Lane.STORE)))));

        router.post("/v1/sessions").handler(route(this::createSession));
        router.get("/v1/sessions").handler(route(this::listSessions));
        router.get("/v1/sessions/:id").handler(route(call -> answer(call, SessionOperation.DESCRIBE, NO_BODY)));
        router.delete("/v1/sessions/:id")
                .handler(route(call -> noContent(call, sessions.perform(SessionOperation.DELETE, id(call), NO_BODY))));
        router.post("/v1/sessions/:id/reset").handler(route(call -> answer(call, SessionOperation.RESET, NO_BODY)));
        router.post("/v1/sessions/:id/forecast")
                .handler(route(call -> withBody(call, body -> answer(call, SessionOperation.FORECAST, body))));
        router.get("/v1/sessions/:id/state").handler(route(call -> answer(call, SessionOperation.STATE, NO_BODY)));
        router.get("/v1/sessions/:id/model").handler(route(call -> answer(call, SessionOperation.MODEL, NO_BODY)));
        router.get("/v1/sessions/:id/snapshot").handler(route(call -> answer(call, SessionOperation.EXPORT, NO_BODY)));
        router.put("/v1/sessions/:id/snapshot").handler(route(this::putSnapshot));
    }

    private Future<?> postTicks(RoutingContext call) {
        return withBody(call, body -> {
            CompletableFuture<FrameExchange> answered = dispatcher
                    .dispatch(body, id(call), dispatcher.newConnectionBudget())
                    .thenCompose(FrameExchange::answered);
            return Responses.onLoop(call, answered).compose(exchange -> {
                Refusal refusal = exchange.refusal();
                Future<Void> written = refusal != null
                        ? Responses.sendProblem(call.response(), refusal)
                        : Responses.send(call.response(), 200, Responses.JSON, exchange.answer());
                return written.andThen(outcome -> exchange.release()).otherwiseEmpty();
            });
        });
    }

    private Future<?> socket(RoutingContext call, Supplier<Future<?>> upgrade) {
        // Vert.x can upgrade a request only if it has not yet seen its end.
        upgradable(call).pause();
        return Responses.onLoop(call, sessions.perform(SessionOperation.FIND, id(call), NO_BODY))
                .compose(found -> upgrade.get());
    }

    private static HttpServerRequest upgradable(RoutingContext call) {
        if (!call.request().canUpgradeToWebSocket()) {
            throw new Refusal(
                    Code.BAD_REQUEST, "this route is a WebSocket; over plain HTTP, POST to /v1/sessions/{id}/ticks");
        }
        return call.request();
    }

    private Future<?> getModel(RoutingContext call) {
        String entry = query(call, "entry");
        FilterOptions options = MethodNames.set(FilterOptions.builder(), query(call, "method"), query(call, "fallback"))
                .build();
        return json(call, 200, in(Lane.STORE, () -> catalog.describe(id(call), entry, options)));
    }

    private Future<?> putModel(RoutingContext call) {
        return withBody(
                call,
                body -> Responses.onLoop(call, in(Lane.STORE, () -> catalog.put(id(call), TextLines.decode(body))))
                        .compose(fresh -> json(
                                call,
                                fresh ? 201 : 200,
                                in(Lane.STORE, () -> catalog.describe(id(call), null, FilterOptions.defaults())))));
    }

    private Future<?> checkSource(RoutingContext call) {
        var query = call.queryParams().entries();
        return withBody(call, body -> json(call, 200, in(Lane.COMPUTE, () -> drafts.check(body, query))));
    }

    private Future<?> readFile(RoutingContext call) {
        var query = call.queryParams().entries();
        return withBody(call, body -> json(call, 200, in(Lane.STORE, () -> drafts.read(id(call), body, query))));
    }

    private Future<?> listSessions(RoutingContext call) {
        String limit = Objects.requireNonNullElse(query(call, "limit"), String.valueOf(DEFAULT_PAGE));
        if (!limit.matches("[1-9]\\d{0,8}") || Integer.parseInt(limit) > MAX_PAGE) {
            throw new Refusal(
                    Code.BAD_REQUEST, "limit must be from 1 to " + MAX_PAGE + ", but is " + Refusal.quote(limit));
        }
        return json(
                call,
                200,
                sessions.list(Objects.requireNonNullElse(query(call, "after"), ""), Integer.parseInt(limit)));
    }

    private Future<?> createSession(RoutingContext call) {
        return withBody(
                call,
                body -> Responses.onLoop(call, in(Lane.QUICK, () -> SessionSettings.idFor(body)))
                        .compose(id -> begin(call, SessionOperation.CREATE, id, body)));
    }

    private Future<?> putSnapshot(RoutingContext call) {
        return bodies.with(
                call.request(),
                ServiceLimit.SNAPSHOT_BYTES,
                body -> begin(call, SessionOperation.RESTORE, id(call), body));
    }

    private Future<Void> begin(RoutingContext call, SessionOperation operation, String id, byte[] body) {
        return Responses.onLoop(call, sessions.perform(operation, id, body)).compose(answer -> {
            call.response().putHeader("Location", "/v1/sessions/" + id);
            return Responses.send(call.response(), answer.created() ? 201 : 200, Responses.JSON, answer.body())
                    .otherwiseEmpty();
        });
    }

    private Future<Void> answer(RoutingContext call, SessionOperation operation, byte[] body) {
        String type = operation == SessionOperation.EXPORT ? "application/octet-stream" : Responses.JSON;
        return Responses.onLoop(call, sessions.perform(operation, id(call), body))
                .compose(answer -> held(call, 200, type, answer.body()));
    }

    private Future<Void> json(RoutingContext call, int status, CompletableFuture<? extends Record> work) {
        return Responses.onLoop(call, work.thenApplyAsync(JsonRecords::bytes, workers.in(Lane.QUICK)))
                .compose(bytes -> held(call, status, Responses.JSON, bytes));
    }

    /** A response counts against the server's buffers until the client has taken it. */
    private Future<Void> held(RoutingContext call, int status, String type, byte[] bytes) {
        ConnectionBudget budget = dispatcher.newConnectionBudget();
        budget.takeForRequest(bytes.length, 0);
        return Responses.send(call.response(), status, type, bytes)
                .andThen(outcome -> budget.releaseRequest(bytes.length))
                .otherwiseEmpty();
    }

    private static Future<Void> noContent(RoutingContext call, CompletableFuture<?> work) {
        return Responses.onLoop(call, work)
                .compose(done -> call.response().setStatusCode(204).end().otherwiseEmpty());
    }

    private Future<Void> withBody(RoutingContext call, Function<byte[], Future<Void>> use) {
        return bodies.with(call.request(), ServiceLimit.MESSAGE_BYTES, use);
    }

    private <T> CompletableFuture<T> in(Lane lane, Supplier<T> work) {
        return CompletableFuture.supplyAsync(work, workers.in(lane));
    }

    private static Handler<RoutingContext> route(Function<RoutingContext, Future<?>> handler) {
        return call -> handler.apply(call).onFailure(call::fail);
    }

    private static String id(RoutingContext call) {
        return call.pathParam("id");
    }

    private static @Nullable String query(RoutingContext call, String name) {
        return call.queryParams().get(name);
    }
}
