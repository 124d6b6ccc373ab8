package dev.hoist.service.blackbox;

import static dev.hoist.service.support.Examples.WALK;
import static dev.hoist.service.support.Examples.assertMoments;
import static dev.hoist.service.support.Examples.step;
import static dev.hoist.service.support.Examples.tick;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.hoist.service.support.Examples;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;

/** Ticks by POST and by socket: answers, errors, resending, many sessions and watchers. */
@ExtendWith(Target.class)
class TicksIT {
    @Test
    void aFailedTickChangesNothingAndTheSocketStaysOpen(Api api) {
        try (Wire wire = api.open(api.session(Examples.UNEVEN) + "/stream")) {
            assertMoments(wire.ask("{'inputs':{'dt':1,'y':1}}").at("/outputs/x"), 0.5, 0.5);
            Map<String, String> faults = Map.of(
                    "{'inputs':", "bad_json",
                    "{'inputs':{'dt':1,'y':1,'y':2}}", "bad_json",
                    "{'inputs':{'dt':1}} {}", "bad_json",
                    "{'y':2}", "bad_request",
                    "{'inputs':{'dt':1},'session':'other'}", "bad_request",
                    "{'inputs':{'dt':1,'why':2}}", "unknown_input",
                    "{'inputs':{'dt':1,'y':'2'}}", "bad_input",
                    "{'inputs':{'dt':1,'y':1e999}}", "bad_input",
                    "{'inputs':{'y':2}}", "missing_input",
                    "{'inputs':{'dt':-1,'y':2}}", "bad_parameter");
            faults.forEach((message, code) -> {
                JsonNode error = wire.ask(message);
                assertThat(error.path("code").asText()).as(message).isEqualTo(code);
                assertThat(error.path("next_step").asInt()).as(message).isEqualTo(2);
            });
            assertThat(wire.ask("{'inputs':{'dt':-1}}").get("line").asInt()).isEqualTo(2);
            assertMoments(wire.ask("{'inputs':{'dt':1,'y':2}}").at("/outputs/x"), 1.4, 0.6);
        }
    }

    @Test
    void inAnArrayEachTickSucceedsOrFailsAlone(Api api) {
        String session = api.session(WALK);
        String tag = "{'t':12345678901234567890.10,'s':'<é>'}";
        Api.Reply reply = api.post(
                        session + "/ticks",
                        "[" + tick(1) + ",{'inputs':{'z':1},'tag':" + tag + "},7,{'inputs':{'y':null}}," + tick(3)
                                + "]")
                .expect(200);
        assertThat(reply.json().findValuesAsText("type"))
                .containsExactly("posterior", "error", "error", "posterior", "posterior");
        assertThat(reply.text()).contains(Examples.json("'tag':" + tag));
        assertMoments(reply.json().at("/3/outputs/x"), 0.5, 1.5);
        assertMoments(reply.json().at("/4/outputs/x"), 16.0 / 7, 5.0 / 7);
        assertThat(api.post(session + "/ticks", "[]").text()).isEqualTo("[]");
        assertThat(api.post(session + "/ticks", "{'inputs':{'z':1}}").refused(422, "unknown_input"))
                .contains("z", "y");
    }

    @Test
    void anImpossibleReadingIsRefusedAndTheNextIsTaken(Api api) {
        String session = api.session(WALK, "'params':{'q':0,'r':0}");
        api.post(session + "/ticks", tick(1)).expect(200);
        api.post(session + "/ticks", tick(2)).refused(422, "impossible_observation");
        assertMoments(api.post(session + "/ticks", tick(1)).json().at("/outputs/x"), 1, 0);
    }

