package dev.hoist.load.socket;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.withinPercentage;

import com.fasterxml.jackson.databind.JsonNode;
import dev.hoist.load.LoadTests;
import dev.hoist.load.report.JsonReport;
import io.vertx.core.Future;
import io.vertx.core.Handler;
import io.vertx.core.Vertx;
import io.vertx.core.http.HttpServer;
import io.vertx.core.http.ServerWebSocket;
import io.vertx.core.http.WebSocket;
import java.io.IOException;
import java.net.URI;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Map;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class GeneratorTest {
    private static final Vertx VERTX = Vertx.vertx();
    private static final Duration BRIEFLY = Duration.ofMillis(100);
    private static Process service;
    private static URI url;

    @BeforeAll
    static void startService(@TempDir Path data) throws IOException {
        service = new ProcessBuilder(
                        Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                        "-cp",
                        System.getProperty("java.class.path"),
                        "dev.hoist.service.cli.Main",
                        "serve",
                        "--host=127.0.0.1",
                        "--port=0",
                        "--data=" + data)
                .redirectErrorStream(true)
                .start();
        url = service.inputReader(StandardCharsets.UTF_8)
                .lines()
                .flatMap(line -> Pattern.compile("http://127\\S+").matcher(line).results())
                .map(match -> URI.create(match.group()))
                .findFirst()
                .orElseThrow();
    }

    @AfterAll
    static void stop() throws InterruptedException {
        service.destroyForcibly().waitFor();
        VERTX.close().await();
    }

    @Test
    void theCommandSendsItsScheduleAndLeavesNoSession(@TempDir Path folder) throws IOException {
        Path json = folder.resolve("load.json");
        assertThat(LoadTests.run(
                        "load",
                        url.toString(),
                        "--sessions=3",
                        "--rate=500",
                        "--duration=0.2",
                        "--warm-up=0.1",
                        "--json=" + json))
                .isZero();
        JsonNode results = JsonReport.JSON.readTree(json.toFile());
        assertThat(results.path("answered").asInt()).isEqualTo(100);
        assertThat(results.path("wrong").asInt(-1)).isZero();
        try (Remote remote = new Remote(url)) {
            assertThat(remote.call("GET", "/v1/sessions", "")).doesNotContain("wheels");
        }
    }

    @Test
    void refusesAWrongCall() {
        assertThat(LoadTests.run("load", url.toString(), "--rate=0")).isEqualTo(2);
        assertThat(LoadTests.run("load", url.toString().replace("http", "ws"))).isEqualTo(2);
    }

    @Test
    void theEchosReplyIsAsLongAsTheServices() throws IOException {
        try (Remote hoist = new Remote(url);
                Remote echo = new Remote(Echo.start(VERTX))) {
            String session = hoist.createSession(Map.of("model", "wheels"));
            String real = firstReply(hoist, session + "/stream");
            hoist.call("DELETE", session, "");
            assertThat(firstReply(echo, "/").length()).isCloseTo(real.length(), withinPercentage(3));
            assertThat(new CheckedSession(true).accepts(real)).isTrue();
            assertThat(new CheckedSession(true).accepts(firstReply(echo, "/")))
                    .as("the echo's numbers")
                    .isFalse();
        }
    }

    private static String firstReply(Remote remote, String path) throws IOException {
        WebSocket socket = remote.connect(path);
        return remote.await(Future.<String>future(reply ->
                socket.textMessageHandler(reply::tryComplete).writeTextMessage(new CheckedSession(true).nextTick())));
    }

    @Test
    void pipelinedTicksAreAllAnswered() throws IOException {
        try (Remote remote = new Remote(url);
                Generator generator = Generator.ofSessions(remote, 2, false)) {
            LoadResult result = generator.inFlight(600, BRIEFLY).verified();
            assertThat(result.answered()).isEqualTo(result.sent()).isGreaterThanOrEqualTo(1200);
        }
    }

    @Test
    void theScheduleGoesOnWhileTheServerStalls() throws IOException {
        AtomicInteger received = new AtomicInteger();
        LoadResult result = fiftyTicksAgainst(socket -> socket.textMessageHandler(tick -> {
            if (received.incrementAndGet() == 50) {
                IntStream.rangeClosed(1, 50).forEach(step -> socket.writeTextMessage(posterior(step)));
            }
        }));
        assertThat(result.verified().latencies().getTotalCount()).isEqualTo(50);
    }

    @Test
    void countsErrorsAndRepliesOutOfOrder() throws IOException {
        AtomicInteger received = new AtomicInteger();
        LoadResult result = fiftyTicksAgainst(socket -> socket.textMessageHandler(tick -> socket.writeTextMessage(
                switch (received.incrementAndGet()) {
                    case 10 -> "{\"type\":\"error\",\"code\":\"store_failed\"}";
                    case 20 -> posterior(19);
                    case 30 -> "not JSON";
                    default -> posterior(received.get());
                })));
        assertThat(result.wrong()).isEqualTo(3);
        assertThatThrownBy(result::verified).hasMessageContaining("store_failed");
    }

    @Test
    void reportsASocketThatCloses() throws IOException {
        LoadResult result = fiftyTicksAgainst(socket -> socket.textMessageHandler(tick -> socket.close((short) 1001)));
        assertThat(result.firstFault()).contains("closed");
    }

    private static String posterior(int step) {
        return "{\"type\":\"posterior\",\"step\":" + step + "}";
    }

    private static LoadResult fiftyTicksAgainst(Handler<ServerWebSocket> mock) throws IOException {
        HttpServer server = VERTX.createHttpServer()
                .webSocketHandler(mock)
                .listen(0, "127.0.0.1")
                .await();
        try (Remote remote = new Remote(URI.create("http://127.0.0.1:" + server.actualPort()));
                Generator generator = Generator.ofEcho(remote, 1)) {
            return generator.onSchedule(500, BRIEFLY);
        }
    }
}
