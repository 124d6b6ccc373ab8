package dev.hoist.service.session;

import static dev.hoist.service.support.Examples.WALK;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.JsonNode;
import dev.hoist.service.postgres.ScratchDatabase;
import dev.hoist.service.support.Examples;
import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** Two servers on one database, each of which believes that it owns the session. The readings are 1, 2 and 3. */
class SharedStoreTest {
    private ScratchDatabase database;
    private SessionFixture stale;
    private SessionFixture other;

    @BeforeEach
    void leaveOneBehind() {
        database = new ScratchDatabase();
        stale = new SessionFixture(database);
        other = new SessionFixture(database);
        stale.create("a", WALK, "");
        stale.ask("a", step(1, 1));
        Examples.assertMoments(other.ask("a", step(2, 2)).at("/outputs/x"), 1.4, 0.6);
    }

    @AfterEach
    void close() {
        if (database != null) {
            stale.close();
            other.close();
            database.close();
        }
    }

    private static String step(int step, double y) {
        return Examples.json("{'inputs':{'y':" + y + "},'step':" + step + "}");
    }

    private void assertUnavailable(String tick) {
        JsonNode reply = stale.ask("a", tick);
        assertThat(reply.get("code").asText()).isEqualTo("unavailable");
        assertThat(reply.has("next_step")).isFalse();
    }

    @Test
    void aStepIsNotAnsweredTwice() {
        assertUnavailable(step(2, 9));
        assertThat(stale.ask("a", step(2, 9)).get("code").asText()).isEqualTo("step_conflict");
        assertThat(stale.ask("a", step(2, 2)).get("replayed").asBoolean()).isTrue();
    }

    @Test
    void theNextStepIsNotCalledAGap() {
        assertUnavailable(step(3, 3));
        Examples.assertMoments(stale.ask("a", step(3, 3)).at("/outputs/x"), 31.0 / 13, 8.0 / 13);
    }

    @Test
    void aStepOfAnEarlierEpochIsNotReplayed() {
        other.sessions.perform(SessionOperation.RESET, "a", new byte[0]).join();
        assertUnavailable(step(1, 1));
        assertThat(stale.ask("a", step(1, 1)).has("replayed")).isFalse();
    }

    @Test
    void ticksThatComeOneByOneLeaveFewRowsToLoad() {
        for (int step = 3; step <= 150; step++) {
            other.ask("a", step(step, 0));
        }
        assertThat(other.store.load("a").orElseThrow().ticks()).hasSizeLessThanOrEqualTo(66);
        assertThat(stale.describe("a").get("last"))
                .isEqualTo(other.describe("a").get("last"));
    }

    @Test
    void aReadSeesWhatTheOtherDid() {
        assertThat(stale.describe("a").get("step").asInt()).isEqualTo(2);
        other.sessions.perform(SessionOperation.DELETE, "a", new byte[0]).join();
        assertThatThrownBy(() -> stale.describe("a")).hasMessageContaining("there is no session");
        stale.pass(1);
        assertThat(stale.gauge("hoist_sessions")).isZero();
    }

    @Test
    void aNodeThatKnowsItIsNotTheOwnerChangesNothing() {
        stale.owning = false;
        for (SessionOperation operation : List.of(SessionOperation.RESET, SessionOperation.DELETE)) {
            assertThatThrownBy(() ->
                            stale.sessions.perform(operation, "a", new byte[0]).join())
                    .hasMessageContaining("is moving");
        }
        assertUnavailable(Examples.tick(3));
        assertThat(other.describe("a").get("step").asInt()).isEqualTo(2);
    }
}
