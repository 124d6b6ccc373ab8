package dev.hoist.service.blackbox;

import static dev.hoist.service.support.Examples.WALK;
import static dev.hoist.service.support.Examples.assertMoments;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.hoist.service.postgres.ScratchDatabase;
import dev.hoist.service.support.Eventually;
import dev.hoist.service.support.Examples;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Any node takes any request. With readings 1, 2 and 3 the walk's means are 1/2, 7/5 and 31/13. */
class ClusterIT {
    @TempDir
    static Path folder;

    private static ScratchDatabase database;
    private static Fleet fleet;

    @BeforeAll
    static void start() {
        database = new ScratchDatabase();
        fleet = new Fleet(folder, database.url());
        fleet.start(0);
        fleet.node(0).get("/readyz").expect(200);
        fleet.start(1, 2);
    }

    @AfterAll
    static void stop() {
        if (database != null) {
            try (ScratchDatabase dropped = database) {
                fleet.close();
            }
        }
    }

    @Test
    void aResetAndADeletionThroughAnyNodeCancelWorkSentThroughAnother() {
        for (int slot = 0; slot < 3; slot++) {
            Api sender = fleet.node(slot);
            Api other = fleet.node((slot + 1) % 3);
            String path = sender.session(Examples.LOADED, "'id':'busy'", SlowWork.PARTICLES);
            try (SlowWork work = new SlowWork(sender, path)) {
                assertThat(other.post(path + "/reset", "")
                                .expect(200)
                                .json()
                                .get("step")
                                .asInt())
                        .isZero();
                work.assertEndsWith("cancelled");
            }
            try (SlowWork work = new SlowWork(sender, path)) {
                other.send("DELETE", path).expect(204);
                work.assertEndsWith("cancelled");
            }
        }
    }

    @Test
    void everyRouteWorksThroughEveryNode() {
        for (int slot = 0; slot < 3; slot++) {
            Api node = fleet.node(slot);
            Api next = fleet.node((slot + 1) % 3);
            // One id, and so one owner, meets each node in each part.
            String path = node.create(next.upload(WALK), "'id':'shared'", "'predictions':true");
            next.post("/v1/sessions", "{'model':'nile','id':'shared'}").refused(409, "session_exists");
            assertMoments(node.post(path + "/ticks", Examples.tick(1)).json().at("/outputs/x"), 0.5, 0.5);
            try (Wire wire = next.open(path + "/stream")) {
                JsonNode replies =
                        wire.ask("[{'inputs':{'y':2},'tag':['é']},{'inputs':{'z':1}},7,{'inputs':{'y':1},'step':1}]");
                assertMoments(replies.at("/0/outputs/x"), 1.4, 0.6);
                assertMoments(replies.at("/0/predicted/y"), 0.5, 2.5);
                assertThat(replies.at("/0/tag/0").asText()).isEqualTo("é");
                assertThat(replies.findValuesAsText("code")).containsExactly("unknown_input", "bad_request");
                assertThat(replies.findValuesAsText("next_step")).containsExactly("3", "3");
                assertThat(replies.at("/3/replayed").asBoolean()).isTrue();
            }
            node.post(path + "/ticks", "{'inputs':{'y':1},'step':9}").refused(409, "step_gap");
            assertMoments(node.post(path + "/forecast", "{'steps':1}").json().at("/forecast/0/outputs/x"), 1.4, 1.6);
            assertThat(node.get(path + "/state").json().get("step").asInt()).isEqualTo(2);
            assertThat(node.get(path + "/model").json().get("source").asText()).isEqualTo(WALK);
            byte[] snapshot =
                    node.get(path + "/snapshot").expect(200).response().body();
            assertThat(node.post(path + "/reset", "").json().get("epoch").asInt())
                    .isEqualTo(2);
            next.put(path + "/snapshot", snapshot).expect(200);
            assertMoments(node.post(path + "/ticks", Examples.tick(3)).json().at("/outputs/x"), 31.0 / 13, 8.0 / 13);
            node.send("DELETE", path).expect(204);
            next.get(path).refused(404, "unknown_session");
            next.post(path + "/ticks", "[" + Examples.tick(1) + "]").refused(404, "unknown_session");
            assertThat(Api.refusal(() -> node.open(path + "/watch"))).isEqualTo(404);
            node.get("/v1/sessions/a%00b").refused(404, "unknown_session");
            try (Wire wire = node.open("/v1/stream")) {
                assertThat(wire.ask("{'session':'\\ud800x','inputs':{}}")
                                .get("code")
                                .asText())
                        .isEqualTo("unknown_session");
            }
        }
    }

