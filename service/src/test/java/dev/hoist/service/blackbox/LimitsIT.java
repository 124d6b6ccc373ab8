package dev.hoist.service.blackbox;

import static dev.hoist.service.support.Examples.WALK;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.hoist.service.support.Eventually;
import dev.hoist.service.support.Examples;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.net.http.HttpRequest;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** In a 256 MB heap, input past each limit is refused by name, and other sessions go on being answered. */
class LimitsIT {
    private static final int MEBIBYTE = 1 << 20;

    @TempDir
    static Path folder;

    private static Jar server;
    private static Api api;
    private static String bystander;

    @BeforeAll
    static void start() {
        server = Jar.serve(folder, Map.of());
        api = server.api();
        bystander = api.session(WALK);
    }

    @AfterEach
    void theServerIsUnharmed() {
        api.post(bystander + "/ticks", Examples.tick(1)).expect(200);
        Eventually.holds("all buffers are given back", () -> api.metric("hoist_buffer_bytes ") == 0);
        assertThat(server.err()).hasLineCount(1);
    }

    @AfterAll
    static void stop() {
        server.close();
    }

    private static void assertNames(String limit, JsonNode error) {
        assertThat(error.path("code").asText()).as(error.toString()).isEqualTo("limit_exceeded");
        assertThat(error.get("message").asText()).contains(limit);
    }

    /** The first refusal on the way from a source to an answered tick. */
    private static JsonNode refusalOf(String source, String settings) {
        Api.Reply reply = api.put("/v1/models/large", source.getBytes(UTF_8));
        if (reply.status() < 300) {
            reply = api.post("/v1/sessions", "{'model':'large'" + settings + "}");
        }
        if (reply.status() < 300) {
            String session = "/v1/sessions/" + reply.json().get("id").asText();
            reply = api.post(session + "/ticks", Examples.tick(1));
            api.send("DELETE", session);
        }
        return reply.json();
    }

    @Test
    void modelsPastTheCompilersLimits() {
        assertNames("source_chars", refusalOf("(*" + "x".repeat(300_000) + "*)" + WALK, ""));
        assertNames("nesting", refusalOf("let proba m y = " + "(".repeat(50_000) + "y" + ")".repeat(50_000), ""));
        String doubling = IntStream.range(1, 40)
                .mapToObj(i -> "let node f" + i + " x = f" + (i - 1) + " (f" + (i - 1) + " x)\n")
                .collect(Collectors.joining());
        assertNames(
                "inlined_size",
                refusalOf("let node f0 x = x +. (0. -> pre x)\n" + doubling + "let proba m y = f39 y", ""));
        assertNames("sequence_size", refusalOf("let proba m y = y $* eye 100000", ""));
        assertNames(
                "sequence_size",
                refusalOf("let proba m y = List.length (List.init (int_of_float (y *. 1e9)) (fun i -> i))", ""));
    }

    @Test
    void filtersPastTheLimitsOnWorkAndMemory() {
        assertNames("particles", refusalOf(WALK, ",'particles':3000000000"));
        assertNames("memory_bytes", refusalOf(Examples.DRAWN_VOLATILITY, ",'particles':9000000"));
        String loops = """
                let proba m y = s where
                  rec items = List.init (int_of_float (y *. 60000.)) (fun i -> y)
                  and s = List.fold_left (fun a u -> List.fold_left (fun b v -> b +. v) a items) 0. items
                """;
        assertNames("particle_work", refusalOf(loops, ""));
        assertNames(
                "forecast_steps",
                api.post(bystander + "/forecast", "{'steps':2000000000}").json());
    }

    @Test
    void requestsPastTheLimitsOnSize() {
        String ticks = bystander + "/ticks";
        assertNames(
                "message_bytes",
                api.post(ticks, " ".repeat(MEBIBYTE + 1)).expect(413).json());
        assertNames(
                "message_bytes",
                api.send(
                                "POST",
                                ticks,
                                HttpRequest.BodyPublishers.ofInputStream(
                                        () -> new ByteArrayInputStream(new byte[3 * MEBIBYTE])))
                        .json());
        assertNames(
                "snapshot_bytes",
                api.put(bystander + "/snapshot", new byte[40 * MEBIBYTE]).json());
        assertNames(
                "batch_ticks",
                api.post(ticks, "[" + "{'inputs':{}},".repeat(10_000) + "{'inputs':{}}]")
                        .json());
        assertNames(
                "tag_bytes",
                api.post(ticks, "{'inputs':{},'tag':'" + "t".repeat(2000) + "'}")
                        .json());
        api.post(ticks, "{'inputs':{'y':" + "[".repeat(100_000) + "}}").refused(400, "bad_json");
    }

