package dev.hoist.service.blackbox;

import static org.assertj.core.api.Assertions.assertThat;

import dev.hoist.service.support.Eventually;
import dev.hoist.service.support.Examples;
import java.io.IOException;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Consumer;
import java.util.stream.IntStream;

/**
 * Keeps exact and sampled sessions under load. Two clients race on each, through whichever nodes answer, and send again
 * after any failure. Every reply is checked as it comes.
 */
final class Traffic implements AutoCloseable {
    private static final int SESSIONS = 8;
    private static final int IN_FLIGHT = 20;
    private static final String REPLAYED = ",\"replayed\":true";

    private final Fleet fleet;
    private final List<Feed> feeds = new ArrayList<>();
    private final List<CompletableFuture<Void>> clients = new ArrayList<>();
    private final Set<String> errors = ConcurrentHashMap.newKeySet();
    private volatile boolean stopping;

    private static final class Feed {
        final String source;
        final String[] settings;
        final String path;
        final Map<Integer, String> heard = new HashMap<>();
        /** Those up to the first step that no client has heard. */
        final List<String> answers = new ArrayList<>();
        /** The steps that some client was told it had applied itself. */
        final BitSet applied = new BitSet();

        Feed(Api api, int number) {
            source = number % 2 == 0 ? Examples.WALK : Examples.DRAWN_VOLATILITY;
            settings = new String[] {"'seed':" + number, "'particles':40"};
            path = api.session(source, settings);
        }

        synchronized int answered() {
            return answers.size();
        }

        /** A step that had been answered when it was sent must not be applied anew: that would show it was lost. */
        synchronized void hear(int step, String reply, boolean wasAnswered) {
            if (!reply.contains(REPLAYED)) {
                assertThat(wasAnswered || applied.get(step))
                        .as("step %d is applied twice", step)
                        .isFalse();
                applied.set(step);
            }
            String posterior = reply.replace(REPLAYED, "");
            assertThat(heard.computeIfAbsent(step, first -> posterior)).isEqualTo(posterior);
            while (heard.containsKey(answers.size() + 1)) {
                answers.add(heard.get(answers.size() + 1));
            }
        }
    }

    Traffic(Fleet fleet) {
        this.fleet = fleet;
        IntStream.range(0, SESSIONS)
                .forEach(number -> feeds.add(new Feed(fleet.nodes().get(0), number)));
        for (int client = 0; client < 2 * SESSIONS; client++) {
            Feed feed = feeds.get(client / 2);
            Random random = new Random(client);
            AtomicInteger turn = new AtomicInteger(client);
            clients.add(CompletableFuture.runAsync(
                    () -> {
                        while (!stopping) {
                            connect(feed, turn.getAndIncrement(), random.nextInt(10));
                            LockSupport.parkNanos(TimeUnit.MILLISECONDS.toNanos(200));
                        }
                    },
                    task -> new Thread(task).start()));
        }
        advance();
    }

    /** Puts the fleet under load while the events befall it, and then checks every reply. */
    static void during(Fleet fleet, Api unbroken, Consumer<Traffic> events) {
        try (Traffic traffic = new Traffic(fleet)) {
            events.accept(traffic);
            traffic.assertEquals(unbroken);
        } catch (AssertionError | RuntimeException e) {
            throw new AssertionError(fleet.logs(), e);
        }
    }

    private void connect(Feed feed, int turn, int overlap) {
        List<Api> nodes = fleet.nodes();
        if (nodes.isEmpty()) {
            return;
        }
        try (Wire wire = nodes.get(turn % nodes.size()).open(feed.path + "/stream")) {
            for (int from = Math.max(1, feed.answered() + 1 - overlap);
                    !stopping && round(feed, wire, from);
                    from = feed.answered() + 1) {
                LockSupport.parkNanos(TimeUnit.MILLISECONDS.toNanos(50));
            }
        } catch (CompletionException lost) {
            assertThat(lost).hasCauseInstanceOf(IOException.class);
            if (lost.getCause() instanceof java.net.http.WebSocketHandshakeException refused) {
                assertThat(refused.getResponse().statusCode()).isEqualTo(503);
            }
        }
    }

    /** Returns whether every tick got its posterior. */
    private boolean round(Feed feed, Wire wire, int from) {
        int answered = feed.answered();
        IntStream.range(from, from + IN_FLIGHT).forEach(step -> wire.send(Examples.step(step)));
        boolean failed = false;
        for (int step = from; step < from + IN_FLIGHT; step++) {
            Optional<String> reply = wire.poll();
            if (reply.isEmpty()) {
                return false;
            }
            if (reply.get().startsWith("{\"type\":\"error\"")) {
                String code = Examples.parse(reply.get()).get("code").asText();
                errors.add(code);
                // The other client may have gone far ahead while this one's node was frozen.
                boolean outrun = code.equals("stale_step") && feed.answered() - step > 900;
                failed = true;
                if (!outrun && !(code.equals("step_gap") && errors.contains("store_failed"))) {
                    assertThat(code).as(reply.get()).isIn("unavailable", "store_failed");
                }
            } else {
                feed.hear(step, reply.get(), step <= answered);
            }
        }
        return !failed;
    }

    /** Waits until every session has gone well past what was under way. */
    void advance() {
        for (Feed feed : feeds) {
            int goal = feed.answered() + 3 * IN_FLIGHT;
            Eventually.holds(feed.path + " goes on", () -> {
                clients.stream().filter(CompletableFuture::isDone).forEach(CompletableFuture::join);
                return feed.answered() >= goal;
            });
        }
    }

    /** The codes of the errors that clients have met. */
    Set<String> errors() {
        return errors;
    }

    /** Ends the load, and holds the replies against those of a server that nothing has happened to. */
    void assertEquals(Api unbroken) {
        advance();
        close();
        clients.forEach(CompletableFuture::join);
        for (Feed feed : feeds) {
            assertThat(fleet.nodes().get(0).step(feed.path))
                    .isBetween((long) feed.answered(), (long) feed.answered() + IN_FLIGHT);
            unbroken.assertAnswers(unbroken.session(feed.source, feed.settings), feed.answers);
        }
        assertThat(feeds.get(0).answers.get(50)).contains("\"exact\":true");
        assertThat(feeds.get(1).answers.get(50)).contains("\"exact\":false");
    }

    @Override
    public void close() {
        stopping = true;
    }
}
