package dev.hoist.service.session;

import static dev.hoist.service.support.Examples.DRAWN_VOLATILITY;
import static dev.hoist.service.support.Examples.WALK;
import static dev.hoist.service.support.Examples.steps;
import static dev.hoist.service.support.Examples.tick;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.JsonNode;
import dev.hoist.Model;
import dev.hoist.service.errors.Code;
import dev.hoist.service.errors.Refusal;
import dev.hoist.service.store.Append;
import dev.hoist.service.store.SessionHead;
import dev.hoist.service.store.StoredTick;
import dev.hoist.service.support.Eventually;
import dev.hoist.service.support.Examples;
import java.lang.ref.WeakReference;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

@Timeout(120)
class SessionsTest {
    @TempDir
    Path folder;

    private SessionFixture fixture;

    @BeforeEach
    void start() {
        fixture = new SessionFixture(folder, Map.of());
    }

    @AfterEach
    void stop() {
        fixture.close();
    }

    private void awaitSteps(String id, long steps) {
        Session session = fixture.sessions.registry().byId().get(id);
        Eventually.holds(
                "the ticks are applied",
                () -> !session.busy() && session.peek().filter().steps() == steps);
    }

    @Test
    void aReplyWaitsForItsCommitAndLaterTicksShareTheNext() throws InterruptedException {
        fixture.create("s", WALK, "");
        fixture.holding = true;
        List<CompletableFuture<JsonNode>> replies = Stream.of(1, 2, 3, 3)
                .map(step -> fixture.send("s", Examples.step(step)))
                .toList();
        awaitSteps("s", 3);
        assertThat(replies).noneMatch(CompletableFuture::isDone);
        fixture.held.take().outcome().complete("");
        assertThat(replies).map(CompletableFuture::isDone).containsExactly(true, false, false, false);
        SessionFixture.HeldAppend second = fixture.held.take();
        assertThat(second.append().ticks()).map(StoredTick::step).containsExactly(2L, 3L);
        second.outcome().complete("");
        assertThat(replies).allMatch(CompletableFuture::isDone);
    }

    @Test
    void aFailedCommitUndoesItsTicksAndThoseAppliedBehindIt() throws InterruptedException {
        fixture.create("s", DRAWN_VOLATILITY, ",'seed':1,'particles':50");
        fixture.create("twin", DRAWN_VOLATILITY, ",'seed':1,'particles':50");
        fixture.ask("s", steps(1, 5));
        fixture.holding = true;
        List<CompletableFuture<JsonNode>> doomed =
                List.of(fixture.send("s", tick(50)), fixture.send("s", tick(60)), fixture.send("s", "{"));
        awaitSteps("s", 7);
        // The end of the commit before may be what starts this one, so it is waited for before the gate opens.
        SessionFixture.HeldAppend failing = fixture.held.take();
        fixture.holding = false;
        failing.outcome().completeExceptionally(new Refusal(Code.STORE_FAILED, "the disk is full"));
        assertThat(doomed).map(CompletableFuture::join).allSatisfy(error -> {
            assertThat(error.get("code").asText()).isEqualTo("store_failed");
            assertThat(error.get("next_step").asInt()).isEqualTo(6);
        });
        fixture.ask("twin", steps(1, 5));
        assertThat(fixture.ask("s", steps(6, 10))).isEqualTo(fixture.ask("twin", steps(6, 10)));
    }

    @Test
    void anOwnerWhoseSessionMovedOnElsewhereCannotAnswerAndReloads() {
        fixture.create("s", WALK, "");
        StoredTick elsewhere = new StoredTick(1, "{\"y\":1}".getBytes(UTF_8), new byte[0], "{}".getBytes(UTF_8));
        fixture.store
                .append(new Append(
                        fixture.store.head("s").orElseThrow().key(),
                        1,
                        0,
                        List.of(elsewhere),
                        0,
                        SessionHead.NEVER,
                        null))
                .join();
        assertThat(fixture.ask("s", tick(2)).get("code").asText()).isEqualTo("unavailable");
        Examples.assertMoments(fixture.ask("s", tick(2)).at("/outputs/x"), 1.4, 0.6);
    }

    @Test
    void anIdleSessionLeavesMemoryAndComesBackTheSame() {
        fixture.create("s", DRAWN_VOLATILITY, ",'seed':1,'particles':50");
        fixture.create("twin", DRAWN_VOLATILITY, ",'seed':1,'particles':50,'durable':false");
        assertThat(fixture.ask("s", steps(1, 30))).isEqualTo(fixture.ask("twin", steps(1, 30)));
        JsonNode before = fixture.describe("s");
        long memory = fixture.gauge("hoist_particle_memory_bytes");
        fixture.pass(59);
        assertThat(fixture.live()).isEqualTo(2);
        fixture.pass(1);
        assertThat(fixture.live()).isEqualTo(1);
        assertThat(fixture.gauge("hoist_particle_memory_bytes")).isLessThan(memory);
        assertThat(fixture.describe("s")).isEqualTo(before);
        assertThat(fixture.ask("s", steps(30, 60))).isEqualTo(fixture.ask("twin", steps(30, 60)));
    }