    @Test
    void anOverlongMessageInFragmentsIsSkippedAndTheSocketStaysOpen() {
        try (Wire wire = api.open(api.session(WALK) + "/stream")) {
            for (int i = 0; i < 30; i++) {
                wire.socket().sendText(" ".repeat(100_000), false).join();
            }
            assertNames("message_bytes", wire.ask(" "));
            assertThat(wire.ask(Examples.tick(1)).get("step").asInt()).isEqualTo(1);
        }
    }

    @Test
    void anOverlongFrameIsRefusedFromItsHeaderAlone() throws IOException {
        try (RawSocket socket = RawSocket.upgraded(api.base(), "/v1/stream")) {
            socket.channel().write(RawSocket.frame(500L * MEBIBYTE, new byte[0]));
            // The last two bytes are the close code 1009.
            assertThat(socket.readUntil("\003\361")).contains("limit_exceeded", "message_bytes");
        }
    }

    @Test
    void aBrokenHandshakeIsTheClientsFault() throws IOException {
        try (RawSocket socket = new RawSocket(
                api.base(), "/v1/stream", "Host: localhost", "Connection: Upgrade", "Upgrade: websocket")) {
            assertThat(socket.readUntil("\r\n")).contains("400");
        }
    }

    /** Either crowd offers more than the heap: one in frames that never end, and one in frames whose replies it never reads. */
    @ParameterizedTest
    @CsvSource({"400, 1, 1", "40, 20, 0"})
    void aCrowdOfLargeFramesLeavesRoomForOthers(int clients, int frames, int bytesWithheld) throws IOException {
        String tick = Examples.json("{'inputs':{'y':1},'tag':'" + "t".repeat(950) + "'}");
        byte[] payload = ("[" + String.join(",", Collections.nCopies(1000, tick)) + "]").getBytes(UTF_8);
        ByteBuffer frame = RawSocket.frame(payload.length + bytesWithheld, payload);
        ByteBuffer stream = ByteBuffer.allocateDirect(frames * frame.limit());
        IntStream.range(0, frames).forEach(i -> stream.put(frame.duplicate()));
        String path = api.session(WALK) + "/stream";
        Map<RawSocket, ByteBuffer> crowd = new LinkedHashMap<>();
        try {
            for (int i = 0; i < clients; i++) {
                RawSocket socket = RawSocket.upgraded(api.base(), path);
                crowd.put(socket, stream.duplicate().flip());
                socket.channel().configureBlocking(false);
            }
            for (int round = 0; round < 40; round++) {
                crowd.forEach((socket, unsent) -> {
                    try {
                        socket.channel().write(unsent);
                    } catch (IOException closedByTheServer) {
                        unsent.position(unsent.limit());
                    }
                });
                api.post(bystander + "/ticks", Examples.tick(1)).expect(200);
            }
            assertThat(api.metric("hoist_buffer_bytes ")).isBetween(1.0 * MEBIBYTE, 80.0 * MEBIBYTE);
        } finally {
            for (RawSocket socket : crowd.keySet()) {
                socket.close();
            }
        }
    }

    @Test
    void aSessionNearTheMemoryLimitIsSavedExportedAndRestored() {
        String session = api.session(Examples.DRAWN_VOLATILITY, "'fallback':'draw'", "'particles':800000");
        api.post(session + "/ticks", Examples.steps(1, 2));
        byte[] snapshot = api.get(session + "/snapshot").response().body();
        api.send("DELETE", session);
        assertThat(api.put(session + "/snapshot", snapshot)
                        .expect(201)
                        .json()
                        .get("step")
                        .asInt())
                .isEqualTo(2);
        api.send("DELETE", session);
    }

