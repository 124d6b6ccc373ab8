package dev.hoist.service.blackbox;

import static dev.hoist.service.support.Examples.WALK;
import static org.assertj.core.api.Assertions.assertThat;

import dev.hoist.service.support.Eventually;
import dev.hoist.service.support.Examples;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Work on a series ends with its client, its server or a limit, and gives back what it took. */
class SeriesLimitsDrill {
    /** A minute of work for {@link SlowWork#FITTABLE}. */
    private static final String SLOW = Examples.json("{'particles':4000,'ticks':[")
            + String.join(",", Collections.nCopies(1500, Examples.loaded(200))) + "]}";

    /** Each of its posteriors takes 2 KB. */
    private static final String WIDE = "let proba wide y = Array.init 50 (fun i -> y /. 3.)";

    private static final String LINES = "Accept: application/x-ndjson\r\n";

    @TempDir
    Path folder;

    private Jar serve(String... limits) {
        return Jar.serve(
                folder,
                Map.of(),
                Stream.of(limits).flatMap(limit -> Stream.of("--limit", limit)).toArray(String[]::new));
    }

    private static RawSocket ask(Api api, String path, String headers, String body) throws IOException {
        RawSocket socket = new RawSocket(api.base());
        socket.write("POST " + path + " HTTP/1.1\r\nHost: localhost\r\n" + headers + "Content-Length: " + body.length()
                + "\r\n\r\n" + body);
        return socket;
    }

    private static void awaitRunning(Api api, int requests) {
        Eventually.holds(requests + " are running", () -> api.metric("hoist_series_requests ") == requests);
    }

    private static void awaitAllGivenBack(Api api) {
        awaitRunning(api, 0);
        assertThat(api.metric("hoist_particle_memory_bytes ")).isZero();
        Eventually.holds("the buffers are given back", () -> api.metric("hoist_buffer_bytes ") == 0);
    }

    /** In a namespace with only loopback, Netty says that it found no hardware address. */
    private static void assertNothingWasLogged(String log) {
        assertThat(log.lines().filter(line -> !line.contains("hardware address")))
                .singleElement()
                .asString()
                .startsWith("Hoist is listening");
    }

    @Test
    void workEndsWithItsClientOrItsServer() throws IOException {
        try (Jar server = serve("series_requests=1")) {
            Api api = server.api();
            String loaded = "/v1/models/" + api.upload(SlowWork.FITTABLE) + "/";
            for (String task : List.of("fit", "smooth", "assess")) {
                try (RawSocket client = ask(api, loaded + task, "", SLOW)) {
                    Eventually.holds("it computes", () -> api.metric("hoist_particle_memory_bytes ") > 0);
                    assertThat(api.post("/v1/models/nile/assess", "flow\n1").refused(429, "limit_exceeded"))
                            .contains("series_requests");
                    String session = api.create("nile");
                    api.post(session + "/ticks", "{'inputs':{'flow':1}}").expect(200);
                    api.send("DELETE", session);
                    client.channel().close();
                }
                awaitAllGivenBack(api);
                assertThat(api.metric("hoist_series_duration_seconds_count{outcome=\"cancelled\",task=\"" + task))
                        .isEqualTo(1);
            }
            try (RawSocket client = ask(api, loaded + "assess", LINES, SLOW)) {
                client.readUntil("assessing");
                server.process().destroy();
                assertThat(client.readToEnd())
                        .contains("\"code\":\"unavailable\"")
                        .endsWith("0\r\n\r\n");
            }
            assertNothingWasLogged(server.finish().err());
        }
    }

    @Test
    void eachLimitIsNamed() throws IOException {
        try (Jar server = serve(
                "series_seconds=2",
                "series_steps=20000",
                "series_bytes=2000000",
                "memory_bytes=20000000",
                "fit_passes=3")) {
            Api api = server.api();
            String walk = "/v1/models/" + api.upload(WALK) + "/";
            String loaded = "/v1/models/" + api.upload(SlowWork.FITTABLE) + "/";
            String wide = "/v1/models/" + api.upload(WIDE) + "/smooth";
            // Its answer of 40 MB is more than the system's buffers take, and it is not read until the end.
            try (RawSocket deaf = ask(api, wide, "Connection: close\r\n", "y" + "\n1".repeat(20_000));
                    RawSocket slow = ask(api, loaded + "fit", "", SLOW)) {
                assertThat(slow.readUntil("series_seconds")).startsWith("HTTP/1.1 422");
                awaitAllGivenBack(api);
                assertThat(deaf.readToEnd()).doesNotContain("\"steps\"");
            }

            assertThat(api.post(walk + "assess", "y" + "\n1".repeat(20_001)).refused(422, "limit_exceeded"))
                    .contains("series_steps");
            assertThat(api.post(walk + "assess", " ".repeat(2_000_001)).refused(413, "limit_exceeded"))
                    .contains("series_bytes");
            String list = "[" + "{},".repeat(500_000) + "{}]";
            for (String body : List.of(
                    "[{'inputs':{'y':" + list + "}}]",
                    "{'params':{'q':" + list + "},'ticks':[]}",
                    "{'y':1}\n{'y':" + list + "}")) {
                assertThat(api.post(walk + "assess", body).refused(413, "limit_exceeded"))
                        .contains("message_bytes");
            }
            assertThat(api.post(loaded + "smooth?particles=5000000", "[" + Examples.loaded(0) + "]")
                            .refused(422, "limit_exceeded"))
                    .contains("memory_bytes");
            Api.Reply cutShort = api.post(walk + "fit", Examples.steps(1, 30)).expect(200);
            assertThat(cutShort.json().get("converged").asBoolean()).isFalse();
            assertThat(cutShort.text()).contains("fit_passes");
            awaitAllGivenBack(api);
            assertNothingWasLogged(server.err());
        }
    }
}
