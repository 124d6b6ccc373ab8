package dev.hoist.load.speed;

import dev.hoist.load.report.Quantile;
import dev.hoist.load.report.TextTable;
import dev.hoist.load.socket.LoadResult;
import dev.hoist.load.socket.MultiplexedSessions;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.OptionalInt;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Clusters on PostgreSQL: how soon they recover, what a hop costs, how they scale, and what a tick costs them. */
final class ClusterRows {
    static final String PREFIX = "cluster-";
    private static final String WHEELS = "\"model\":\"wheels\"";
    private static final String WHEELS_INPUTS = "{\"left_rate\":-1.0,\"right_rate\":3.0}";
    private static final String OUTLIER_INPUTS = "{\"y\":1.5}";

    private ClusterRows() {}

    static List<Row> rows() {
        return List.of(
                new Row(PREFIX + "killed", List.of(), measuring -> failover("KILL", "killed", measuring)),
                new Row(PREFIX + "frozen", List.of(), measuring -> failover("STOP", "frozen", measuring)),
                new Row(PREFIX + "hop", List.of(), ClusterRows::hop),
                new Row(PREFIX + "two-nodes", List.of(), ClusterRows::twoNodes),
                new Row(PREFIX + "costs", List.of(), ClusterRows::costs));
    }

    static boolean needsDatabase(Row row) {
        return row.name().startsWith(PREFIX);
    }

    /** Each node in turn gets the signal, so that the figures include the loss of Hazelcast's master. */
    private static List<Figure> failover(String signal, String fate, MeasuringTime measuring) throws IOException {
        double[] seconds = new double[measuring.quick ? 1 : 3];
        try (LocalCluster cluster = new LocalCluster(3, false)) {
            cluster.fill();
            List<String> ids = create(cluster.node(0), "s", 1000, WHEELS);
            for (int victim = 0; victim < seconds.length; victim++) {
                cluster.fill();
                try (MultiplexedSessions multiplexed =
                        new MultiplexedSessions(cluster.node((victim + 1) % 3).remote, ids, WHEELS_INPUTS)) {
                    MultiplexedSessions.run(List.of(multiplexed), measuring.warmUp());
                }
                long start = System.nanoTime();
                cluster.node(victim).signal(signal);
                untilAllAnswer(cluster.node((victim + 1) % 3), ids);
                seconds[victim] = (System.nanoTime() - start) / 1e9;
                cluster.kill(victim);
            }
        }
        return List.of(Figure.absolute(
                "A node of three is " + fate + ": until all 1,000 sessions have answered",
                Quantile.of(seconds, 1),
                "s",
                signal.equals("KILL") ? Target.atMost(10) : Target.none(),
                "the slowest of " + seconds.length + "; the fastest took "
                        + TextTable.number(Quantile.of(seconds, 0))));
    }

    private static void untilAllAnswer(LocalServer node, List<String> ids) throws IOException {
        long deadline = System.nanoTime() + TimeUnit.MINUTES.toNanos(1);
        while (true) {
            try (MultiplexedSessions multiplexed = new MultiplexedSessions(node.remote, ids, WHEELS_INPUTS)) {
                MultiplexedSessions.run(List.of(multiplexed), Duration.ZERO);
                return;
            } catch (IOException e) {
                if (System.nanoTime() > deadline
                        || !String.valueOf(e.getMessage()).contains("unavailable")) {
                    throw e;
                }
                LockSupport.parkNanos(TimeUnit.MILLISECONDS.toNanos(200));
            }
        }
    }

