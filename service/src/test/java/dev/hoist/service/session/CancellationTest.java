package dev.hoist.service.session;

import static dev.hoist.service.support.Examples.LOADED;
import static dev.hoist.service.support.Examples.WALK;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.JsonNode;
import dev.hoist.service.store.Append;
import dev.hoist.service.store.SessionHead;
import dev.hoist.service.store.StoredTick;
import dev.hoist.service.support.Eventually;
import dev.hoist.service.support.Examples;
import dev.hoist.service.support.Warnings;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/** Work that is stopped, and work that must not wait for other work. The timeout only ends a broken test. */
@Timeout(value = 120, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
class CancellationTest {
    private static final String PARTICLES = ",'particles':100000";
    private static final int SLOW_ITEMS = 15_000;

    private SessionFixture fixture;

    @BeforeEach
    void open(@TempDir Path folder) {
        fixture = new SessionFixture(folder, Map.of("tick_seconds", 1L));
    }

    @AfterEach
    void close() {
        fixture.thawed.complete(null);
        fixture.close();
    }

    /** A session out of memory, whose load replays these ticks. */
    private void storeWithReplay(String id, int ticks, int items) {
        fixture.create(id, LOADED, PARTICLES);
        fixture.pass(61);
        SessionHead head = fixture.store.head(id).orElseThrow();
        byte[] inputs =
                Examples.parse(Examples.loaded(items)).get("inputs").toString().getBytes(UTF_8);
        List<StoredTick> stored = IntStream.rangeClosed(1, ticks)
                .mapToObj(step -> new StoredTick(step, inputs, new byte[0], "{}".getBytes(UTF_8)))
                .toList();
        fixture.store
                .append(new Append(head.key(), 1, 0, stored, 0, head.expiresMillis(), null))
                .join();
    }

    @Test
    void aResetCancelsAReplayWithoutCallingItDamageAndAReadFollowsIt() {
        storeWithReplay("s", 100, SLOW_ITEMS);
        try (Warnings warnings = new Warnings()) {
            CompletableFuture<JsonNode> tick = fixture.send("s", Examples.loaded(0));
            Eventually.holds("the replay has begun", () -> fixture.gauge("hoist_particle_memory_bytes") > 0);
            var read = fixture.perform(SessionOperation.DESCRIBE, "s", "");
            fixture.perform(SessionOperation.RESET, "s", "").join();
            assertThat(tick.join().get("code").asText()).isEqualTo("cancelled");
            assertThat(new String(read.join().body(), UTF_8)).contains("\"epoch\":2");
            assertThat(warnings.take()).isEmpty();
        }
    }

    @Test
    void aReplayIgnoresTheTimeLimit() {
        fixture.create("probe", LOADED, PARTICLES);
        int items = 200;
        while (!fixture.ask("probe", Examples.loaded(items)).has("code")) {
            items *= 2;
        }
        storeWithReplay("s", 1, 2 * items);
        assertThat(fixture.describe("s").get("step").asInt()).isEqualTo(1);
    }

    @Test
    void aDeletionCancelsAForecastAndTheTicksBehindIt() {
        fixture.create("s", LOADED, PARTICLES);
        var forecast = fixture.perform(SessionOperation.FORECAST, "s", "{'steps':5000,'inputs':{'load':[1]}}");
        CompletableFuture<JsonNode> tick = fixture.send("s", Examples.loaded(0));
        fixture.perform(SessionOperation.DELETE, "s", "").join();
        assertThatThrownBy(forecast::join).hasMessageContaining("being deleted");
        assertThat(tick.join().get("code").asText()).isEqualTo("cancelled");
        assertThat(fixture.gauge("hoist_particle_memory_bytes")).isZero();
    }

    @Test
    void aSessionThatMovesToAnotherNodeGivesUpItsLongWork() {
        fixture.create("s", LOADED, PARTICLES);
        CompletableFuture<JsonNode> ticks = fixture.send(
                "s", Collections.nCopies(3, Examples.loaded(SLOW_ITEMS)).toString());
        fixture.owning = false;
        Eventually.holds("the session leaves", () -> {
            fixture.sessions.giveUp(id -> true);
            return ticks.isDone() && fixture.live() == 0;
        });
        assertThat(ticks.join().at("/2/code").asText()).isEqualTo("unavailable");
    }

    @Test
    void aReadShowsNoTickBeforeItsCommit() throws InterruptedException {
        fixture.create("s", WALK, "");
        fixture.ask("s", Examples.tick(1));
        fixture.holding = true;
        CompletableFuture<JsonNode> tick = fixture.send("s", Examples.tick(2));
        SessionFixture.HeldAppend commit = fixture.held.take();
        JsonNode read = fixture.describe("s");
        assertThat(read.get("step").asInt()).isEqualTo(1);
        Examples.assertMoments(read.at("/last/outputs/x"), 0.5, 0.5);
        commit.outcome().complete(true);
        tick.join();
        Examples.assertMoments(fixture.describe("s").at("/last/outputs/x"), 1.4, 0.6);
    }

    @Test
    void aFrozenStoreHoldsUpNoSessionThatIsNotDurable() {
        fixture.create("s", WALK, ",'durable':false");
        fixture.thawed = new CompletableFuture<>();
        List<CompletableFuture<?>> waiting = new ArrayList<>();
        for (int i = 0; i < 4 * SessionFixture.THREADS; i++) {
            waiting.add(fixture.send("absent" + i, Examples.tick(1)));
            waiting.add(fixture.sessions.list("", 1));
        }
        Examples.assertMoments(
                fixture.ask("s", Examples.steps(1, 1000).replace(Examples.step(1), Examples.tick(1)))
                        .at("/0/outputs/x"),
                0.5,
                0.5);
        assertThat(fixture.describe("s").get("step").asInt()).isEqualTo(1000);
        fixture.perform(SessionOperation.FORECAST, "s", "{'steps':2}").join();
        for (String operation : List.of("FIND", "STATE", "MODEL", "EXPORT", "RESET", "DELETE")) {
            fixture.perform(SessionOperation.valueOf(operation), "s", "").join();
        }
        assertThat(waiting).noneMatch(CompletableFuture::isDone);
    }
}
