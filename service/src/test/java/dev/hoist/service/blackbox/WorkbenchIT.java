package dev.hoist.service.blackbox;

import static java.nio.charset.StandardCharsets.UTF_16;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.hoist.service.support.Examples;
import java.net.http.HttpRequest;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;

/** The routes that check a source and read a file. */
@ExtendWith(Target.class)
class WorkbenchIT {
    private static final String WALK = """
            let proba walk y = x where
              rec x = sample (gaussian ((0. -> pre x), 1.))
              and () = observe (gaussian (x, 1.), y)
            """;

    private static Api.Reply post(Api api, String path, byte[] body) {
        return api.send("POST", path, HttpRequest.BodyPublishers.ofByteArray(body));
    }

    private static Api.Reply post(Api api, String path, String body) {
        return post(api, path, body.getBytes(UTF_8));
    }

    @Test
    void aSourceIsCheckedAndNotStored(Api api) {
        JsonNode before = api.get("/v1/models").json();
        assertThat(post(api, "/v1/check", WALK)
                        .expect(200)
                        .json()
                        .at("/plan/verdict")
                        .asText())
                .isEqualTo("exact");
        assertThat(post(api, "/v1/check?method=pf", WALK)
                        .json()
                        .at("/plan/verdict")
                        .asText())
                .isEqualTo("drawn");
        Api.Reply wrong = post(api, "/v1/check", WALK.replace("(x, 1.)", "(z, 1.)"));
        wrong.refused(422, "bad_model");
        assertThat(wrong.json().at("/diagnostics/0/line").asInt()).isEqualTo(3);
        assertThat(api.get("/v1/models").json()).isEqualTo(before);
    }

    @Test
    void aSpreadsheetsFileBecomesTicks(Api api) {
        byte[] file = "Gauge 7\r\nYear;Q;Note\r\n1871;1120,5;a\r\n1872;NA;b\r\n".getBytes(UTF_16);
        JsonNode read = post(api, "/v1/models/nile/read?map=flow%3DQ&tag=year", file)
                .expect(200)
                .json();
        assertThat(read.at("/ticks/0/inputs/flow").asDouble()).isEqualTo(1120.5);
        assertThat(read.at("/ticks/1/inputs").hasNonNull("flow")).isFalse();
        assertThat(read.at("/ticks/1/tag").asText()).isEqualTo("1872");
        assertThat(read.get("lines")).isEqualTo(Examples.parse("[3,4]"));
        assertThat(read.get("notices").toString()).contains("Note");
    }

    @Test
    void timesAndTheDecimalMarkAreOptions(Api api) {
        String file = "t;east;north\n10;1,234;0\n13;2;0\n";
        assertThat(post(api, "/v1/models/gps-track/read?dt=t", file).refused(422, "bad_input"))
                .contains("line 2", "1,234");
        JsonNode ticks = post(api, "/v1/models/gps-track/read?dt=t&decimal=comma", file)
                .expect(200)
                .json()
                .get("ticks");
        assertThat(ticks.at("/0/inputs/east").asDouble()).isEqualTo(1.234);
        assertThat(ticks.at("/1/inputs/dt").asDouble()).isEqualTo(3);
    }

    @Test
    void aWrongCallNamesItsCause(Api api) {
        String read = "/v1/models/nile/read";
        assertThat(post(api, read, "").refused(422, "bad_input")).contains("empty");
        assertThat(post(api, read + "?tags=a", "flow\n1").refused(400, "bad_request"))
                .contains("'tags'");
        assertThat(post(api, read + "?tag=a&tag=b", "flow\n1").refused(400, "bad_request"))
                .contains("more than once");
        assertThat(post(api, read + "?map=flow", "flow\n1").refused(400, "bad_request"))
                .contains("INPUT=COLUMN");
        assertThat(post(api, read + "?decimal=dot", "flow\n1").refused(400, "bad_request"))
                .contains("'dot'");
        post(api, "/v1/models/absent/read", "flow\n1").refused(404, "unknown_model");
    }

    @Test
    void anAnswerFarLongerThanItsFileIsRefused(Api api) {
        String input = "y".repeat(200);
        String model = api.upload(WALK.replace("y", input));
        assertThat(post(api, "/v1/models/" + model + "/read", input + "\n1".repeat(400_000))
                        .text())
                .contains("limit_exceeded", "reply_bytes");
    }
}
