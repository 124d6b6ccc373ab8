package dev.hoist.service.series;

import dev.hoist.ErrorCode;
import dev.hoist.HoistException;
import dev.hoist.Model;
import dev.hoist.service.catalog.Catalog;
import dev.hoist.service.errors.Code;
import dev.hoist.service.errors.Refusal;
import dev.hoist.service.limits.ServiceLimit;
import dev.hoist.service.limits.ServiceLimits;
import dev.hoist.service.metrics.Metrics;
import dev.hoist.service.session.Sessions;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicLong;

/** Runs each request on a thread of its own, so that no session's work queues behind one. Thread-safe. */
public final class SeriesRunner {
    private final Catalog catalog;
    private final Sessions sessions;
    private final ServiceLimits limits;
    private final Metrics metrics;
    private final AtomicLong running = new AtomicLong();
    private volatile boolean stopping;

    /** The work takes its memory from the budget of these sessions. */
    public SeriesRunner(Catalog catalog, Sessions sessions, ServiceLimits limits, Metrics metrics) {
        this.catalog = catalog;
        this.sessions = sessions;
        this.limits = limits;
        this.metrics = metrics;
        metrics.gauge("hoist.series.requests", "Requests to fit, smooth or assess that are running", running::get);
    }

    /** The result is the part of the answer that the client has not been sent, or a {@link Refusal}. */
    public CompletableFuture<byte[]> start(
            SeriesTask task, String model, byte[] body, List<Map.Entry<String, String>> query, SeriesClient client) {
        if (running.incrementAndGet() > limits.get(ServiceLimit.SERIES_REQUESTS)) {
            running.decrementAndGet();
            throw limits.exceeded(ServiceLimit.SERIES_REQUESTS, "the server is busy with other series, so try again");
        }
        CompletableFuture<byte[]> rest = new CompletableFuture<>();
        long start = System.nanoTime();
        SeriesStop stop = new SeriesStop(client, () -> stopping, limits);
        Runnable work = () -> {
            byte[] answer;
            try {
                answer = run(task, model, body, query, new SeriesReply(client, stop::check), stop);
            } catch (RuntimeException | Error e) {
                Refusal refusal = e instanceof HoistException engine && engine.code() == ErrorCode.CANCELLED
                        ? Objects.requireNonNullElseGet(stop.cause(), () -> Refusal.of(engine))
                        : sessions.explain(e);
                boolean cancelled = refusal.code() == Code.CANCELLED || refusal.code() == Code.UNAVAILABLE;
                ended(task, cancelled ? "cancelled" : "refused", start);
                rest.completeExceptionally(refusal);
                return;
            }
            ended(task, "done", start);
            rest.complete(answer);
        };
        try {
            Thread thread = new Thread(work, "hoist-" + task.id());
            thread.setDaemon(true);
            thread.start();
        } catch (OutOfMemoryError noThread) {
            running.decrementAndGet();
            throw sessions.explain(noThread);
        }
        return rest;
    }

    /** Comes before the answer, so that a client which then asks again finds the place free. */
    private void ended(SeriesTask task, String outcome, long startNanos) {
        metrics.series(task.id(), outcome, System.nanoTime() - startNanos);
        running.decrementAndGet();
    }

    private byte[] run(
            SeriesTask task,
            String name,
            byte[] body,
            List<Map.Entry<String, String>> query,
            SeriesReply reply,
            SeriesStop stop) {
        SeriesRequest request = SeriesRequest.read(task, name, body, query, limits);
        Model model = catalog.model(name, request.settings().entry());
        Runnable release = catalog.hold(model);
        try {
            CheckedSeries series = new CheckedSeries(model, request.ticks(), limits, stop);
            SeriesWork work = new SeriesWork(series, request.settings().options(), sessions.memory(), reply, stop);
            return switch (task) {
                case FIT -> work.fit(request.fitted());
                case SMOOTH -> work.smooth();
                case ASSESS -> work.assess();
            };
        } finally {
            release.run();
        }
    }

    /** Cancels the work that is running, and any that comes. */
    public void cancelForStop() {
        stopping = true;
    }
}
