package dev.hoist.service.blackbox;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowableOfType;

import com.fasterxml.jackson.databind.JsonNode;
import dev.hoist.service.support.Examples;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.net.http.WebSocket;
import java.time.Duration;
import java.util.List;
import java.util.UUID;
import java.util.concurrent.CompletionException;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A client of the server at a base URL, on the JDK's HTTP client. Every response is held against the OpenAPI file. */
record Api(URI base, @Nullable String token, HttpClient client) {
    private static final HttpClient PLAIN =
            HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build();

    record Reply(HttpResponse<byte[]> response) {
        int status() {
            return response.statusCode();
        }

        String text() {
            return new String(response.body(), UTF_8);
        }

        JsonNode json() {
            return Examples.parse(text());
        }

        Reply expect(int status) {
            assertThat(status()).as(text()).isEqualTo(status);
            return this;
        }

        /** Returns the problem's message. */
        String refused(int status, String code) {
            assertThat(expect(status).json().get("code").asText()).as(text()).isEqualTo(code);
            return json().get("message").asText();
        }
    }

    Api(URI base, @Nullable String token) {
        this(base, token, PLAIN);
    }

    Reply sendUnchecked(String method, String path, HttpRequest.BodyPublisher body, String... headers) {
        HttpRequest.Builder request =
                HttpRequest.newBuilder(base.resolve(path)).method(method, body).timeout(Duration.ofSeconds(60));
        if (token != null) {
            request.header("Authorization", "Bearer " + token);
        }
        if (headers.length > 0) {
            request.headers(headers);
        }
        return new Reply(client.sendAsync(request.build(), HttpResponse.BodyHandlers.ofByteArray())
                .join());
    }

    Reply send(String method, String path, HttpRequest.BodyPublisher body, String... headers) {
        Reply reply = sendUnchecked(method, path, body, headers);
        if (!path.endsWith(".yaml")) {
            Specs.checkResponse(
                    method,
                    path.replaceFirst("\\?.*", ""),
                    reply.status(),
                    reply.response().headers().firstValue("Content-Type").orElse(""),
                    reply.text());
        }
        return reply;
    }

    Reply send(String method, String path, String... headers) {
        return send(method, path, HttpRequest.BodyPublishers.noBody(), headers);
    }

    Reply get(String path) {
        return send("GET", path);
    }

    /** The body is JSON with single quotes. */
    Reply post(String path, String body) {
        return send("POST", path, HttpRequest.BodyPublishers.ofString(Examples.json(body)));
    }

    Reply put(String path, byte[] body) {
        return send("PUT", path, HttpRequest.BodyPublishers.ofByteArray(body));
    }

    /** Uploads the source under a new name, and returns that. */
    String upload(String source) {
        String name = "m" + UUID.randomUUID();
        put("/v1/models/" + name, source.getBytes(UTF_8)).expect(201);
        return name;
    }

    /** Creates a session of the model, with further settings such as "'seed':1", and returns its path. */
    String create(String model, String... settings) {
        String body = Stream.concat(Stream.of("'model':'" + model + "'"), Stream.of(settings))
                .collect(Collectors.joining(",", "{", "}"));
        return post("/v1/sessions", body)
                .expect(201)
                .response()
                .headers()
                .firstValue("Location")
                .orElseThrow();
    }

    String session(String source, String... settings) {
        return create(upload(source), settings);
    }

    static String id(String sessionPath) {
        return sessionPath.substring(sessionPath.lastIndexOf('/') + 1);
    }

    long step(String sessionPath) {
        return get(sessionPath).expect(200).json().get("step").asLong();
    }

    /** Sends a new session the steps of {@link Examples#step}, and expects these replies to the bit. */
    void assertAnswers(String sessionPath, List<String> answers) {
        try (Wire wire = open(sessionPath + "/stream")) {
            for (int from = 0; from < answers.size(); from += 1000) {
                int to = Math.min(from + 1000, answers.size());
                assertThat(wire.send(Examples.steps(from + 1, to)).poll())
                        .contains("[" + String.join(",", answers.subList(from, to)) + "]");
            }
        }
    }

    /** The sum of the series whose lines start with this. */
    double metric(String start) {
        return get("/metrics")
                .text()
                .lines()
                .filter(line -> line.startsWith(start))
                .mapToDouble(line -> Double.parseDouble(line.substring(line.lastIndexOf(' '))))
                .sum();
    }

    Wire open(String path) {
        return open(path, builder -> token == null ? builder : builder.header("Authorization", "Bearer " + token));
    }

    Wire open(String path, UnaryOperator<WebSocket.Builder> setUp) {
        URI uri = URI.create(base.resolve(path).toString().replaceFirst("http", "ws"));
        return new Wire(
                path,
                listener -> setUp.apply(client.newWebSocketBuilder())
                        .buildAsync(uri, listener)
                        .join());
    }

    /** The HTTP status with which the opening of a socket is refused. */
    static int refusal(Supplier<Wire> opening) {
        CompletionException failure = catchThrowableOfType(
                CompletionException.class, () -> opening.get().close());
        assertThat(failure).as("the socket is refused").isNotNull();
        return ((java.net.http.WebSocketHandshakeException) failure.getCause())
                .getResponse()
                .statusCode();
    }
}
