package dev.hoist.load.speed;

import dev.hoist.load.report.Quantile;
import dev.hoist.load.report.TextTable;
import dev.hoist.load.tracker.Models;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.Map;

/** What it costs to hold a session, to start on a new model, and to start the command line. */
final class CostRows {
    private static final int SESSIONS = 100_000;
    private static final String TICK = "{\"inputs\":{\"left_rate\":-1.0,\"right_rate\":3.0}}";

    private CostRows() {}

    static List<Row> rows() {
        return List.of(
                new Row("live-sessions", List.of(), measuring -> liveSessions()),
                new Row("first-tick", List.of(), CostRows::firstTick),
                new Row("start-up", List.of(), CostRows::startUp));
    }

    /** Sessions that are not durable cannot leave memory, so all of them are live at the end. */
    private static List<Figure> liveSessions() throws IOException {
        try (LocalServer server = LocalServer.hoist("-Xmx512m")) {
            server.remote.postAll(
                    SESSIONS,
                    i -> "/v1/sessions",
                    i -> "{\"model\":\"wheels\",\"durable\":false,\"id\":\"s" + i + "\"}");
            server.remote.postAll(SESSIONS, i -> "/v1/sessions/s" + i + "/ticks", i -> TICK);
            return List.of(Figure.absolute(
                    "100,000 live Wheels sessions: heap in use",
                    server.liveBytes() / (double) (1 << 20),
                    "MiB",
                    Target.atMost(512),
                    "under -Xmx512m"));
        }
    }

    /** From the start of the upload to the first posterior. Each model is Wheels with another wheel base. */
    private static List<Figure> firstTick(MeasuringTime measuring) throws IOException {
        try (LocalServer server = LocalServer.hoist(Child.SETTLED_HEAP)) {
            double[] millis = new double[measuring.quick ? 20 : 100];
            for (int i = -millis.length; i < millis.length; i++) {
                String name = "m" + (i + millis.length);
                String source = Models.source("wheels").replace("wb *.", "wb *. 1." + (i + 2 * millis.length) + "1 *.");
                long start = System.nanoTime();
                server.remote.call("PUT", "/v1/models/" + name, source);
                server.remote.call("POST", server.remote.createSession(Map.of("model", name)) + "/ticks", TICK);
                if (i >= 0) {
                    millis[i] = (System.nanoTime() - start) / 1e6;
                }
            }
            return List.of(Figure.absolute(
                    "A new model: upload, session and first tick",
                    Quantile.of(millis, 0.5),
                    "ms",
                    Target.atMost(100),
                    "the slowest of " + millis.length + " took " + TextTable.number(Quantile.of(millis, 1))));
        }
    }

    private static List<Figure> startUp(MeasuringTime measuring) {
        ProcessBuilder hoist = LocalServer.launcher("run", "nile", "models/nile.csv");
        ProcessBuilder java = new ProcessBuilder(Child.javaProgram(), "-version");
        // The first run is not timed, because the launcher may build the jar in it.
        Child.millis(hoist);
        Comparison times = Comparison.inTurns(
                () -> Child.millis(hoist), () -> Child.millis(java), 3 * measuring.leastRounds(), Duration.ZERO);
        return List.of(Figure.ratio("hoist run on the Nile file", "java -version", times, "ms", Target.atMost(20)));
    }
}
