package dev.hoist.service.blackbox;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.hoist.service.support.Examples;
import dev.hoist.service.support.Mutations;
import java.net.http.HttpRequest;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.stream.Stream;
import java.util.zip.CRC32C;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;

/** Seeded damage to valid models, ticks and snapshots gives a result or a clear error, never a fault or a hang. */
@ExtendWith(Target.class)
class MutationIT {
    private static void assertClear(Api.Reply reply, Set<String> codes, byte[] sent) {
        if (reply.status() >= 300) {
            assertThat(reply.json().get("code").asText())
                    .as(new String(sent, UTF_8))
                    .isIn(codes);
            assertThat(reply.json().get("message").asText()).doesNotContain("Exception", "java.", "com.fasterxml");
        }
    }

    @Test
    void models(Api api) {
        Random random = new Random(1);
        List<String> sources = Stream.of("nile", "wheels", "beta-bernoulli", "outlier", "tree")
                .map(name -> api.get("/v1/models/" + name).json().get("source").asText())
                .toList();
        Set<Integer> statuses = new HashSet<>();
        for (int i = 0; i < 500; i++) {
            byte[] source = Mutations.of(
                    sources.get(i % sources.size())
                            .replaceAll("(?s)\\(\\*.*?\\*\\)", "")
                            .getBytes(UTF_8),
                    random);
            Api.Reply reply = api.put("/v1/models/mutated", source);
            assertClear(reply, Set.of("bad_model", "limit_exceeded"), source);
            statuses.add(reply.status());
        }
        assertThat(statuses).contains(200, 422);
    }

    @Test
    void ticks(Api api) {
        Random random = new Random(2);
        String session = api.session(Examples.UNEVEN);
        byte[] valid = Examples.json(
                        "[{'inputs':{'dt':0.5,'y':-1.25e1},'tag':{'t':[1,'é']},'epoch':1},{'inputs':{'dt':2,'y':null}}]")
                .getBytes(UTF_8);
        long applied = 0;
        try (Wire wire = api.open(session + "/stream")) {
            for (int i = 0; i < 2000; i++) {
                byte[] message = Mutations.of(valid, random);
                wire.socket().sendBinary(ByteBuffer.wrap(message), true).join();
                String reply = wire.text();
                assertThat(reply)
                        .as(new String(message, UTF_8))
                        .doesNotContain("\"internal\"", "Exception", "Feature", "Constraints");
                applied += Examples.parse(reply).findValues("outputs").size();
            }
        }
        assertThat(api.step(session)).isPositive().isEqualTo(applied);
    }

    @Test
    void settings(Api api) {
        Random random = new Random(3);
        byte[] valid = Examples.json(
                        "{'model':'nile','params':{'noise':2.5},'method':'pf','particles':10,'seed':1,'quantiles':[0.5],'durable':false,'idle_ttl_seconds':1}")
                .getBytes(UTF_8);
        for (int i = 0; i < 300; i++) {
            byte[] body = Mutations.of(valid, random);
            assertClear(
                    api.send("POST", "/v1/sessions", HttpRequest.BodyPublishers.ofByteArray(body)),
                    Set.of("bad_json", "bad_option", "bad_request", "unknown_model", "limit_exceeded"),
                    body);
        }
    }

    @Test
    void snapshots(Api api) {
        Random random = new Random(4);
        String session = api.session(Examples.DRAWN_VOLATILITY, "'particles':4", "'seed':1");
        api.post(session + "/ticks", Examples.steps(1, 5));
        byte[] valid = api.get(session + "/snapshot").response().body();
        JsonNode before = api.get(session).json();
        for (int i = 0; i < 400; i++) {
            byte[] damaged = Mutations.of(valid, random);
            if (!Arrays.equals(damaged, valid)) {
                api.put(session + "/snapshot", damaged).refused(422, "bad_snapshot");
            }
            // With the checksum made right again, the damage reaches the readers behind it.
            byte[] sealed = Arrays.copyOf(damaged, Math.max(4, damaged.length));
            CRC32C crc = new CRC32C();
            crc.update(sealed, 0, sealed.length - 4);
            ByteBuffer.wrap(sealed).putInt(sealed.length - 4, (int) crc.getValue());
            assertClear(
                    api.sendUnchecked(
                            "PUT", session + "-copy/snapshot", HttpRequest.BodyPublishers.ofByteArray(sealed)),
                    Set.of("bad_snapshot", "limit_exceeded"),
                    sealed);
        }
        assertThat(api.get(session).json()).isEqualTo(before);
    }
}
