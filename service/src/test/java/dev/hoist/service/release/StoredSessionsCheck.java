package dev.hoist.service.release;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import dev.hoist.service.blackbox.Jar;
import dev.hoist.service.postgres.ScratchDatabase;
import dev.hoist.service.support.Examples;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

/** What a release's server has stored or exported opens in today's, with its past unchanged, and goes on. */
class StoredSessionsCheck {
    private static final Map<Release, Map<SessionCase, UnbrokenRun>> UNBROKEN = new HashMap<>();

    @TempDir
    Path folder;

    @TempDir
    Path unbrokenFolder;

    enum Ending {
        STOPPED,
        KILLED
    }

    /** What a server has said of a session: its description, and its replies to the last ticks. */
    private record Past(JsonNode description, String replies) {}

    /** A session in a release's server that is never upgraded: its export, and the replies that came after that. */
    private static final class UnbrokenRun {
        final Past past;
        final byte[] export;
        final String nextReplies;

        UnbrokenRun(RunningServer server, SessionCase session, Past past) {
            this.past = past;
            export = server.export(session.id());
            nextReplies = server.feed(session.id(), session.nextTicks());
            assertThat(Examples.parse(nextReplies).findValuesAsText("exact"))
                    .as("whether %s is exact in the release", session)
                    .endsWith(String.valueOf(session.isExact()));
        }
    }

    static Stream<Arguments> endings() {
        return Release.all()
                .flatMap(release -> Stream.of(Ending.values()).map(ending -> Arguments.of(release, ending)));
    }

    @ParameterizedTest(name = "{0} {1}")
    @MethodSource("endings")
    void aDataFolderGoesOn(Release release, Ending ending) {
        upgrade(release, ending);
    }

    @ParameterizedTest(name = "{0} {1}")
    @MethodSource("endings")
    void aPostgresStoreGoesOn(Release release, Ending ending) {
        try (ScratchDatabase database = new ScratchDatabase()) {
            upgrade(release, ending, "--store", database.url());
        }
    }

    @ParameterizedTest(name = "{0}")
    @MethodSource(Release.ALL)
    void exportsGoOn(Release release) {
        try (RunningServer today = new RunningServer(Jar.BUILT, folder);
                Failures failures = new Failures()) {
            unbrokenRuns(release)
                    .forEach((session, run) -> failures.check(session, () -> {
                        today.restore(session.id(), run.export);
                        assertDescribed(today, session, run.past);
                        // An export remembers only its last step.
                        List<String> ticks = session.lastTicks();
                        if (!ticks.isEmpty()) {
                            String replayed = today.feed(session.id(), ticks.subList(ticks.size() - 1, ticks.size()));
                            assertThat(run.past.replies())
                                    .endsWith(unmarked(replayed, 1).substring(1));
                        }
                        assertGoesOn(today, session, run.past, run.nextReplies);
                    }));
        }
    }

    private void upgrade(Release release, Ending ending, String... flags) {
        Map<SessionCase, UnbrokenRun> unbroken = unbrokenRuns(release);
        Map<SessionCase, Past> before;
        Map<String, JsonNode> listings = new LinkedHashMap<>();
        try (RunningServer old = new RunningServer(release.jar(), folder, flags)) {
            before = fill(old);
            for (String path : List.of("/v1/sessions", "/v1/models/walk", "/v1/models/robust")) {
                listings.put(path, old.get(path));
            }
            if (ending == Ending.STOPPED) {
                old.stop();
            }
        }

        Map<SessionCase, Past> after = new LinkedHashMap<>();
        try (RunningServer today = new RunningServer(Jar.BUILT, folder, flags);
                Failures failures = new Failures()) {
            Agreement.assertKept("the sessions", today.get("/v1/sessions"), listings.remove("/v1/sessions"));
            listings.forEach(
                    (path, model) -> assertThat(today.get(path).get("source")).isEqualTo(model.get("source")));
            assertThat(today.get("/v1/models").findValuesAsText("name")).doesNotContain("volatility");
            before.forEach((session, past) -> failures.check(session, () -> {
                assertRemembered(today, session, session.lastTicks(), past);
                after.put(session, assertGoesOn(today, session, past, unbroken.get(session).nextReplies));
            }));
        }

        // The store now holds the work of both builds, and today's server has been killed.
        try (RunningServer restarted = new RunningServer(Jar.BUILT, folder, flags);
                Failures failures = new Failures()) {
            after.forEach((session, past) -> failures.check(
                    session + " after a further restart",
                    () -> assertRemembered(restarted, session, session.nextTicks(), past)));
        }
    }

    /** Plays every case. Then it replaces one model and deletes another, which their sessions must outlive. */
    private static Map<SessionCase, Past> fill(RunningServer server) {
        for (SessionCase.Model model : SessionCase.Model.values()) {
            server.upload(model.id(), model.source);
        }
        Map<SessionCase, Past> pasts = new LinkedHashMap<>();
        for (SessionCase session : SessionCase.all()) {
            String replies = session.play(server);
            JsonNode description = server.describe(session.id());
            assertThat(description.get("step").asInt()).as(session.id()).isEqualTo(session.history().steps);
            pasts.put(session, new Past(description, replies));
        }
        server.upload("walk", Examples.UNEVEN);
        server.send("DELETE", "/v1/models/volatility", "");
        server.create("deleted", "nile", "'seed':1");
        server.send("DELETE", "/v1/sessions/deleted", "");
        return pasts;
    }

    private Map<SessionCase, UnbrokenRun> unbrokenRuns(Release release) {
        return UNBROKEN.computeIfAbsent(release, key -> {
            try (RunningServer old = new RunningServer(release.jar(), unbrokenFolder)) {
                Map<SessionCase, UnbrokenRun> runs = new LinkedHashMap<>();
                fill(old).forEach((session, past) -> runs.put(session, new UnbrokenRun(old, session, past)));
                return runs;
            }
        });
    }

    private static void assertDescribed(RunningServer server, SessionCase session, Past past) {
        Agreement.assertKept("the session", server.describe(session.id()), past.description());
        assertThat(server.get("/v1/sessions/" + session.id() + "/model")
                        .get("source")
                        .asText())
                .isEqualTo(session.model().source);
    }

    private static void assertRemembered(RunningServer server, SessionCase session, List<String> ticks, Past past) {
        assertDescribed(server, session, past);
        if (!ticks.isEmpty()) {
            assertThat(unmarked(server.feed(session.id(), ticks), ticks.size()))
                    .as("the replies to ticks that are sent again")
                    .isEqualTo(past.replies());
        }
    }

    /** Takes out the mark that each of the replies must have. */
    private static String unmarked(String replies, int count) {
        assertThat(Examples.parse(replies).findValuesAsText("replayed"))
                .as(replies)
                .hasSize(count);
        return replies.replace(",\"replayed\":true", "");
    }

    private static Past assertGoesOn(RunningServer today, SessionCase session, Past past, String released) {
        String replies = today.feed(session.id(), session.nextTicks());
        Agreement.assertReplies(replies, released, Agreement::assertStatisticallyNear);

        double total = past.description().get("total_log_likelihood").doubleValue();
        for (JsonNode reply : Examples.parse(replies)) {
            total += reply.get("log_likelihood").doubleValue();
        }
        JsonNode description = today.describe(session.id());
        assertThat(description.get("total_log_likelihood").doubleValue())
                .as("the total, which is the sum of what was answered")
                .isCloseTo(total, within(Agreement.TOLERANCE * Math.abs(total)));
        return new Past(description, replies);
    }
}
