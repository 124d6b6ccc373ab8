package dev.hoist.service.blackbox;

import static org.assertj.core.api.Assertions.assertThat;

import dev.hoist.service.support.Eventually;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Connections that say nothing cannot make a healthy server look dead. */
class ConnectionsIT {
    private static final String HOST = "Host: localhost";

    @TempDir
    Path folder;

    @Test
    void atTheLimitProbesAreAnsweredAndOtherRequestsAreToldWhyNot() throws IOException {
        try (Jar server = Jar.serve(folder, Map.of("HOIST_LIMIT_CONNECTIONS", "1"))) {
            try (Wire only = server.api().open("/v1/stream")) {
                for (String probe : List.of("/healthz", "/readyz", "/metrics")) {
                    try (RawSocket surplus = new RawSocket(server.url(), probe, HOST)) {
                        assertThat(surplus.readToEnd()).startsWith("HTTP/1.1 200");
                    }
                }
                try (RawSocket surplus = new RawSocket(server.url(), "/v1/models", HOST)) {
                    assertThat(surplus.readToEnd()).contains("429", "the limit connections is 1");
                }
                assertThat(only.ask("[]")).isEmpty();
            }
            Eventually.holds(
                    "the place is free again",
                    () -> server.api().get("/v1/models").status() == 200);
        }
    }

    @Test
    void aSilentConnectionAndHalfSentRequestsAreDroppedButAQuietWebSocketIsNot() throws IOException {
        try (Jar server = Jar.serve(folder, Map.of());
                Wire quiet = server.api().open("/v1/stream");
                RawSocket silent = new RawSocket(server.url());
                RawSocket trickling = new RawSocket(server.url());
                RawSocket halfBody = new RawSocket(server.url());
                RawSocket longBody = new RawSocket(server.url())) {
            String post = "POST /v1/check HTTP/1.1\r\n" + HOST + "\r\nContent-Length: ";
            longBody.write(post + "100001\r\n\r\n" + " ".repeat(100_000));
            halfBody.write(post + "100\r\n\r\nlet");
            trickling.write("GET /healthz HTTP/1.1\r\nX-Slow: ");
            Eventually.holds("the trickle is cut off", () -> {
                try {
                    trickling.write("x");
                    return false;
                } catch (IOException closed) {
                    return true;
                }
            });
            assertThat(silent.readToEnd()).isEmpty();
            assertThat(halfBody.readToEnd()).contains("HTTP/1.1 408", "the body came too slowly");
            longBody.write(" ");
            assertThat(longBody.readUntil("\r\n")).startsWith("HTTP/1.1 422");
            assertThat(quiet.ask("[]")).isEmpty();
        }
    }

    @Test
    void atTheLimitAnIdleConnectionGivesWayAndAWebSocketDoesNot() throws IOException {
        try (Jar server = Jar.serve(folder, Map.of("HOIST_LIMIT_CONNECTIONS", "2"));
                Wire quiet = server.api().open("/v1/stream");
                RawSocket idle = new RawSocket(server.url(), "/healthz", HOST)) {
            idle.readUntil("}");
            Eventually.holds(
                    "a new connection gets a place",
                    () -> server.api().get("/v1/models").status() == 200);
            assertThat(idle.readToEnd()).isEmpty();
            assertThat(quiet.ask("[]")).isEmpty();
        }
    }
}