    @Test
    void aSnapshotOfManyFramesCrossesBothWays() {
        String path = fleet.node(0).session(Examples.DRAWN_VOLATILITY, "'particles':150000");
        fleet.node(0).post(path + "/ticks", Examples.step(1)).expect(200);
        byte[] snapshot = fleet.node(0).get(path + "/snapshot").response().body();
        assertThat(snapshot.length).isGreaterThan(2 << 20);
        String expected = fleet.node(0).post(path + "/ticks", Examples.step(2)).text();
        for (Api node : fleet.nodes().subList(1, 3)) {
            node.put(path + "/snapshot", snapshot).expect(200);
            assertThat(node.post(path + "/ticks", Examples.step(2)).text()).isEqualTo(expected);
            assertThat(node.get(path + "/snapshot").response().body().length).isGreaterThan(2 << 20);
        }
        fleet.node(0).send("DELETE", path).expect(204);
    }

    @Test
    void oneSocketAndOneListReachTheSessionsOfAllNodes() {
        String model = fleet.node(0).upload(WALK);
        List<String> ids =
                IntStream.range(10, 40).mapToObj(number -> "zz" + number).toList();
        ids.forEach(id -> fleet.node(0).create(model, "'id':'" + id + "'", "'durable':" + (id.hashCode() % 2 == 0)));
        List<Double> before = fleet.nodes().stream()
                .map(node -> node.metric("hoist_ticks_total"))
                .toList();
        try (Wire wire = fleet.node(1).open("/v1/stream")) {
            JsonNode replies = wire.ask(ids.stream()
                    .map(id -> "{'session':'" + id + "','inputs':{'y':1}}")
                    .collect(Collectors.joining(",", "[", "]")));
            assertThat(replies.findValuesAsText("session")).isEqualTo(ids);
            replies.forEach(reply -> assertMoments(reply.at("/outputs/x"), 0.5, 0.5));
        }
        for (int slot = 0; slot < 3; slot++) {
            assertThat(fleet.node(slot).metric("hoist_ticks_total")).isGreaterThan(before.get(slot));
            List<String> listed = new ArrayList<>();
            for (String after = "zz"; after != null; ) {
                JsonNode page = fleet.node(slot)
                        .get("/v1/sessions?limit=7&after=" + after)
                        .json();
                listed.addAll(page.findValuesAsText("id"));
                after = page.get("next").textValue();
            }
            assertThat(listed).isEqualTo(ids);
        }
    }

    @Test
    void watchersFollowTheirSessionsAndOnlyDurableOnesMove() {
        String model = fleet.node(0).upload(WALK);
        Map<String, Wire> durable = new HashMap<>();
        Map<String, Wire> unstored = new HashMap<>();
        for (int number = 0; number < 48; number++) {
            String path =
                    fleet.node(0).create(model, "'id':'watched" + 37 * number + "'", "'durable':" + (number % 2 == 0));
            Wire watcher = fleet.node(number / 2 % 2).open(path + "/watch");
            (number % 2 == 0 ? durable : unstored).put(path, watcher);
            fleet.node(2).post(path + "/ticks", Examples.tick(1)).expect(200);
            assertMoments(watcher.next().at("/outputs/x"), 0.5, 0.5);
        }
        fleet.stop(2);
        fleet.settle();
        fleet.start(2);
        durable.forEach((path, watcher) -> {
            Eventually.holds(
                    "the session answers", () -> fleet.node(2).get(path).status() == 200);
            fleet.node(2).post(path + "/ticks", Examples.tick(2)).expect(200);
            assertMoments(watcher.next().at("/outputs/x"), 1.4, 0.6);
            fleet.node(2).send("DELETE", path).expect(204);
            assertThat(watcher.closeCode()).isEqualTo(1000);
        });
        List<String> ended = unstored.keySet().stream()
                .filter(path -> fleet.node(0).get(path).status() == 404)
                .toList();
        assertThat(ended).isNotEmpty().hasSizeLessThan(unstored.size());
        ended.forEach(path -> assertThat(unstored.get(path).closeCode()).isEqualTo(1000));
        unstored.values().forEach(Wire::close);
    }
}
