package dev.hoist.load.socket;

import io.vertx.core.Promise;
import io.vertx.core.http.WebSocket;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.LockSupport;
import org.HdrHistogram.Histogram;
import org.jspecify.annotations.Nullable;

/** Sends ticks to Wheels sessions, one socket each, and times and checks every reply. One thread may call it. */
public final class Generator implements AutoCloseable {
    /** A schedule is abandoned when the server is this many ticks behind, which bounds the memory here. */
    private static final int MAX_BACKLOG = 200_000;

    private final Remote remote;
    private final List<String> sessions = new ArrayList<>();
    private final List<Line> lines = new ArrayList<>();
    private volatile Spell spell = new Spell(0);

    private Generator(Remote remote) {
        this.remote = remote;
    }

    /** Creates sessions on a Hoist server. Closing deletes them. */
    public static Generator ofSessions(Remote remote, int count, boolean durable) throws IOException {
        Generator generator = new Generator(remote);
        try {
            for (int i = 0; i < count; i++) {
                // The sessions expire, so that a generator that is killed leaves none behind.
                String path =
                        remote.createSession(Map.of("model", "wheels", "durable", durable, "idle_ttl_seconds", 3600));
                generator.sessions.add(path);
                generator.open(path + "/stream", true);
            }
            return generator;
        } catch (IOException e) {
            try (generator) {
                throw e;
            }
        }
    }

    public static Generator ofEcho(Remote remote, int count) throws IOException {
        Generator generator = new Generator(remote);
        for (int i = 0; i < count; i++) {
            generator.open("/", false);
        }
        return generator;
    }

    private void open(String path, boolean checksNumbers) throws IOException {
        Line line = new Line(remote.connect(path), new CheckedSession(checksNumbers));
        line.socket.textMessageHandler(line::receive);
        line.socket.closeHandler(
                unused -> spell.abandon("a socket was closed, with code " + line.socket.closeStatusCode()));
        lines.add(line);
    }

    /**
     * Sends at a fixed rate over all sessions, whether or not replies come. A latency counts from the time at which its
     * tick was due, so a stall shows in every tick that it holds up.
     */
    public LoadResult onSchedule(double ticksPerSecond, Duration duration) throws IOException {
        Spell current = new Spell(0);
        spell = current;
        long total = Math.max(1, Math.round(ticksPerSecond * duration.toNanos() / 1e9));
        long start = System.nanoTime();
        for (long i = 0; i < total && !current.over.future().isComplete(); i++) {
            long due = start + (long) (i * 1e9 / ticksPerSecond);
            for (long wait = due - System.nanoTime(); wait > 0; wait = due - System.nanoTime()) {
                LockSupport.parkNanos(wait);
            }
            if (i - current.answered.get() > MAX_BACKLOG) {
                remote.execute(() -> current.abandon("the replies fell " + MAX_BACKLOG + " ticks behind the schedule"));
                break;
            }
            Line line = lines.get((int) (i % lines.size()));
            remote.execute(() -> line.send(due));
        }
        return finish(current);
    }

    /** Keeps this many ticks unanswered on each socket. A latency counts from the sending. */
    public LoadResult inFlight(int window, Duration duration) throws IOException {
        Spell current = new Spell(duration.toNanos());
        spell = current;
        remote.execute(() -> {
            for (Line line : lines) {
                for (int i = 0; i < window; i++) {
                    line.send(System.nanoTime());
                }
            }
        });
        return finish(current);
    }

    private LoadResult finish(Spell current) throws IOException {
        remote.execute(() -> {
            current.scheduled = true;
            current.endIfAnswered();
        });
        return remote.await(current.over.future());
    }

    @Override
    public void close() throws IOException {
        lines.forEach(line -> line.socket.close());
        for (String session : sessions) {
            remote.call("DELETE", session, "");
        }
    }

    /** One socket. Only the event loop touches it. */
    private final class Line {
        private final WebSocket socket;
        private final CheckedSession checked;
        private final Deque<Long> dueTimes = new ArrayDeque<>();

        Line(WebSocket socket, CheckedSession checked) {
            this.socket = socket;
            this.checked = checked;
        }

        void send(long due) {
            dueTimes.add(due);
            spell.sent++;
            socket.writeTextMessage(checked.nextTick());
        }

        void receive(String reply) {
            long now = System.nanoTime();
            Spell current = spell;
            Long due = dueTimes.poll();
            if (due == null) {
                current.abandon("a reply came that no tick asked for: " + reply);
                return;
            }
            if (current.over.future().isComplete()) {
                return;
            }
            current.latencies.recordValue(now - due);
            current.answered.incrementAndGet();
            if (!checked.accepts(reply)) {
                current.wrong++;
                current.note("a reply was wrong: " + reply);
            }
            if (now - current.start < current.refillNanos) {
                send(System.nanoTime());
            }
            current.endIfAnswered();
        }
    }

    /** The counts of one call. The caller's thread reads only {@code answered} and {@code over}. */
    private static final class Spell {
        final long start = System.nanoTime();
        /** For how long each reply is followed by another tick. */
        final long refillNanos;

        final Histogram latencies = new Histogram(3);
        final AtomicLong answered = new AtomicLong();
        final Promise<LoadResult> over = Promise.promise();
        long sent;
        long wrong;
        boolean scheduled;

        @Nullable
        String firstFault;

        Spell(long refillNanos) {
            this.refillNanos = refillNanos;
        }

        void note(String fault) {
            if (firstFault == null) {
                firstFault = fault;
            }
        }

        void abandon(String fault) {
            note(fault);
            end();
        }

        void endIfAnswered() {
            if (scheduled && answered.get() == sent) {
                end();
            }
        }

        private void end() {
            double seconds = (System.nanoTime() - start) / 1e9;
            over.tryComplete(new LoadResult(sent, answered.get(), wrong, seconds, latencies, firstFault));
        }
    }
}