    private static List<Figure> hop(MeasuringTime measuring) throws IOException {
        List<Figure> figures = new ArrayList<>();
        try (LocalCluster cluster = new LocalCluster(2, false)) {
            cluster.fill();
            for (boolean durable : List.of(false, true)) {
                List<String> ids = create(cluster.node(0), durable + "-", 32, WHEELS + ",\"durable\":" + durable);
                List<String> one = ownedBy(cluster.node(0), ids, WHEELS_INPUTS).subList(0, 1);
                try (MultiplexedSessions direct = new MultiplexedSessions(cluster.node(0).remote, one, WHEELS_INPUTS);
                        MultiplexedSessions passed =
                                new MultiplexedSessions(cluster.node(1).remote, one, WHEELS_INPUTS)) {
                    Rounds rounds = Rounds.take(
                            measuring,
                            time -> MultiplexedSessions.run(List.of(passed), time),
                            time -> MultiplexedSessions.run(List.of(direct), time));
                    figures.add(Figure.ratio(
                            "One tick in flight through another node, " + SocketRows.setting(durable) + ": median",
                            "straight to its owner",
                            rounds.compare(result -> result.micros(50)),
                            "us",
                            Target.none()));
                }
            }
        }
        return figures;
    }

    private static List<Figure> twoNodes(MeasuringTime measuring) throws IOException {
        List<Figure> figures = new ArrayList<>();
        try (LocalCluster cluster = new LocalCluster(2, true);
                LocalServer single = LocalServer.onDatabase(cluster.database.url(), OptionalInt.of(0), List.of())) {
            cluster.fill();
            // A light load comes first, because under the full load the JIT compiler would get little of the node's one
            // core.
            String light = "\"model\":\"outlier\",\"fallback\":\"draw\",\"particles\":1000";
            try (MultiplexedSessions alone =
                            new MultiplexedSessions(single.remote, create(single, "warm", 4, light), OUTLIER_INPUTS);
                    MultiplexedSessions left = new MultiplexedSessions(
                            cluster.node(0).remote, create(cluster.node(0), "left", 6, light), OUTLIER_INPUTS);
                    MultiplexedSessions right = new MultiplexedSessions(
                            cluster.node(1).remote, create(cluster.node(1), "right", 6, light), OUTLIER_INPUTS)) {
                MultiplexedSessions.run(List.of(alone), measuring.longestWarmUp());
                MultiplexedSessions.run(
                        List.of(left, right), measuring.longestWarmUp().multipliedBy(2));
            }
            for (boolean durable : List.of(false, true)) {
                for (int particles : List.of(10_000, 50_000)) {
                    figures.add(twoNodes(cluster, single, particles, durable, measuring));
                }
            }
        }
        return figures;
    }

    /** Each of the two nodes has half of the sessions, and gets half of its ticks through the other. */
    private static Figure twoNodes(
            LocalCluster cluster, LocalServer single, int particles, boolean durable, MeasuringTime measuring)
            throws IOException {
        String settings =
                "\"model\":\"outlier\",\"fallback\":\"draw\",\"particles\":" + particles + ",\"durable\":" + durable;
        String prefix = particles + "-" + durable + "-";
        List<String> ids = create(cluster.node(0), prefix, 40, settings);
        List<String> first = ownedBy(cluster.node(0), ids, OUTLIER_INPUTS);
        List<String> second = ids.stream().filter(id -> !first.contains(id)).toList();
        List<String> singles = create(single, "single" + prefix, 16, settings);
        try (MultiplexedSessions alone = new MultiplexedSessions(single.remote, singles, OUTLIER_INPUTS);
                MultiplexedSessions left =
                        new MultiplexedSessions(cluster.node(0).remote, some(first, second, 0), OUTLIER_INPUTS);
                MultiplexedSessions right =
                        new MultiplexedSessions(cluster.node(1).remote, some(first, second, 4), OUTLIER_INPUTS)) {
            Rounds rounds = Rounds.take(
                    measuring,
                    time -> MultiplexedSessions.run(List.of(left, right), time),
                    time -> MultiplexedSessions.run(List.of(alone), time));
            return Figure.ratio(
                    "Outlier, " + TextTable.number(particles) + " particles, " + SocketRows.setting(durable)
                            + ": two one-core nodes",
                    "one such server",
                    rounds.compare(LoadResult::ticksPerSecond),
                    "ticks/s",
                    Target.atLeast(1.5));
        } finally {
            delete(cluster.node(0), ids);
            delete(single, singles);
        }
    }

    private static void delete(LocalServer node, List<String> ids) throws IOException {
        for (String id : ids) {
            node.remote.call("DELETE", "/v1/sessions/" + id, "");
        }
    }

