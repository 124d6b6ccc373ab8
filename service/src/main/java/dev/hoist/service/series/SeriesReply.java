package dev.hoist.service.series;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.hoist.Fitter;
import dev.hoist.service.json.Json;
import java.io.ByteArrayOutputStream;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * Writes an answer as one JSON object, or as lines that each have a {@code type}. It holds one part that is being sent
 * and one that is being filled, so a slow client slows the work. For one thread.
 */
final class SeriesReply {
    private static final String FITTING = "fitting";
    private static final int PART_BYTES = 32 << 10;
    private static final long PROGRESS_NANOS = TimeUnit.MILLISECONDS.toNanos(100);
    private static final long CHECK_MILLIS = 50;

    private final SeriesClient client;
    private final boolean lines;
    private final Runnable checkCancelled;
    private final ByteArrayOutputStream part = new ByteArrayOutputStream();
    private CompletableFuture<?> sending = CompletableFuture.completedFuture(true);
    private String stage = "";
    private long toldNanos;
    private boolean hasPosteriors;

    /** The check throws if the work should stop. */
    SeriesReply(SeriesClient client, Runnable checkCancelled) {
        this.client = client;
        this.lines = client.wantsLines();
        this.checkCancelled = checkCancelled;
    }

    /** Tells how much of a stage is done, from 0 to 1. */
    void progress(String now, double done) {
        if (due(now)) {
            tell(now, Json.object("done", done));
        }
    }

    void progress(Fitter.Progress fit) {
        if (due(FITTING)) {
            tell(
                    FITTING,
                    Json.object("done", fit.done(), "passes", fit.passes(), "log_likelihood", fit.logLikelihood()));
        }
    }

    /** A stage's start is always told. Later news is dropped while the client has not taken the last. */
    private boolean due(String now) {
        return lines && (!now.equals(stage) || (System.nanoTime() - toldNanos > PROGRESS_NANOS && sending.isDone()));
    }

    private void tell(String now, Map<String, @Nullable Object> figures) {
        stage = now;
        toldNanos = System.nanoTime();
        Map<String, @Nullable Object> line = Json.object("type", "progress", "stage", now);
        line.putAll(figures);
        sending = client.write((Json.text(line) + "\n").getBytes(UTF_8));
    }

    /** Adds a posterior's message, and waits if the client is behind. */
    void posterior(byte[] message) {
        if (!lines) {
            add(hasPosteriors ? "," : "{\"posteriors\":[");
        }
        hasPosteriors = true;
        part.writeBytes(message);
        if (lines) {
            part.write('\n');
        }
        if (part.size() >= PART_BYTES) {
            while (!sending.isDone()) {
                checkCancelled.run();
                sending.thenApply(sent -> true)
                        .completeOnTimeout(false, CHECK_MILLIS, TimeUnit.MILLISECONDS)
                        .join();
            }
            sending = client.write(part.toByteArray());
            part.reset();
        }
    }

    /** The rest of the answer, which ends with these fields. */
    byte[] finish(String type, Map<String, @Nullable Object> fields) {
        add(lines ? "{\"type\":\"" + type + "\"," : hasPosteriors ? "]," : "{");
        add(Json.text(fields).substring(1) + (lines ? "\n" : ""));
        return part.toByteArray();
    }

    private void add(String text) {
        part.writeBytes(text.getBytes(UTF_8));
    }
}
