package dev.hoist.load.speed;

import dev.hoist.load.report.TextTable;
import dev.hoist.load.socket.Generator;
import java.io.IOException;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.OptionalInt;

/** The longest that a light session's tick waits while a heavy session's snapshots are stored. */
final class SnapshotRows {
    /** Long enough for a snapshot or two, which a percentile or a shorter round would miss. */
    private static final Duration ROUND = Duration.ofSeconds(5);

    private static final double TICKS_PER_SECOND = 200;

    private SnapshotRows() {}

    static List<Row> rows() {
        return List.of(
                new Row("snapshot-sqlite", List.of(), SnapshotRows::onSqlite),
                new Row(ClusterRows.PREFIX + "snapshot", List.of(), SnapshotRows::onPostgres));
    }

    private static List<Figure> onSqlite(MeasuringTime measuring) throws IOException {
        try (LocalServer hoist = LocalServer.hoist(Child.SETTLED_HEAP)) {
            return longestWait(hoist, "SQLite", measuring);
        }
    }

    private static List<Figure> onPostgres(MeasuringTime measuring) throws IOException {
        try (ScratchDatabase database = new ScratchDatabase();
                LocalServer hoist = LocalServer.onDatabase(database.url(), OptionalInt.empty(), List.of())) {
            return longestWait(hoist, "PostgreSQL", measuring);
        }
    }

    /** The baseline's heavy session computes as much, but is not durable and so takes no snapshots. */
    private static List<Figure> longestWait(LocalServer hoist, String store, MeasuringTime measuring)
            throws IOException {
        double[][] millis = new double[2][measuring.leastRounds()];
        try (Generator light = Generator.ofSessions(hoist.remote, 1, true)) {
            light.inFlight(1, measuring.warmUp()).verified();
            for (int round = -1; round < measuring.leastRounds(); round++) {
                for (int side = 0; side < 2; side++) {
                    String heavy = hoist.remote.createSession(Map.of(
                            "model", "outlier", "fallback", "draw", "particles", 1_000_000, "durable", side == 0));
                    millis[side][Math.max(0, round)] = SocketRows.whileBusy(
                                            hoist.remote,
                                            heavy,
                                            time -> light.onSchedule(TICKS_PER_SECOND, time),
                                            ROUND)
                                    .verified()
                                    .micros(100)
                            / 1e3;
                    hoist.remote.call("DELETE", heavy, "");
                }
            }
        }
        return List.of(Figure.ratio(
                        "A light session beside snapshots of a million particles, " + store + ": longest wait",
                        "without the snapshots",
                        Comparison.of(millis[0], millis[1]),
                        "ms",
                        Target.atMost(3))
                .noting("the longest of all took "
                        + TextTable.number(Arrays.stream(millis[0]).max().orElseThrow())));
    }
}