    @Test
    void theLastThousandStepsCanBeSentAgain(Api api) {
        String session = api.session(WALK);
        JsonNode first = api.post(session + "/ticks", Examples.steps(1, 2500)).json();
        try (Wire wire = api.open(session + "/stream")) {
            for (int again : new int[] {2500, 1501, 2001, 2000}) {
                assertThat(wire.ask(step(again))).isEqualTo(((ObjectNode) first.get(again - 1)).put("replayed", true));
            }
            assertThat(wire.ask(step(1500)).get("code").asText()).isEqualTo("stale_step");
            assertThat(wire.ask(step(2502)).get("code").asText()).isEqualTo("step_gap");
            assertThat(wire.ask("{'inputs':{'y':9},'step':2400}").get("code").asText())
                    .isEqualTo("step_conflict");
            assertThat(wire.ask("{'inputs':{'y':9},'step':2501,'epoch':2}")
                            .get("code")
                            .asText())
                    .isEqualTo("wrong_epoch");
            assertThat(wire.ask("{'inputs':{'y':9},'step':2501,'epoch':1}").has("replayed"))
                    .isFalse();
            assertThat(wire.ask("{'step':2501, 'inputs':{ 'y':9.0 }}")
                            .get("replayed")
                            .asBoolean())
                    .isTrue();
        }
        assertThat(api.step(session)).isEqualTo(2501);
    }

    @Test
    void aSessionThatIsNotDurableRemembersOnlyItsLastStep(Api api) {
        String session = api.session(WALK, "'durable':false");
        api.post(session + "/ticks", Examples.steps(1, 3));
        assertThat(api.post(session + "/ticks", step(3)).json().get("replayed").asBoolean())
                .isTrue();
        api.post(session + "/ticks", step(2)).refused(409, "stale_step");
    }

    @Test
    void oneSocketServesManySessionsEachInOrder(Api api) {
        String model = api.upload(WALK);
        List<String> ids = Stream.of("'durable':true", "'durable':false", "'method':'pf'")
                .map(setting -> Api.id(api.create(model, setting)))
                .toList();
        Map<String, List<Integer>> steps = new HashMap<>();
        try (Wire wire = api.open("/v1/stream")) {
            for (int i = 0; i < 300; i++) {
                wire.send("{'inputs':{'y':1},'session':'" + ids.get(i % 3) + "'}");
            }
            for (int i = 0; i < 300; i++) {
                JsonNode reply = wire.next();
                steps.computeIfAbsent(reply.get("session").asText(), id -> new ArrayList<>())
                        .add(reply.get("step").asInt());
            }
            JsonNode mixed = wire.ask(
                    "[{'inputs':{},'session':'" + ids.get(0) + "'},{'inputs':{},'session':'nobody'},{'inputs':{}}]");
            assertThat(mixed.at("/0/step").asInt()).isEqualTo(101);
            assertThat(mixed.findValuesAsText("code")).containsExactly("unknown_session", "bad_request");
            assertThat(mixed.at("/1/session").asText()).isEqualTo("nobody");
        }
        ids.forEach(id -> assertThat(steps.get(id))
                .isEqualTo(IntStream.rangeClosed(1, 100).boxed().toList()));
    }

    @Test
    void aWatcherGetsTheLatestPosteriorThenEachNewOneUntilTheSessionIsDeleted(Api api) {
        String session = api.session(WALK);
        JsonNode first = api.post(session + "/ticks", tick(1)).json();
        try (Wire watcher = api.open(session + "/watch")) {
            assertThat(watcher.next()).isEqualTo(first);
            api.post(session + "/ticks", "{'inputs':{'z':1}}");
            JsonNode second =
                    api.post(session + "/ticks", "{'inputs':{'y':2},'tag':5}").json();
            assertThat(watcher.next()).isEqualTo(second);
            api.send("DELETE", session);
            assertThat(watcher.closeCode()).isEqualTo(1000);
        }
    }

    @Test
    void aMessageMayComeInFragmentsOrAsBytes(Api api) {
        try (Wire wire = api.open(api.session(WALK) + "/stream")) {
            wire.socket().sendText("{\"inputs\":", false).join();
            assertMoments(wire.ask("{'y':1}}").at("/outputs/x"), 0.5, 0.5);
            wire.socket().sendBinary(UTF_8.encode(tick(2)), true).join();
            assertMoments(wire.next().at("/outputs/x"), 1.4, 0.6);
        }
    }
}
