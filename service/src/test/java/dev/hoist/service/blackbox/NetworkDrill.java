package dev.hoist.service.blackbox;

import static org.assertj.core.api.Assertions.assertThat;

import dev.hoist.service.postgres.LocalPostgres;
import dev.hoist.service.support.Eventually;
import dev.hoist.service.support.Network;
import dev.hoist.service.support.Network.Host;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * Three nodes and their database, each on a host of its own, lose no answered tick and apply none twice while packets
 * between them are lost or the database stands still. The clients reach every node throughout.
 */
class NetworkDrill {
    private static final String TICK = "{'inputs':{'flow':1000}}";

    @TempDir
    static Path folder;

    private static Network network;
    private static Host databaseHost;
    private static List<Host> hosts;
    private static LocalPostgres database;
    private static Fleet fleet;
    private static Jar unbroken;

    @BeforeAll
    static void start() {
        network = new Network();
        databaseHost = network.addHost();
        hosts = Stream.generate(network::addHost).limit(3).toList();
        database = new LocalPostgres(databaseHost);
        unbroken = Jar.serve(folder, Map.of());
        fleet = new Fleet(folder, database.url(), hosts);
        fleet.start(0, 1, 2);
    }

    @AfterAll
    static void stop() {
        try (Network removed = network;
                LocalPostgres stopped = database;
                Jar ended = unbroken;
                Fleet killed = fleet) {
            // Those that were made are closed, the last first.
        }
    }

    /** Also after a drill that failed, so that the next starts from a whole cluster. */
    @AfterEach
    void repair() {
        network.heal();
        database.thaw();
        fleet.nodes().forEach(node -> awaitReadiness(node, 200));
        fleet.settle();
    }

    private void underLoad(Consumer<Traffic> fault) {
        Traffic.during(fleet, unbroken.api(), traffic -> {
            fault.accept(traffic);
            repair();
        });
    }

    private static List<Host> hostsBut(int slot) {
        return hosts.stream().filter(host -> !host.equals(hosts.get(slot))).toList();
    }

    private static void awaitReadiness(Api node, int status) {
        Eventually.holds("/readyz answers " + status, () -> node.get("/readyz").status() == status);
    }

    /** Waits until the one node and the other two each take themselves for the owners of every session. */
    private static void awaitSplit(int alone) {
        Eventually.holds(
                "the cluster is in two",
                () -> IntStream.range(0, 3)
                                .allMatch(slot ->
                                        fleet.node(slot).metric("hoist_cluster_nodes") == (slot == alone ? 1 : 2))
                        && fleet.nodes().stream()
                                        .mapToDouble(node -> node.metric("hoist_owned_ratio"))
                                        .sum()
                                > 1.999);
    }

    @Test
    void theNodesAreSplitAndBothSidesReachTheDatabase() {
        underLoad(traffic -> {
            int alone = fleet.busiest();
            String contested = fleet.node(alone).create("nile");
            network.cut(hosts.get(alone), hostsBut(alone));
            awaitSplit(alone);
            // Each side commits in turn, from a state that the other has just outdated.
            for (int step = 1; step <= 10; step++) {
                Api side = fleet.node((alone + step % 2) % 3);
                String tick = "{'inputs':{'flow':1000},'step':" + step + "}";
                Eventually.holds(
                        "step " + step + " is answered",
                        () -> side.post(contested + "/ticks", tick).status() == 200);
            }
            Eventually.holds(
                    "the other side reads the session",
                    () -> fleet.node((alone + 1) % 3)
                                    .get(contested)
                                    .json()
                                    .path("step")
                                    .asInt()
                            == 10);
            traffic.advance();
        });
    }

    @Test
    void aNodeIsCutOffFromTheOthersAndFromTheDatabase() {
        underLoad(traffic -> {
            int alone = fleet.busiest();
            network.cut(hosts.get(alone), hostsBut(alone));
            network.cut(hosts.get(alone), List.of(databaseHost));
            awaitReadiness(fleet.node(alone), 503);
            awaitSplit(alone);
            traffic.advance();
        });
    }

    @Test
    void aNodeIsCutOffFromTheDatabaseAlone() {
        underLoad(traffic -> {
            int victim = fleet.busiest();
            network.cut(hosts.get(victim), List.of(databaseHost));
            awaitReadiness(fleet.node(victim), 503);
            awaitReadiness(fleet.node((victim + 1) % 3), 200);
            Eventually.holds("its sessions fail", () -> traffic.errors().contains("store_failed"));
        });
    }

    /** The node's statements arrive and are committed, but it never hears so. */
    @Test
    void theDatabasesAnswersAreLost() {
        underLoad(traffic -> {
            int victim = fleet.busiest();
            network.drop(databaseHost, hosts.get(victim));
            awaitReadiness(fleet.node(victim), 503);
            Eventually.holds("its sessions fail", () -> traffic.errors().contains("store_failed"));
        });
    }

    @Test
    void theDatabaseIsFrozen() {
        String quiet = fleet.node(0).create("nile");
        String unstored = fleet.node(0).create("nile", "'durable':false");
        underLoad(traffic -> {
            database.freeze();
            fleet.nodes().forEach(node -> awaitReadiness(node, 503));
            for (Api node : fleet.nodes()) {
                assertThat(node.get("/readyz").refused(503, "store_failed")).contains("no answer");
                node.get("/healthz").expect(200);
                node.get("/metrics").expect(200);
                node.post(unstored + "/ticks", TICK).expect(200);
                node.get(unstored).expect(200);
                node.post(quiet + "/ticks", TICK).expect(503);
            }
            Eventually.holds("the sessions fail", () -> traffic.errors().contains("store_failed"));
        });
        Eventually.holds("the session answers", () -> fleet.node(0).get(quiet).status() == 200);
        assertThat(fleet.node(0).step(quiet)).isZero();
    }
}
