package dev.hoist.service.session;

import static dev.hoist.service.support.Examples.DRAWN_VOLATILITY;
import static dev.hoist.service.support.Examples.WALK;
import static dev.hoist.service.support.Examples.steps;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.hoist.service.postgres.ScratchDatabase;
import dev.hoist.service.store.Append;
import dev.hoist.service.store.Migration;
import dev.hoist.service.store.SessionHead;
import dev.hoist.service.store.Snapshot;
import dev.hoist.service.support.Examples;
import dev.hoist.service.support.Warnings;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * A build that draws differently is played by a stored snapshot with another seed: the stored ticks then replay to other
 * numbers than were answered. The expected total is always the sum over the replies that the test received.
 */
@Timeout(120)
class DifferingReplayTest {
    private final Warnings warnings = new Warnings();
    private double answered;

    @TempDir
    Path folder;

    @AfterEach
    void stopListening() {
        warnings.close();
    }

    private SessionFixture start() {
        return new SessionFixture(folder, Map.of());
    }

    private void send(SessionFixture server, String id, int from, int to) {
        server.ask(id, steps(from, to))
                .forEach(reply -> answered += reply.get("log_likelihood").doubleValue());
        assertThat(server.total(id)).isEqualTo(answered);
    }

    /** Leaves the session "s" at step 10, and returns the reply to its step 3. */
    private JsonNode crashAndChangeTheDraws() {
        try (SessionFixture server = start()) {
            server.create("s", DRAWN_VOLATILITY, ",'seed':1,'particles':50");
            server.create("other", DRAWN_VOLATILITY, ",'seed':2,'particles':50");
            send(server, "s", 1, 10);
            SessionHead head = server.store.head("s").orElseThrow();
            Snapshot otherSeed = server.store.load("other").orElseThrow().snapshot();
            server.store
                    .append(new Append(head.key(), 1, 10, List.of(), answered, SessionHead.NEVER, otherSeed))
                    .join();
            return server.ask("s", Examples.step(3));
        }
    }

    @Test
    void theTotalGoesOnFromTheAnswersThroughCrashesAndSnapshots() {
        JsonNode third = crashAndChangeTheDraws();
        try (SessionFixture server = start()) {
            assertThat(server.total("s")).isEqualTo(answered);
            assertThat(server.ask("s", Examples.step(3))).isEqualTo(third);
            send(server, "s", 11, 15);
            assertThat(warnings.take())
                    .singleElement()
                    .asString()
                    .contains("'s' replays to other numbers", "at step 1, '/log_likelihood' was");
        }
        try (SessionFixture server = start()) {
            send(server, "s", 16, 20);
            server.saveSnapshots();
        }
        warnings.take();
        try (SessionFixture server = start()) {
            send(server, "s", 21, 1100);
            server.pass(60);
            send(server, "s", 1101, 1102);
            assertThat(warnings.take()).isEmpty();

            server.sessions.perform(SessionOperation.RESET, "s", new byte[0]).join();
            answered = 0;
            send(server, "s", 1, 2);
        }
    }

    @Test
    void theTotalGoesOnThroughExportAndImport() {
        crashAndChangeTheDraws();
        try (SessionFixture server = start()) {
            server.sessions
                    .perform(SessionOperation.RESTORE, "copy", server.export("s"))
                    .join();
            assertThat(server.export("copy")).isEqualTo(server.export("s"));
            send(server, "copy", 11, 12);
        }
        try (SessionFixture server = start()) {
            send(server, "copy", 13, 14);
        }
    }

    @Test
    void theTotalGoesOnThroughAMigration() {
        crashAndChangeTheDraws();
        try (ScratchDatabase database = new ScratchDatabase()) {
            try (SessionFixture from = start();
                    SessionFixture to = new SessionFixture(database)) {
                new Migration(from.store, to.store).run(() -> {});
                send(to, "s", 11, 12);
                to.saveSnapshots();
            }
            try (SessionFixture server = new SessionFixture(database)) {
                send(server, "s", 13, 14);
            }
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"ssi", "ds", "pf"})
    void aFaithfulReplayIsSilentAndItsExportHasNoTotalOfItsOwn(String method) {
        try (SessionFixture server = start()) {
            server.create("s", WALK, ",'seed':1,'particles':50,'method':'" + method + "'");
            send(server, "s", 1, 300);
        }
        try (SessionFixture server = start()) {
            send(server, "s", 301, 310);
            assertThat(new String(server.export("s"), UTF_8)).doesNotContain("total_log_likelihood");
        }
        assertThat(warnings.take()).isEmpty();
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            quoteCharacter = '`',
            value = {
                "{'a':1,'b':[0.0,null]} | {'b':[-0.0,null],'a':1.0e0} |",
                "{'a':1,'gone':2,'exact':true} | {'new':3,'a':1,'exact':false} |",
                "{'a':1,'warnings':[{'n':1}]} | {'a':1,'warnings':[{'n':2},{}]} |",
                "{'x':{'warnings':1}} | {'x':{'warnings':2}} | '/x/warnings' was 1 and is now 2",
                "{'x':[1,0.1]} | {'x':[1,0.10000000000000002]} | '/x/1' was 0.1 and is now 0.10000000000000002",
                "{'x':null} | {'x':2.5} | '/x' was null and is now 2.5",
                "{'x':[1]} | {'x':[1,2]} | '/x' had 1 items and now has 2",
                "{ | {} | the stored reply is another, and cannot be read",
            })
    void repliesAreComparedByTheNumbersThatBothHave(String before, String now, String difference) {
        assertThat(ReplyComparison.difference(
                        Examples.json(before).getBytes(UTF_8),
                        Examples.json(now).getBytes(UTF_8)))
                .isEqualTo(difference);
    }
}
