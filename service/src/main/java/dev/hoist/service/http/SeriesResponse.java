package dev.hoist.service.http;

import dev.hoist.service.errors.Refusal;
import dev.hoist.service.messages.ErrorJson;
import dev.hoist.service.series.SeriesClient;
import dev.hoist.service.stream.Sockets;
import io.vertx.core.Context;
import io.vertx.core.Future;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.http.HttpServerResponse;
import io.vertx.ext.web.RoutingContext;
import java.util.concurrent.CompletableFuture;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** The response to a request for work on a series. Its head waits for the first part, so an early fault has its status. */
final class SeriesResponse implements SeriesClient {
    private static final String LINES = "application/x-ndjson";
    /** The type, with any parameters but a weight of 0. */
    private static final Pattern ACCEPTS_LINES =
            Pattern.compile("(?i)\\s*" + LINES + "\\s*(;(?!\\s*q=0(\\.0*)?\\s*$).*)?");
    /** How long a client that has stopped reading gets to take its error. */
    private static final long LAST_WORDS_MILLIS = 2000;

    private final RoutingContext call;
    private final HttpServerResponse response;
    private final Context loop;
    private final boolean lines;
    private volatile boolean gone;

    /** Make it on the request's event loop. */
    SeriesResponse(RoutingContext call) {
        this.call = call;
        this.response = call.response();
        this.loop = call.vertx().getOrCreateContext();
        this.lines = call.request().headers().getAll("Accept").stream()
                .flatMap(header -> Stream.of(header.split(",", -1)))
                .anyMatch(type -> ACCEPTS_LINES.matcher(type).matches());
        call.addEndHandler(endedOrClosed -> gone = true);
    }

    @Override
    public boolean wantsLines() {
        return lines;
    }

    @Override
    public boolean gone() {
        return gone;
    }

    @Override
    public CompletableFuture<?> write(byte[] part) {
        CompletableFuture<Boolean> taken = new CompletableFuture<>();
        loop.runOnContext(ignored -> {
            if (response.closed() || response.ended()) {
                taken.complete(false);
                return;
            }
            if (!response.headWritten()) {
                // Unless told not to, nginx would hold the progress back.
                Responses.head(response, 200, type()).setChunked(true).putHeader("X-Accel-Buffering", "no");
            }
            response.write(Buffer.buffer(part)).onComplete(outcome -> taken.complete(outcome.succeeded()));
        });
        return taken;
    }

    /** Brings the work's outcome to the event loop. It always queues, or a quick one would overtake its own parts. */
    <T> Future<T> afterParts(CompletableFuture<T> work) {
        return Responses.onLoop(
                call, work.whenCompleteAsync((rest, failure) -> {}, task -> loop.runOnContext(ignored -> task.run())));
    }

    /** Sends the rest of the answer. Call it on the event loop. */
    Future<Void> end(byte[] rest) {
        if (response.headWritten() && !response.closed()) {
            return response.end(Buffer.buffer(rest)).otherwiseEmpty();
        }
        return Responses.send(response, 200, type(), rest).otherwiseEmpty();
    }

    /** Ends an answer that has begun, so that it cannot pass for a whole one. Call it on the event loop. */
    void breakOff(Refusal refusal) {
        if (!response.headWritten() || response.closed()) {
            return;
        }
        if (!lines) {
            drop();
            return;
        }
        long timer = call.vertx().setTimer(LAST_WORDS_MILLIS, id -> drop());
        response.end(Buffer.buffer(ErrorJson.toMessage(refusal)).appendString("\n"))
                .onComplete(sent -> call.vertx().cancelTimer(timer));
    }

    /** Vert.x's own close would wait behind the writes that the client is not reading. */
    private void drop() {
        var first = Sockets.channelOf(call.request().connection()).pipeline().firstContext();
        if (first != null) {
            var unused = first.close();
        }
    }

    private String type() {
        return lines ? LINES : Responses.JSON;
    }
}
