package dev.hoist.service.series;

import dev.hoist.service.errors.Code;
import dev.hoist.service.errors.Refusal;
import dev.hoist.service.limits.ServiceLimit;
import dev.hoist.service.limits.ServiceLimits;
import java.util.concurrent.TimeUnit;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/** Says whether, and why, one request's work should end early. Thread-safe. */
final class SeriesStop implements BooleanSupplier {
    private final SeriesClient client;
    private final BooleanSupplier serverStopping;
    private final ServiceLimits limits;
    private final long startNanos = System.nanoTime();
    private final long allowedNanos;

    SeriesStop(SeriesClient client, BooleanSupplier serverStopping, ServiceLimits limits) {
        this.client = client;
        this.serverStopping = serverStopping;
        this.limits = limits;
        this.allowedNanos = TimeUnit.SECONDS.toNanos(limits.get(ServiceLimit.SERIES_SECONDS));
    }

    /** Null while the work may go on. */
    @Nullable
    Refusal cause() {
        if (serverStopping.getAsBoolean()) {
            return new Refusal(Code.UNAVAILABLE, "the server is stopping, so this was cancelled");
        }
        if (client.gone()) {
            return new Refusal(Code.CANCELLED, "the client has gone");
        }
        return System.nanoTime() - startNanos > allowedNanos
                ? limits.exceeded(ServiceLimit.SERIES_SECONDS, "the work on the series took too long")
                : null;
    }

    @Override
    public boolean getAsBoolean() {
        return cause() != null;
    }

    /** Throws the cause, if there is one. */
    void check() {
        Refusal cause = cause();
        if (cause != null) {
            throw cause;
        }
    }
}