    @Test
    void ticksWhoseRepliesWouldFillTheHeapAreNotApplied() {
        String session = api.session(
                "let proba wide y = Array.init 2000 (fun i -> y *. 0.123456789 *. float i)", "'durable':false");
        JsonNode replies;
        try (Wire wire = api.open(session + "/stream")) {
            replies = Examples.parse(wire.send("[" + (Examples.tick(1) + ",").repeat(9999) + Examples.tick(1) + "]")
                    .poll()
                    .orElseThrow());
        }
        assertNames("reply_bytes", replies.get(9999));
        assertThat(api.step(session))
                .isPositive()
                .isEqualTo(replies.findValues("outputs").size());
        assertNames(
                "reply_bytes",
                api.post(session + "/forecast", "{'steps':10000,'inputs':{'y':1}}")
                        .json());
    }

    @Test
    void aClientThatNeverReadsIsHeldBackAndLosesNothing() throws Exception {
        String session = api.session(WALK);
        String frame = "["
                + String.join(
                        ",",
                        Collections.nCopies(20, Examples.json("{'inputs':{'y':1},'tag':'" + "t".repeat(1000) + "'}")))
                + "]";
        // Unchecked, these frames would take more than the heap.
        int enough = 300 * MEBIBYTE / frame.length();
        try (Wire deaf = api.open(session + "/stream");
                Wire deafWatcher = api.open(session + "/watch")) {
            int sent = 0;
            CompletableFuture<?> write;
            do {
                write = deaf.socket().sendText(frame, true);
                assertThat(++sent)
                        .as("frames taken from a client that reads nothing")
                        .isLessThan(enough);
            } while (write.thenApply(done -> true)
                    .completeOnTimeout(false, 2, TimeUnit.SECONDS)
                    .get());
            api.post(bystander + "/ticks", Examples.tick(1)).expect(200);
            assertThat(api.step(session)).isLessThan(20L * sent);
            for (int i = 1; i <= sent; i++) {
                assertThat(deaf.poll().orElseThrow()).contains("\"step\":" + 20 * i + ",");
            }
            assertThat(deafWatcher.next().get("step").asInt()).isPositive();
        }
    }

    @Test
    void countsPastTheirLimits(@TempDir Path other) {
        String[] flags = Stream.of(
                        "models=2",
                        "sessions=2",
                        "live_sessions=10",
                        "sockets=2",
                        "tick_work=10000",
                        "buffer_bytes=500000")
                .flatMap(limit -> Stream.of("--limit", limit))
                .toArray(String[]::new);
        try (Jar small = Jar.serve(other, Map.of(), flags)) {
            Api few = small.api();
            String heavy = few.session(Examples.DRAWN_VOLATILITY, "'particles':100000");
            String table = few.upload("let table = zeros 5000\nlet proba m y = y +. table.(0)");
            assertNames(
                    "models",
                    few.put("/v1/models/third", WALK.getBytes(UTF_8))
                            .expect(429)
                            .json());
            assertNames(
                    "live_sessions",
                    few.post(
                                    "/v1/sessions",
                                    "{'model':'" + table + "','params':{'table':[" + "1,".repeat(4999) + "1]}}")
                            .json());
            String light = few.create("nile");
            assertNames(
                    "limit sessions",
                    few.post("/v1/sessions", "{'model':'nile'}").expect(429).json());
            assertNames(
                    "tick_work", few.post(heavy + "/ticks", Examples.tick(1)).json());
            assertNames(
                    "buffer_bytes",
                    few.post(light + "/ticks", " ".repeat(600_000)).json());
            few.send("DELETE", heavy);
            few.create("nile");
            try (Wire first = few.open(light + "/stream");
                    Wire second = few.open(light + "/watch")) {
                assertThat(Api.refusal(() -> few.open("/v1/stream"))).isEqualTo(429);
                assertThat(first.ask("{'inputs':{}}")).isEqualTo(second.next());
            }
            Eventually.holds("the sockets are counted out", () -> few.metric("hoist_sockets ") == 0);
            few.open("/v1/stream").close();
        }
    }
}
