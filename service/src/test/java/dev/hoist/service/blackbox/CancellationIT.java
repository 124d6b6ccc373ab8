package dev.hoist.service.blackbox;

import static dev.hoist.service.support.Examples.LOADED;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.hoist.service.support.Examples;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Work that would take far longer than a request's timeout is read past, cancelled, and held to its limit. */
class CancellationIT {
    @TempDir
    Path folder;

    @Test
    void readsGoPastRunningWorkAndAResetOrADeletionEndsIt() {
        try (Jar server = Jar.serve(folder, Map.of())) {
            Api api = server.api();
            for (String durable : List.of("'durable':true", "'durable':false")) {
                String session = api.session(LOADED, SlowWork.PARTICLES, durable);
                try (SlowWork work = new SlowWork(api, session)) {
                    JsonNode read = api.get(session).expect(200).json();
                    assertThat(read.get("step").asInt()).isEqualTo(1);
                    assertThat(read.at("/last/step").asInt()).isEqualTo(1);
                    assertThat(read.at("/sampled/0/name").asText()).isEqualTo("x");
                    assertThat(api.get("/v1/sessions")
                                    .json()
                                    .at("/sessions/0/step")
                                    .asInt())
                            .isEqualTo(1);
                    api.get(session + "/model").expect(200);

                    JsonNode reset =
                            api.post(session + "/reset", "").expect(200).json();
                    assertThat(reset.get("epoch").asInt()).isEqualTo(2);
                    work.assertEndsWith("cancelled");
                }
                try (SlowWork work = new SlowWork(api, session)) {
                    api.send("DELETE", session).expect(204);
                    work.assertEndsWith("cancelled");
                }
                api.get(session).refused(404, "unknown_session");
            }
            assertThat(api.metric("hoist_particle_memory_bytes")).isZero();
            assertThat(server.err()).hasLineCount(1);
        }
    }

    @Test
    void aTickOrAForecastPastTheTimeLimitIsRefusedAndChangesNothing() {
        try (Jar server = Jar.serve(folder, Map.of(), "--limit", "tick_seconds=1")) {
            Api api = server.api();
            String model = api.upload(LOADED);
            String session = api.create(model, "'particles':100000", "'seed':1");
            String undisturbed = api.create(model, "'particles':100000", "'seed':1");
            String light = Examples.loaded(1);
            assertThat(api.post(session + "/ticks", light).expect(200).text())
                    .isEqualTo(api.post(undisturbed + "/ticks", light).text());

            Api.Reply tick = api.post(session + "/ticks", SlowWork.TICK);
            assertThat(tick.refused(422, "limit_exceeded")).contains("the tick took", "the limit tick_seconds is 1");
            assertThat(tick.json().get("next_step").asInt()).isEqualTo(2);
            assertThat(api.post(session + "/forecast", "{'steps':5000,'inputs':{'load':[1,2,3]}}")
                            .refused(422, "limit_exceeded"))
                    .contains("the forecast took", "the limit tick_seconds is 1");

            assertThat(api.post(session + "/ticks", light).expect(200).text())
                    .isEqualTo(api.post(undisturbed + "/ticks", light).text());
        }
    }
}
