package dev.hoist.service.http;

import dev.hoist.service.errors.Code;
import dev.hoist.service.errors.Refusal;
import dev.hoist.service.limits.ConnectionBudget;
import dev.hoist.service.limits.ServiceLimit;
import dev.hoist.service.limits.ServiceLimits;
import dev.hoist.service.session.TickDispatcher;
import io.vertx.core.Future;
import io.vertx.core.Promise;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.http.HttpServerRequest;
import java.math.BigInteger;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;

/** Reads request bodies within the limits, whatever their Content-Type says: curl calls everything a form. */
final class Bodies {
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
        final ServiceLimit limit;
        long bytes;

        Reading(ServiceLimit limit) {
            this.limit = limit;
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
