package dev.hoist.service.release;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.hoist.service.blackbox.Jar;
import dev.hoist.service.support.Eventually;
import dev.hoist.service.support.Examples;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** The server of any build, and a client of it that holds it to no one build's API files. A refusal fails the test. */
final class RunningServer implements AutoCloseable {
    private static final HttpClient CLIENT =
            HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build();
    private static final int STATUS_AFTER_SIGTERM = 143;

    private final Jar jar;

    /** Starts it on a free loopback port. Without {@code --store} its data is in the folder. */
    RunningServer(Path jarFile, Path folder, String... flags) {
        List<String> arguments = Stream.concat(Stream.of("serve", "--port", "0"), Stream.of(flags))
                .toList();
        jar = new Jar(jarFile, folder, Map.of(), List.of("-Xmx1g"), arguments);
    }

    URI url() {
        return jar.url();
    }

    byte[] send(String method, String path, byte[] body) {
        HttpRequest request = HttpRequest.newBuilder(url().resolve(path))
                .method(method, HttpRequest.BodyPublishers.ofByteArray(body))
                .timeout(Duration.ofMinutes(2))
                .build();
        HttpResponse<byte[]> response = CLIENT.sendAsync(request, HttpResponse.BodyHandlers.ofByteArray())
                .join();
        assertThat(response.statusCode())
                .as(() -> method + " " + path + " gives " + new String(response.body(), UTF_8))
                .isBetween(200, 299);
        return response.body();
    }

    String send(String method, String path, String body) {
        return new String(send(method, path, body.getBytes(UTF_8)), UTF_8);
    }

    JsonNode get(String path) {
        return Examples.parse(send("GET", path, ""));
    }

    void upload(String model, String source) {
        send("PUT", "/v1/models/" + model, source);
    }

    /** The settings are JSON fields with single quotes, such as {@code 'seed':1}. */
    void create(String id, String model, String settings) {
        send("POST", "/v1/sessions", Examples.json("{'id':'" + id + "','model':'" + model + "'," + settings + "}"));
    }

    JsonNode describe(String id) {
        return get("/v1/sessions/" + id);
    }

    /** Sends the ticks as one array, and returns the array of replies as it came. */
    String feed(String id, List<String> ticks) {
        return send("POST", "/v1/sessions/" + id + "/ticks", "[" + String.join(",", ticks) + "]");
    }

    byte[] export(String id) {
        return send("GET", "/v1/sessions/" + id + "/snapshot", new byte[0]);
    }

    void restore(String id, byte[] export) {
        send("PUT", "/v1/sessions/" + id + "/snapshot", export);
    }

    /** Stops it cleanly, with SIGTERM. */
    void stop() {
        jar.process().destroy();
        Eventually.holds("the server stops", () -> !jar.process().isAlive());
        assertThat(jar.process().exitValue()).isEqualTo(STATUS_AFTER_SIGTERM);
    }

    /** Kills it, if it still runs. */
    @Override
    public void close() {
        jar.close();
    }
}