    private static List<String> some(List<String> first, List<String> second, int from) {
        return Stream.of(first, second)
                .flatMap(ids -> ids.subList(from, from + 4).stream())
                .toList();
    }

    /** Costs as with very many slow sessions: no session has two ticks in one commit, and every tick is forwarded. */
    private static List<Figure> costs(MeasuringTime measuring) throws IOException {
        try (LocalCluster cluster = new LocalCluster(2, false)) {
            cluster.fill();
            List<String> ids = ownedBy(cluster.node(0), create(cluster.node(0), "s", 2000, WHEELS), WHEELS_INPUTS);
            List<Figure> figures = new ArrayList<>();
            try (MultiplexedSessions multiplexed =
                    new MultiplexedSessions(cluster.node(1).remote, ids, WHEELS_INPUTS)) {
                // The table is measured before a session has enough ticks for any to be dropped.
                MultiplexedSessions.run(List.of(multiplexed), measuring.warmUp());
                double size = cluster.database.tickBytes()
                        / (cluster.node(0).metric("hoist_ticks_total")
                                + cluster.node(1).metric("hoist_ticks_total"));
                MultiplexedSessions.run(List.of(multiplexed), measuring.longestWarmUp());
                double log = cluster.database.logBytes();
                Map<String, Double> database = cluster.database.cpuMicros();
                double owner = cluster.node(0).cpuMicros();
                double front = cluster.node(1).cpuMicros();
                LoadResult result = MultiplexedSessions.run(List.of(multiplexed), measuring.longestWarmUp());
                double ticks = (double) result.answered();
                double databaseMicros = cluster.database.cpuMicros().entrySet().stream()
                        .mapToDouble(process -> process.getValue() - database.getOrDefault(process.getKey(), 0.0))
                        .sum();
                figures.add(cost(
                        "Ticks to " + ids.size() + " Wheels sessions, each through another node",
                        result.ticksPerSecond(),
                        "ticks/s"));
                figures.add(cost(
                        "A tick: the CPU of the node that takes it",
                        (cluster.node(1).cpuMicros() - front) / ticks,
                        "us"));
                figures.add(cost("A tick: its owner's CPU", (cluster.node(0).cpuMicros() - owner) / ticks, "us"));
                figures.add(cost("A tick: the database's CPU", databaseMicros / ticks, "us"));
                figures.add(cost("A tick: write-ahead log", (cluster.database.logBytes() - log) / ticks, "B"));
                figures.add(cost("A tick: table and index", size, "B"));
            }
            cluster.kill(0);
            while (cluster.node(1).metric("hoist_owned_ratio") < 1) {
                LockSupport.parkNanos(TimeUnit.MILLISECONDS.toNanos(100));
            }
            try (MultiplexedSessions multiplexed =
                    new MultiplexedSessions(cluster.node(1).remote, ids, WHEELS_INPUTS)) {
                figures.add(cost(
                        "Loading those sessions on another node",
                        MultiplexedSessions.run(List.of(multiplexed), Duration.ZERO)
                                .ticksPerSecond(),
                        "sessions/s"));
            }
            return figures;
        }
    }

    private static Figure cost(String what, double value, String unit) {
        return Figure.absolute(what, value, unit, Target.none(), "");
    }

    private static List<String> create(LocalServer node, String prefix, int count, String settings) throws IOException {
        node.remote.postAll(count, i -> "/v1/sessions", i -> "{" + settings + ",\"id\":\"" + prefix + i + "\"}");
        return IntStream.range(0, count).mapToObj(i -> prefix + i).toList();
    }

    /** The sessions that this node owns, found as those whose ticks it does not forward. */
    private static List<String> ownedBy(LocalServer node, List<String> ids, String inputs) throws IOException {
        List<String> owned = new ArrayList<>();
        double forwarded = node.metric("hoist_forwarded_ticks_total");
        for (String id : ids) {
            node.remote.call("POST", "/v1/sessions/" + id + "/ticks", "{\"inputs\":" + inputs + "}");
            double before = forwarded;
            forwarded = node.metric("hoist_forwarded_ticks_total");
            if (forwarded == before) {
                owned.add(id);
            }
        }
        return owned;
    }
}
