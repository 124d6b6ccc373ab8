package dev.hoist.service.http;

import dev.hoist.service.console.Pages;
import io.vertx.ext.web.Router;
import io.vertx.ext.web.RoutingContext;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;

/** Serves the console's files. They need no token, since it is the console that asks for it. */
final class PageRoutes {
    private PageRoutes() {}

    static void addTo(Router router, Executor workers) {
        for (String path : List.of("/", "/docs", "/console/*")) {
            router.get(path).handler(call -> serve(call, workers));
        }
    }

    private static void serve(RoutingContext call, Executor workers) {
        String path = call.normalizedPath();
        Responses.onLoop(call, CompletableFuture.supplyAsync(() -> Pages.find(path), workers))
                .onSuccess(found -> found.ifPresentOrElse(page -> send(call, page), () -> call.fail(404)))
                .onFailure(call::fail);
    }

    private static void send(RoutingContext call, Pages.Page page) {
        call.response().putHeader("Content-Security-Policy", page.policy()).putHeader("Referrer-Policy", "no-referrer");
        Responses.send(call.response(), 200, page.type(), page.body());
    }
}
