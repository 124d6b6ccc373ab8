package dev.hoist.service.blackbox;

import static dev.hoist.service.support.Examples.WALK;
import static dev.hoist.service.support.Examples.assertMoments;
import static dev.hoist.service.support.Examples.tick;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.hoist.service.errors.Code;
import dev.hoist.service.support.Examples;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.UUID;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Models, sessions, snapshots and the routes of operations. */
@ExtendWith(Target.class)
class ResourcesIT {
    @Test
    void aModelIsUploadedReadReplacedAndDeletedWhileItsSessionKeepsItsSource(Api api) {
        String name = api.upload(WALK);
        String path = "/v1/models/" + name;
        JsonNode model = api.get(path).json();
        assertThat(model.get("source").asText()).isEqualTo(WALK);
        assertThat(model.get("inputs").toString())
                .isEqualTo(Examples.json("[{'name':'y','type':'float','signal':false}]"));
        assertThat(model.get("parameters").findValuesAsText("name")).containsExactly("q", "r");
        assertThat(api.get("/v1/models").json().findValuesAsText("name")).contains(name, "nile", "wheels");

        String old = api.create(name);
        api.put(path, ("\uFEFF" + WALK.replace("r = 1.", "r = 3.").replace("\n", "\r\n")).getBytes(UTF_8))
                .expect(200);
        assertMoments(api.post(api.create(name) + "/ticks", tick(1)).json().at("/outputs/x"), 0.25, 0.75);
        api.send("DELETE", path).expect(204);
        api.get(path).refused(404, "unknown_model");
        api.send("DELETE", path).refused(404, "unknown_model");
        assertMoments(api.post(old + "/ticks", tick(1)).json().at("/outputs/x"), 0.5, 0.5);
        assertThat(api.get(old + "/model").json().get("source").asText()).isEqualTo(WALK);
        api.send("DELETE", "/v1/models/nile").refused(409, "read_only");
    }

    @Test
    void aBadModelIsRefusedWithItsPlaceAndReplacesNothing(Api api) {
        String path = "/v1/models/" + api.upload(WALK);
        Api.Reply reply = api.put(
                path, WALK.replace("observe (gaussian", "observe (gausian").getBytes(UTF_8));
        assertThat(reply.refused(422, "bad_model")).contains("gaussian");
        assertThat(reply.json().at("/diagnostics/0/line").asInt()).isEqualTo(5);
        assertThat(reply.json().at("/diagnostics/0/column").asInt()).isEqualTo(21);
        assertThat(api.get(path).json().get("source").asText()).isEqualTo(WALK);
        api.put("/v1/models/a%20b", WALK.getBytes(UTF_8)).refused(400, "bad_request");
    }

