package dev.hoist.service.http;

import dev.hoist.service.errors.Code;
import dev.hoist.service.errors.Refusal;
import dev.hoist.service.messages.ErrorJson;
import dev.hoist.service.metrics.Metrics;
import io.netty.handler.codec.http.HttpResponseStatus;
import io.vertx.core.Future;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.http.HttpServerRequest;
import io.vertx.core.http.HttpServerResponse;
import io.vertx.ext.web.RoutingContext;
import java.util.concurrent.CompletionStage;

/** Writes answers and problems. */
final class Responses {
    static final String JSON = "application/json";

    private final Metrics metrics;

    Responses(Metrics metrics) {
        this.metrics = metrics;
    }

    /** Brings the outcome of work done elsewhere back to the request's event loop. */
    static <T> Future<T> onLoop(RoutingContext call, CompletionStage<T> work) {
        return Future.fromCompletionStage(work, call.vertx().getOrCreateContext());
    }

    static Future<Void> send(HttpServerResponse response, int status, String type, byte[] body) {
        if (response.closed() || response.ended()) {
            return Future.succeededFuture();
        }
        return head(response, status, type).end(Buffer.buffer(body));
    }

    static HttpServerResponse head(HttpServerResponse response, int status, String type) {
        return response.setStatusCode(status)
                .putHeader("Content-Type", type)
                .putHeader("X-Content-Type-Options", "nosniff")
                .putHeader("Cache-Control", "no-store");
    }

    static Future<Void> sendProblem(HttpServerResponse response, Refusal refusal) {
        if (refusal.code() == Code.UNAUTHORIZED) {
            response.putHeader("WWW-Authenticate", "Bearer");
        }
        String title = HttpResponseStatus.valueOf(refusal.status()).reasonPhrase();
        return send(response, refusal.status(), "application/problem+json", ErrorJson.toProblem(refusal, title));
    }

    /** Sends the problem, and counts it. */
    Future<Void> refuse(HttpServerRequest request, Refusal refusal) {
        metrics.error(refusal.code());
        if (!request.isEnded()) {
            // What is left of the body is read and dropped, or a client that is still sending would miss the answer.
            request.resume();
        }
        return request.response().headWritten() ? Future.succeededFuture() : sendProblem(request.response(), refusal);
    }
}
