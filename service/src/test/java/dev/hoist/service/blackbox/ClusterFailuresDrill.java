package dev.hoist.service.blackbox;

import static org.assertj.core.api.Assertions.assertThat;

import dev.hoist.service.postgres.ScratchDatabase;
import dev.hoist.service.support.Eventually;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Three nodes under load lose no answered tick and apply none twice, whatever befalls them. Each test leaves three. */
class ClusterFailuresDrill {
    @TempDir
    static Path folder;

    private static ScratchDatabase database;
    private static Fleet fleet;
    private static Jar unbroken;

    @BeforeAll
    static void start() {
        database = new ScratchDatabase();
        fleet = new Fleet(folder, database.url());
        unbroken = Jar.serve(folder, Map.of());
        fleet.start(0, 1, 2);
    }

    @AfterAll
    static void stop() {
        if (database != null) {
            try (ScratchDatabase dropped = database;
                    Jar ended = unbroken) {
                fleet.close();
            }
        }
    }

    private static void underLoad(Consumer<Traffic> events) {
        Traffic.during(fleet, unbroken.api(), events);
    }

    @Test
    void aNodeIsKilled() {
        underLoad(traffic -> {
            int victim = fleet.busiest();
            fleet.kill(victim);
            traffic.advance();
            fleet.start(victim);
        });
    }

    @Test
    void anOwnerIsFrozenUntilItIsReplacedAndThenWakes() {
        underLoad(traffic -> {
            int victim = fleet.busiest();
            Api witness = fleet.node((victim + 1) % 3);
            List<String> idle =
                    Stream.generate(() -> witness.create("nile")).limit(40).toList();
            fleet.freeze(victim);
            // Some of these now lie unread at the frozen node, and must not happen when it wakes.
            Map<String, CompletableFuture<Api.Reply>> resets = new HashMap<>();
            idle.forEach(path -> resets.put(
                    path,
                    CompletableFuture.supplyAsync(
                            () -> witness.post(path + "/reset", ""), task -> new Thread(task).start())));
            List<String> givenUp = idle.stream()
                    .filter(path -> resets.get(path).join().status() == 503)
                    .toList();
            assertThat(givenUp).isNotEmpty();
            fleet.settle();
            traffic.advance();
            givenUp.forEach(path -> witness.post(path + "/ticks", "{'inputs':{'flow':1000},'epoch':1}")
                    .expect(200));

            fleet.wake(victim);
            fleet.settle();
            traffic.advance();
            for (String path : givenUp) {
                Eventually.holds("the session answers", () -> witness.get(path).status() == 200);
                assertThat(witness.step(path)).isEqualTo(1);
            }
        });
    }

    @Test
    void aNodeIsAdded() {
        underLoad(traffic -> {
            fleet.start(3);
            traffic.advance();
            fleet.stop(3);
            fleet.settle();
        });
    }

    @Test
    void theNodesRestartOneByOne() {
        underLoad(traffic -> {
            for (int slot = 0; slot < 3; slot++) {
                fleet.stop(slot);
                fleet.start(slot);
                traffic.advance();
            }
        });
    }

    @Test
    void allTheNodesAreKilled() {
        underLoad(traffic -> {
            fleet.kill(0, 1, 2);
            fleet.start(0, 1, 2);
        });
    }
}