    @Test
    void aSessionIsCreatedReadResetAndDeleted(Api api) {
        String id = "s" + UUID.randomUUID();
        String session = api.session(WALK, "'id':'" + id + "'", "'params':{'r':3}");
        assertThat(session).isEqualTo("/v1/sessions/" + id);
        api.post("/v1/sessions", "{'model':'nile','id':'" + id + "'}").refused(409, "session_exists");
        JsonNode fresh = api.get(session).json();
        assertThat(fresh.get("seed").asLong()).isBetween(0L, (1L << 53) - 1);
        assertThat(fresh.get("particles").asInt()).isEqualTo(1000);
        assertThat(fresh.get("durable").asBoolean()).isTrue();
        assertThat(fresh.get("epoch").asInt()).isEqualTo(1);

        JsonNode posterior =
                api.post(session + "/ticks", "{'inputs':{'y':2},'tag':'noon'}").json();
        assertMoments(posterior.at("/outputs/x"), 0.5, 0.75);
        JsonNode used = api.get(session).json();
        assertThat(used.get("last")).isEqualTo(posterior);
        assertThat(used.get("total_log_likelihood").doubleValue())
                .isCloseTo(-0.5 * (Math.log(8 * Math.PI) + 1), within(1e-12));

        assertThat(api.post(session + "/reset", "").json()).isEqualTo(((ObjectNode) fresh).put("epoch", 2));
        api.post(session + "/ticks", "{'inputs':{},'epoch':1}").refused(409, "wrong_epoch");
        api.send("DELETE", session).expect(204);
        api.get(session).refused(404, "unknown_session");
        api.post(session + "/ticks", "[" + tick(1) + "]").refused(404, "unknown_session");
        assertThat(Api.refusal(() -> api.open(session + "/stream"))).isEqualTo(404);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            {'model':'nile','partciles':5}          | 422 | bad_option    | 'partciles' is not a field
            {'model':'nile','particles':0}          | 422 | bad_option    | particles must be
            {'model':'nile','particles':2.5}        | 422 | bad_option    | whole number
            {'model':'nile','method':'mcmc'}        | 422 | bad_option    | ssi, ds or pf
            {'model':'nile','quantiles':[5,95]}     | 422 | bad_option    | below 1
            {'model':'nile','durable':'no'}         | 422 | bad_option    | true or false
            {'model':'nile','params':{'nois':1}}    | 422 | bad_option    | nois
            {'id':'x'}                              | 422 | bad_option    | model must be a string
            {'model':'nile','id':'../x'}            | 400 | bad_request   | cannot be a session's id
            {'model':'amazon'}                      | 404 | unknown_model | amazon
            {'model':'nile','model':'nile'}         | 400 | bad_json      | Duplicate
            {'model':'nile'} x                      | 400 | bad_json      | malformed
            """)
    void badSettingsAreNamed(String body, int status, String code, String cause, Api api) {
        assertThat(api.post("/v1/sessions", body).refused(status, code)).contains(cause);
    }

    @Test
    void pagesListEverySessionOnceWhetherDurableOrNot(Api api) {
        String prefix = "page" + UUID.randomUUID();
        List<String> ids = IntStream.range(0, 7)
                .mapToObj(i -> Api.id(api.create("nile", "'id':'" + prefix + i + "'", "'durable':" + (i % 3 > 0))))
                .toList();
        List<String> listed = new ArrayList<>();
        for (String after = prefix; after != null && after.startsWith(prefix); ) {
            JsonNode page = api.get("/v1/sessions?limit=2&after=" + after).json();
            assertThat(page.get("sessions").size()).isBetween(1, 2);
            listed.addAll(page.findValuesAsText("id"));
            after = page.get("next").textValue();
        }
        assertThat(listed).startsWith(ids.toArray(String[]::new));
        api.get("/v1/sessions?limit=0").refused(400, "bad_request");
    }

    @Test
    void aSnapshotCarriesItsModelAndItsRandomState(Api api) {
        String model = api.upload(Examples.DRAWN_VOLATILITY);
        String original = api.create(model, "'particles':100", "'quantiles':[0.5]");
        api.post(original + "/ticks", Examples.steps(1, 20));
        byte[] snapshot = api.get(original + "/snapshot").expect(200).response().body();
        api.send("DELETE", "/v1/models/" + model);

        String copy = original + "-copy";
        JsonNode restored = api.put(copy + "/snapshot", snapshot).expect(201).json();
        assertThat(((ObjectNode) restored).put("id", Api.id(original)))
                .isEqualTo(api.get(original).json());
        assertThat(api.post(copy + "/ticks", Examples.steps(20, 40)).text())
                .isEqualTo(api.post(original + "/ticks", Examples.steps(20, 40)).text());

        api.put(copy + "/snapshot", Arrays.copyOf(snapshot, snapshot.length - 9))
                .refused(422, "bad_snapshot");
        assertThat(api.step(copy)).isEqualTo(40);
        JsonNode rolledBack = api.put(copy + "/snapshot", snapshot).expect(200).json();
        assertThat(rolledBack.get("step").asInt()).isEqualTo(20);
        assertThat(rolledBack.get("epoch").asInt()).isEqualTo(2);
        snapshot[11] = 2;
        assertThat(api.put(copy + "/snapshot", snapshot).refused(422, "bad_snapshot"))
                .contains("newer");
    }

    @Test
    void metricsCountByModelAndMethodAndNameNoSession(Api api) {
        String model = api.upload(WALK);
        String session = api.create(model, "'method':'pf'", "'particles':50", "'resample_threshold':1");
        String errors = "hoist_errors_total{code=\"unknown_input\"}";
        double before = api.metric(errors);
        api.post(session + "/ticks", Examples.steps(1, 200));
        api.post(session + "/ticks", "{'inputs':{'z':1}}");
        String labels = "{method=\"pf\",model=\"" + model + "\"";
        assertThat(api.metric("hoist_ticks_total" + labels)).isEqualTo(200);
        assertThat(api.metric("hoist_step_duration_seconds_count" + labels)).isEqualTo(200);
        assertThat(api.metric("hoist_resamplings_total" + labels)).isBetween(190.0, 200.0);
        assertThat(api.metric("hoist_compiled_step_ratio" + labels)).isBetween(0.5, 1.0);
        assertThat(api.metric(errors)).isEqualTo(before + 1);
        assertThat(api.metric("hoist_sessions ")).isPositive();
        assertThat(api.get("/metrics").text())
                .contains(
                        "hoist_step_duration_seconds_bucket" + labels + ",le=\"1.0E-6\"}",
                        "hoist_sockets ",
                        "hoist_commit_duration_seconds_bucket")
                .doesNotContain(Api.id(session));
    }

    @Test
    void probesAnswerAndUnknownRoutesAreProblems(Api api) {
        api.get("/healthz").expect(200);
        api.get("/readyz").expect(200);
        api.sendUnchecked("HEAD", "/readyz", java.net.http.HttpRequest.BodyPublishers.noBody())
                .expect(200);
        assertThat(api.get("/openapi.yaml").text()).startsWith("openapi: 3.1");
        assertThat(api.get("/asyncapi.yaml").text()).startsWith("asyncapi: 3.");
        api.get("/v1/nothing").refused(404, "not_found");
        api.send("PATCH", "/v1/models").refused(405, "method_not_allowed");
        assertThat(api.get("/v1/stream").refused(400, "bad_request")).contains("WebSocket");
    }

    @Test
    void theSpecsHoldTogetherAndCanFail() {
        Specs.OPEN_API
                .findValuesAsText("$ref")
                .forEach(ref ->
                        assertThat(Specs.OPEN_API.at(ref.substring(1))).as(ref).isNotEmpty());
        for (String ref : Specs.ASYNC_API.findValuesAsText("$ref")) {
            JsonNode document = ref.startsWith("openapi.yaml") ? Specs.OPEN_API : Specs.ASYNC_API;
            assertThat(document.at(ref.substring(ref.indexOf('#') + 1))).as(ref).isNotEmpty();
        }
        assertThat(Specs.OPEN_API.at("/components/schemas/Fault/properties/code/examples"))
                .map(JsonNode::asText)
                .containsExactlyElementsOf(
                        Arrays.stream(Code.values()).map(Code::id).toList());
        JsonNode schema = Specs.OPEN_API.at("/components/schemas/Posterior");
        String good = Examples.json(
                "{'type':'posterior','step':1,'exact':true,'log_likelihood':0,'outputs':{'x':{'mean':0,'variance':1}}}");
        assertThat(Specs.faults(schema, good)).isEmpty();
        assertThat(Specs.faults(schema, good.replace("variance\":1", "variance\":-1")))
                .isNotEmpty();
        assertThat(Specs.faults(schema, good.replace("\"exact\"", "\"extra\":1,\"exact\"")))
                .isNotEmpty();
        assertThat(Specs.faults(Specs.OPEN_API.at("/components/schemas/Ticks"), Examples.steps(1, 2)))
                .isEmpty();
    }
}
