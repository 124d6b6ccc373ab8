package dev.hoist.service.blackbox;

import static dev.hoist.service.support.Examples.WALK;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.hoist.service.support.Eventually;
import dev.hoist.service.support.Examples;
import dev.hoist.service.support.Needs;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Stopping, restarting, a failing disk, dead peers, and the client that rides through it all. */
class LifecycleIT {
    @TempDir
    Path folder;

    @Test
    void sigtermCancelsTheLongWorkInHandAndClosesWith1001() {
        String session;
        String fleeting;
        int answered = 0;
        try (Jar server = Jar.serve(folder, Map.of("HOIST_FSYNC", "1"))) {
            Api api = server.api();
            Jar.Result second = Jar.serve(folder, Map.of()).finish();
            assertThat(second.status()).isEqualTo(1);
            assertThat(second.err()).contains("another Hoist server is using the data folder");

            session = api.session(Examples.DRAWN_VOLATILITY, "'particles':200000");
            fleeting = api.create("nile", "'durable':false");
            try (Wire wire = api.open(session + "/stream");
                    Wire watcher = api.open(fleeting + "/watch")) {
                wire.send(Examples.steps(1, 1)).send(Examples.steps(2, 10_000));
                answered += wire.next().size();
                Eventually.holds("the long array is in hand", () -> api.metric("hoist_ticks_total") > 1);
                server.process().destroy();
                JsonNode replies = Examples.parse(wire.poll().orElseThrow());
                answered += replies.findValues("outputs").size();
                assertThat(replies.findValuesAsText("code"))
                        .hasSize(10_000 - answered)
                        .containsOnly("unavailable");
                assertThat(replies.get(answered - 2).get("step").asInt()).isEqualTo(answered);
                assertThat(wire.closeCode()).isEqualTo(1001);
                assertThat(watcher.closeCode()).isEqualTo(1001);
            }
            assertThat(server.finish().err()).hasLineCount(1);
        }
        try (Jar server = Jar.serve(folder, Map.of())) {
            Api api = server.api();
            assertThat(api.metric("hoist_sessions ")).isEqualTo(1);
            assertThat(api.metric("hoist_live_sessions ")).isZero();
            assertThat(api.step(session)).isEqualTo(answered);
            api.get(fleeting).refused(404, "unknown_session");
        }
    }

    @Test
    void aFullDiskAppliesNothingAndClearsByItself() throws Exception {
        Needs.program("prlimit");
        try (Jar server = Jar.serve(folder, Map.of())) {
            Api api = server.api();
            String session = api.session(WALK);
            api.post(session + "/ticks", Examples.tick(1)).expect(200);
            limitFileSize(server, String.valueOf(Files.size(folder.resolve("hoist-data/hoist.db-wal"))));
            Api.Reply failed = api.post(session + "/ticks", Examples.tick(100));
            failed.refused(503, "store_failed");
            assertThat(failed.json().get("next_step").asInt()).isEqualTo(2);
            api.post(session + "/reset", "").refused(503, "store_failed");
            api.get("/readyz").refused(503, "store_failed");
            api.get("/healthz").expect(200);
            assertThat(api.step(session)).isEqualTo(1);

            limitFileSize(server, "unlimited");
            Eventually.holds(
                    "the server is ready again", () -> api.get("/readyz").status() == 200);
            Examples.assertMoments(
                    api.post(session + "/ticks", Examples.tick(2)).json().at("/outputs/x"), 1.4, 0.6);
        }
    }

    /** Past this size the system fails the server's writes, as a full disk does. */
    private static void limitFileSize(Jar server, String bytes) throws Exception {
        assertThat(new ProcessBuilder(
                                "prlimit",
                                "--pid",
                                String.valueOf(server.process().pid()),
                                "--fsize=" + bytes + ":")
                        .start()
                        .waitFor())
                .isZero();
    }

    @Test
    void pingsDropAPeerThatDoesNotAnswerAndKeepOneThatDoes() throws IOException {
        Files.writeString(Files.createDirectory(folder.resolve("mine")).resolve("walk.zls"), WALK);
        try (Jar server = Jar.serve(folder, Map.of(), "--ping-seconds", "2", "--models", "mine")) {
            Api api = server.api();
            String stream = api.create("walk") + "/stream";
            try (Wire alive = api.open(stream);
                    Wire dead = api.open(stream)) {
                // The client answers pings only while it is reading.
                alive.socket().request(Long.MAX_VALUE / 2);
                assertThat(dead.ask(Examples.tick(1)).get("step").asInt()).isEqualTo(1);
                Eventually.holds("one socket is dropped", () -> api.metric("hoist_sockets ") < 2);
                assertThat(alive.ask(Examples.tick(1)).get("step").asInt()).isEqualTo(2);
            }
        }
    }

    @Test
    void hoistStreamRidesThroughACrashAndPrintsEachPosteriorOnce() throws IOException {
        List<String> rows = IntStream.rangeClosed(1, 3000)
                .mapToObj(i -> i + "," + Math.sin(i) + "\n")
                .toList();
        Files.writeString(folder.resolve("m.zls"), Examples.DRAWN_VOLATILITY);
        Files.writeString(folder.resolve("all.csv"), "t,y\n" + String.join("", rows));
        String unbroken = Jar.run(folder, "run", "m.zls", "all.csv", "--tag", "t", "--particles", "50")
                .out();
        assertThat(unbroken).hasLineCount(3000);

        try (Jar first = Jar.serve(folder, Map.of())) {
            String url = first.url() + first.api().session(Examples.DRAWN_VOLATILITY, "'seed':0", "'particles':50");
            try (Jar client = Jar.start(folder, "stream", url, "--tag", "t")) {
                OutputStream pipe = client.process().getOutputStream();
                pipe.write(("t,y\n" + rows.get(0)).getBytes(UTF_8));
                pipe.flush();
                Eventually.holds(
                        "the reply to a lone row appears", () -> client.out().endsWith("\n"));
                pipe.write(String.join("", rows.subList(1, 2000)).getBytes(UTF_8));
                pipe.flush();
                Eventually.holds(
                        "more replies appear", () -> client.out().lines().count() > 1);
                first.close();
                try (Jar second = Jar.serve(
                        folder, Map.of("HOIST_PORT", String.valueOf(first.url().getPort())))) {
                    pipe.write(String.join("", rows.subList(2000, 2990)).getBytes(UTF_8));
                    Jar.Result result = client.finish();
                    assertThat(result.status()).as(result.err()).isZero();
                    assertThat(result.err()).contains("trying again");
                    Jar.Result rest = Jar.run(folder, "stream", url, "all.csv", "--tag", "t", "--first-step", "1");
                    assertThat(result.out() + rest.out()).isEqualTo(unbroken);
                    assertThat(second.err()).hasLineCount(1);
                }
            }
        }
    }
}