    @Test
    void whenMemoryIsFullAnIdleSessionMakesRoom(@TempDir Path other) {
        try (SessionFixture small = new SessionFixture(other, Map.of("live_sessions", 1L))) {
            small.create("first", WALK, "");
            assertThatThrownBy(() -> small.create("second", WALK, "")).hasMessageContaining("live_sessions");
            small.pass(1);
            small.create("second", WALK, "");
            assertThat(small.gauge("hoist_sessions")).isEqualTo(2);
        }
    }

    @Test
    void aFullMemoryBudgetMakesRoomTooButAnotherLimitDoesNot(@TempDir Path other) {
        String drawn = ",'seed':1,'particles':20000";
        fixture.create("measured", DRAWN_VOLATILITY, drawn);
        fixture.ask("measured", steps(1, 3));
        long forOne = fixture.gauge("hoist_particle_memory_bytes");
        try (SessionFixture small = new SessionFixture(other, Map.of("memory_bytes", forOne * 3 / 2, "sessions", 2L))) {
            small.create("first", DRAWN_VOLATILITY, drawn);
            small.create("second", DRAWN_VOLATILITY, drawn);
            small.ask("first", steps(1, 3));
            assertThatThrownBy(() -> small.create("third", WALK, "")).hasMessageContaining("the limit sessions");
            small.pass(1);
            assertThat(small.live()).isEqualTo(2);

            assertThat(small.ask("second", steps(1, 3)).findValuesAsText("message"))
                    .anyMatch(message -> message.contains("memory_bytes"));
            small.pass(1);
            assertThat(small.live()).isZero();
            assertThat(small.ask("second", steps(1, 3)).findValues("outputs")).hasSize(3);
        }
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void aSessionIsDeletedAfterItsIdleTimeWhichEachTickRestarts(boolean durable) {
        fixture.create("s", WALK, ",'idle_ttl_seconds':100,'durable':" + durable);
        fixture.pass(99);
        fixture.ask("s", tick(1));
        fixture.pass(99);
        assertThat(fixture.describe("s").get("step").asInt()).isEqualTo(1);
        fixture.pass(1);
        assertThat(fixture.ask("s", tick(1)).get("code").asText()).isEqualTo("unknown_session");
        assertThat(fixture.gauge("hoist_sessions")).isZero();
        assertThat(fixture.live()).isZero();
        Eventually.holds(
                "nothing of it is left",
                () -> fixture.sessions.registry().byId().isEmpty());
    }

    @Test
    void recoveryReplaysAtMostAThousandTicks() {
        fixture.create("s", WALK, "");
        fixture.ask("s", steps(1, 4321));
        assertThat(fixture.store.load("s").orElseThrow().snapshot().step()).isGreaterThanOrEqualTo(3321);
    }

    @Test
    void sessionsShareAModelWhichIsCollectedOnceItAndTheyAreDeleted() {
        fixture.create("a", WALK, "");
        fixture.create("b", WALK, ",'entry':'walk'");
        fixture.ask("a", steps(1, 100));
        WeakReference<Model> model = new WeakReference<>(
                fixture.sessions.registry().byId().get("a").peek().filter().model());
        assertThat(model.refersTo(fixture.sessions
                        .registry()
                        .byId()
                        .get("b")
                        .peek()
                        .filter()
                        .model()))
                .isTrue();
        for (String name : List.of("a", "b")) {
            fixture.catalog.delete(name);
            fixture.sessions.perform(SessionOperation.DELETE, name, new byte[0]).join();
        }
        Eventually.holds("the model is collected", () -> {
            System.gc();
            return model.refersTo(null);
        });
    }

    @Test
    void ticksFromManyThreadsEachGetAStepOfTheirOwnWhileTheSessionIsUnloadedUnderThem() {
        fixture.create("s", WALK, "");
        List<CompletableFuture<List<Integer>>> senders = IntStream.range(0, 4)
                .mapToObj(thread -> CompletableFuture.supplyAsync(
                        () -> IntStream.range(0, 300)
                                .mapToObj(i ->
                                        fixture.ask("s", tick(i)).get("step").asInt())
                                .toList(),
                        task -> new Thread(task).start()))
                .toList();
        while (!senders.stream().allMatch(CompletableFuture::isDone)) {
            fixture.sessions
                    .registry()
                    .call("s", session -> {
                        session.unloadIfUnusedSince(Long.MAX_VALUE);
                        return "";
                    })
                    .join();
        }
        assertThat(senders.stream().flatMap(sender -> sender.join().stream()).sorted())
                .containsExactlyElementsOf(
                        IntStream.rangeClosed(1, 1200).boxed().toList());
    }
}
