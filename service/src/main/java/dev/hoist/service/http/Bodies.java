package dev.hoist.service.http;

import dev.hoist.service.errors.Code;
import dev.hoist.service.errors.Refusal;
import dev.hoist.service.limits.ConnectionBudget;
import dev.hoist.service.limits.ServiceLimit;
import dev.hoist.service.limits.ServiceLimits;
import dev.hoist.service.session.TickDispatcher;
import io.vertx.core.Future;
import io.vertx.core.Promise;
import io.vertx.core.Vertx;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.http.HttpServerRequest;
import java.math.BigInteger;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;

/** Reads request bodies within the limits, whatever their Content-Type says: curl calls everything a form. */
final class Bodies {
    /** A body gets as long as a head, and one more millisecond for each byte that has come. */
    private static final long FIRST_MILLIS = ConnectionTable.FIRST_REQUEST.toMillis();

    private final ServiceLimits limits;
    private final TickDispatcher dispatcher;

    Bodies(ServiceLimits limits, TickDispatcher dispatcher) {
        this.limits = limits;
        this.dispatcher = dispatcher;
    }

    /** The body counts against the server's buffers until the future that {@code use} returns has completed. */
    <T> Future<T> with(HttpServerRequest request, ServiceLimit limit, Function<byte[], Future<T>> use) {
        String declared = request.getHeader("Content-Length");
        if (declared != null && new BigInteger(declared.strip()).compareTo(BigInteger.valueOf(limits.get(limit))) > 0) {
            return Future.failedFuture(tooLong(limit));
        }
        if ("100-continue".equalsIgnoreCase(request.getHeader("Expect"))) {
            request.response().writeContinue();
        }
        Reading reading = new Reading(limit);
        request.handler(reading::add);
        reading.awaitMore(request, FIRST_MILLIS);
        reading.body.future().onComplete(read -> reading.vertx.cancelTimer(reading.timer));
        request.exceptionHandler(
                error -> reading.body.tryFail(new Refusal(Code.BAD_REQUEST, "the body was cut short")));
        request.endHandler(ended -> reading.finish());
        return reading.body.future().compose(use).andThen(outcome -> reading.budget.releaseRequest(reading.bytes));
    }

    private Refusal tooLong(ServiceLimit limit) {
        return limits.exceeded(limit, "the body is too long");
    }

    private final class Reading {
        final Promise<byte[]> body = Promise.promise();
        final ConnectionBudget budget = dispatcher.newConnectionBudget();
        final List<Buffer> chunks = new ArrayList<>();
        final Vertx vertx = Vertx.currentContext().owner();
        final ServiceLimit limit;
        long bytes;
        long timer;

        Reading(ServiceLimit limit) {
            this.limit = limit;
        }

        void awaitMore(HttpServerRequest request, long millis) {
            long before = bytes;
            timer = vertx.setTimer(millis, id -> {
                if (bytes > before) {
                    awaitMore(request, bytes - before);
                } else if (body.tryFail(new Refusal(Code.BAD_REQUEST, 408, "the body came too slowly"))) {
                    // Vert.x first sends the refusal.
                    request.connection().close();
                }
            });
        }

        void add(Buffer chunk) {
            if (body.future().isComplete()) {
                return;
            }
            try {
                if (bytes + chunk.length() > Math.min(limits.get(limit), Integer.MAX_VALUE - 8)) {
                    throw tooLong(limit);
                }
                budget.takeForRequest(chunk.length(), bytes);
                bytes += chunk.length();
                chunks.add(chunk);
            } catch (Refusal refusal) {
                chunks.clear();
                body.fail(refusal);
            }
        }

        void finish() {
            if (body.future().isComplete()) {
                return;
            }
            byte[] whole = new byte[(int) bytes];
            int filled = 0;
            for (Buffer chunk : chunks) {
                chunk.getBytes(whole, filled);
                filled += chunk.length();
            }
            chunks.clear();
            body.complete(whole);
        }
    }
}
