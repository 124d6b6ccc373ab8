package dev.hoist.service.session;

import static dev.hoist.service.support.Examples.DRAWN_VOLATILITY;
import static dev.hoist.service.support.Examples.WALK;
import static dev.hoist.service.support.Examples.steps;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.hoist.service.errors.Code;
import dev.hoist.service.errors.Refusal;
import dev.hoist.service.postgres.ScratchDatabase;
import dev.hoist.service.support.Eventually;
import dev.hoist.service.support.Examples;
import dev.hoist.service.support.Warnings;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/** Closing a fixture without saving snapshots leaves the store as a crash does. */
@Timeout(120)
class ShutdownSnapshotsTest {
    private static final String DRAWN = ",'seed':1,'particles':50";

    private final Warnings warnings = new Warnings();

    @TempDir
    Path folder;

    @AfterEach
    void stopListening() {
        warnings.close();
    }

    @Test
    void inADataFolderNoSessionIsLeftWithTicksToReplay() {
        assertAllAreSaved(() -> new SessionFixture(folder, Map.of()));
    }

    @Test
    void inADatabaseNoSessionIsLeftWithTicksToReplay() {
        try (ScratchDatabase database = new ScratchDatabase()) {
            assertAllAreSaved(() -> new SessionFixture(database));
        }
    }

    private void assertAllAreSaved(Supplier<SessionFixture> start) {
        try (SessionFixture crashed = start.get()) {
            crashed.create("old", DRAWN_VOLATILITY, DRAWN);
            crashed.ask("old", steps(1, 7));
        }
        try (SessionFixture server = start.get()) {
            server.create("new", DRAWN_VOLATILITY, DRAWN);
            server.create("unused", WALK, "");
            server.create("fleeting", WALK, ",'durable':false");
            server.ask("new", steps(1, 7));
            server.ask("fleeting", steps(1, 7));
            assertThat(server.lags().get("old")).isPositive();
            assertThat(server.lags().get("new")).isPositive();
            server.saveSnapshots();
            assertThat(server.lags()).isEqualTo(Map.of("old", 0L, "new", 0L, "unused", 0L));
        }
        try (SessionFixture next = start.get()) {
            next.create("twin", DRAWN_VOLATILITY, DRAWN);
            JsonNode first = next.ask("twin", steps(1, 7));
            JsonNode unbroken = next.ask("twin", steps(8, 12));
            for (String id : List.of("old", "new")) {
                assertThat(next.ask(id, Examples.step(1)).get("outputs")).isEqualTo(first.at("/0/outputs"));
                assertThat(next.ask(id, steps(8, 12))).isEqualTo(unbroken);
                assertThat(next.total(id)).isEqualTo(next.total("twin"));
            }
        }
        assertThat(warnings.take()).noneMatch(message -> message.contains("session"));
    }

    private static void fill(SessionFixture server, int sessions) {
        for (int i = 0; i < sessions; i++) {
            server.create("s" + i, WALK, "");
            server.ask("s" + i, Examples.step(1));
        }
    }

    @Test
    void snapshotsDoNotWaitForEachOthersCommits() throws InterruptedException {
        try (SessionFixture server = new SessionFixture(folder, Map.of())) {
            fill(server, 40);
            server.holding = true;
            CompletableFuture<?> stop = CompletableFuture.runAsync(
                    () -> server.sessions
                            .shutdownSnapshots()
                            .saveThoseInMemory(System.nanoTime() + TimeUnit.MINUTES.toNanos(1)),
                    task -> new Thread(task).start());
            Eventually.holds("all are handed to the store", () -> server.held.size() == 40);
            assertThat(stop).isNotDone();
            server.held.take().outcome().completeExceptionally(new Refusal(Code.STORE_FAILED, "the disk is full"));
            server.held.forEach(append -> append.outcome().complete(""));
            stop.join();
            assertThat(warnings.take()).singleElement().asString().contains("1 failed", "the disk is full");
        }
    }

    @Test
    void aStoreThatHangsDoesNotHoldTheStopAndNothingIsLost() {
        try (SessionFixture server = new SessionFixture(folder, Map.of())) {
            fill(server, 1);
            server.holding = true;
            server.sessions
                    .shutdownSnapshots()
                    .saveThoseInMemory(System.nanoTime() + TimeUnit.MILLISECONDS.toNanos(100));
            assertThat(warnings.take()).singleElement().asString().contains("the time ran out");
        }
        try (SessionFixture next = new SessionFixture(folder, Map.of())) {
            assertThat(next.describe("s0").get("step").asInt()).isEqualTo(1);
        }
    }

    @Test
    void sessionsThatDoNotFitInMemoryTogetherAreSavedInTurn() {
        try (SessionFixture crashed = new SessionFixture(folder, Map.of())) {
            fill(crashed, 30);
        }
        try (SessionFixture small = new SessionFixture(folder, Map.of("live_sessions", 1L))) {
            small.saveSnapshots();
            assertThat(small.lags().values()).hasSize(30).containsOnly(0L);
            assertThat(warnings.take()).isEmpty();
        }
    }

    @Test
    void aSessionThatMovesLeavesASnapshotButOneOfAnotherNodeIsNotLoaded() {
        try (SessionFixture crashed = new SessionFixture(folder, Map.of())) {
            fill(crashed, 2);
        }
        try (SessionFixture node = new SessionFixture(folder, Map.of())) {
            node.describe("s0");
            node.owning = false;
            node.sessions.giveUp(id -> true);
            Eventually.holds("its snapshot is stored", () -> node.lags().get("s0") == 0);
            node.saveSnapshots();
            assertThat(node.lags()).isEqualTo(Map.of("s0", 0L, "s1", 1L));
            assertThat(warnings.take()).isEmpty();
        }
    }
}
