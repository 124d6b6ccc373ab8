package dev.hoist.load.speed;

import dev.hoist.load.report.TextTable;
import dev.hoist.load.socket.Generator;
import dev.hoist.load.socket.LoadResult;
import dev.hoist.load.socket.Remote;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;

/** The service's sockets against an echo, and beside a heavy session. */
final class SocketRows {
    private static final String ECHO = "Vert.x echo";
    private static final int SOCKETS = 8;
    private static final int WINDOW = 128;
    private static final double LIGHT_TICKS_PER_SECOND = 1000;

    private SocketRows() {}

    static List<Row> rows() {
        return List.of(
                new Row("socket-rate-memory", List.of(), measuring -> rate(measuring, false, 0.8)),
                new Row("socket-rate-durable", List.of(), measuring -> rate(measuring, true, 0.5)),
                new Row("socket-latency-memory", List.of(), measuring -> latency(measuring, false, 1.5)),
                new Row("socket-latency-durable", List.of(), measuring -> latency(measuring, true, 5)),
                new Row("socket-neighbour-memory", List.of(), measuring -> neighbour(measuring, false)),
                new Row("socket-neighbour-durable", List.of(), measuring -> neighbour(measuring, true)));
    }

    private static List<Figure> rate(MeasuringTime measuring, boolean durable, double least) throws IOException {
        try (LocalServer hoist = LocalServer.hoist(Child.SETTLED_HEAP);
                LocalServer echo = LocalServer.echo();
                Generator ours = Generator.ofSessions(hoist.remote, SOCKETS, durable);
                Generator theirs = Generator.ofEcho(echo.remote, SOCKETS)) {
            Rounds rounds =
                    Rounds.take(measuring, time -> ours.inFlight(WINDOW, time), time -> theirs.inFlight(WINDOW, time));
            // The client shares the machine and may limit the rate, so the servers' own cost is given too.
            String cost =
                    "server CPU for a tick: " + cpuPerTick(hoist, ours) + " and " + cpuPerTick(echo, theirs) + " us";
            return List.of(Figure.ratio(
                            "Pipelined ticks, " + setting(durable),
                            ECHO,
                            rounds.compare(LoadResult::ticksPerSecond),
                            "ticks/s",
                            Target.atLeast(least))
                    .noting(cost));
        }
    }

    private static String cpuPerTick(LocalServer server, Generator generator) throws IOException {
        double before = server.cpuMicros();
        long ticks =
                generator.inFlight(WINDOW, Duration.ofSeconds(1)).verified().answered();
        return TextTable.number((server.cpuMicros() - before) / ticks);
    }

    private static List<Figure> latency(MeasuringTime measuring, boolean durable, double most) throws IOException {
        try (LocalServer hoist = LocalServer.hoist(Child.SETTLED_HEAP);
                LocalServer echo = LocalServer.echo();
                Generator ours = Generator.ofSessions(hoist.remote, 1, durable);
                Generator theirs = Generator.ofEcho(echo.remote, 1)) {
            Rounds rounds = Rounds.take(measuring, time -> ours.inFlight(1, time), time -> theirs.inFlight(1, time));
            String what = "One tick in flight, " + setting(durable);
            return List.of(
                    Figure.ratio(
                            what + ": median",
                            ECHO,
                            rounds.compare(result -> result.micros(50)),
                            "us",
                            Target.atMost(most)),
                    Figure.ratio(
                            what + ": 99%",
                            ECHO,
                            rounds.compare(result -> result.micros(99)),
                            "us",
                            Target.atMost(most)));
        }
    }

    private static List<Figure> neighbour(MeasuringTime measuring, boolean durable) throws IOException {
        try (LocalServer hoist = LocalServer.hoist(Child.SETTLED_HEAP);
                Generator light = Generator.ofSessions(hoist.remote, 1, durable)) {
            String heavy = hoist.remote.createSession(
                    Map.of("model", "outlier", "fallback", "draw", "particles", 1_000_000, "durable", durable));
            light.inFlight(1, measuring.warmUp()).verified();
            Rounds.Load alone = time -> light.onSchedule(LIGHT_TICKS_PER_SECOND, time);
            Rounds rounds = Rounds.take(measuring, time -> whileBusy(hoist.remote, heavy, alone, time), alone);
            return List.of(Figure.ratio(
                    "A light session beside a million particles, " + setting(durable) + ": 99%",
                    "the same alone",
                    rounds.compare(result -> result.micros(99)),
                    "us",
                    Target.atMost(3)));
        }
    }

    /** Runs a load while another thread gives the heavy session one tick after another. */
    static LoadResult whileBusy(Remote remote, String heavy, Rounds.Load load, Duration time) throws IOException {
        long end = System.nanoTime() + time.toNanos();
        CompletableFuture<Void> feeder = CompletableFuture.runAsync(() -> {
            try {
                while (System.nanoTime() < end) {
                    remote.call("POST", heavy + "/ticks", "{\"inputs\":{\"y\":1.5}}");
                }
            } catch (IOException e) {
                throw new UncheckedIOException(e);
            }
        });
        LoadResult result = load.apply(time);
        feeder.join();
        return result;
    }

    static String setting(boolean durable) {
        return durable ? "durable" : "not durable";
    }
}
