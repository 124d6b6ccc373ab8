package dev.hoist.service.http;

import dev.hoist.service.errors.Failures;
import dev.hoist.service.errors.Refusal;
import dev.hoist.service.limits.ServiceLimit;
import dev.hoist.service.series.SeriesRunner;
import dev.hoist.service.series.SeriesTask;
import io.vertx.ext.web.Router;
import io.vertx.ext.web.RoutingContext;

/** The routes that fit, smooth and assess. */
final class SeriesRoutes {
    private final SeriesRunner runner;
    private final Bodies bodies;

    SeriesRoutes(SeriesRunner runner, Bodies bodies) {
        this.runner = runner;
        this.bodies = bodies;
    }

    void addTo(Router router) {
        for (SeriesTask task : SeriesTask.values()) {
            router.post("/v1/models/:id/" + task.id()).handler(call -> serve(task, call));
        }
    }

    private void serve(SeriesTask task, RoutingContext call) {
        var query = call.queryParams().entries();
        SeriesResponse response = new SeriesResponse(call);
        bodies.with(
                        call.request(),
                        ServiceLimit.SERIES_BYTES,
                        body -> response.afterParts(runner.start(task, call.pathParam("id"), body, query, response))
                                .compose(response::end))
                .onFailure(thrown -> {
                    Refusal refusal = Failures.explain(thrown);
                    response.breakOff(refusal);
                    call.fail(refusal);
                });
    }
}
