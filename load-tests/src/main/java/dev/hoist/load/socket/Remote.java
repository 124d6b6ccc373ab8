package dev.hoist.load.socket;

import dev.hoist.load.report.JsonReport;
import io.vertx.core.Context;
import io.vertx.core.Future;
import io.vertx.core.Vertx;
import io.vertx.core.VertxOptions;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.http.HttpClientAgent;
import io.vertx.core.http.HttpMethod;
import io.vertx.core.http.PoolOptions;
import io.vertx.core.http.RequestOptions;
import io.vertx.core.http.WebSocket;
import io.vertx.core.http.WebSocketClient;
import io.vertx.core.http.WebSocketClientOptions;
import io.vertx.core.http.WebSocketConnectOptions;
import java.io.IOException;
import java.net.URI;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.function.IntFunction;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** A client of one server, on one event loop. Its blocking calls give up after a minute. */
public final class Remote implements AutoCloseable {
    private static final int PATIENCE_SECONDS = 60;
    private static final int LANES = 16;

    private final String base;
    private final @Nullable String token = System.getenv("HOIST_TOKEN");
    private final Vertx vertx;
    private final Context context;
    private final HttpClientAgent http;
    private final WebSocketClient sockets;

    public Remote(URI url) {
        if (url.getHost() == null || !("http".equals(url.getScheme()) || "https".equals(url.getScheme()))) {
            throw new IllegalArgumentException("the URL must be like http://127.0.0.1:8080, but is " + url);
        }
        base = url.toString().replaceAll("/+$", "");
        vertx = Vertx.vertx(new VertxOptions().setEventLoopPoolSize(1));
        context = vertx.getOrCreateContext();
        http = vertx.createHttpClient(new PoolOptions().setHttp1MaxSize(LANES));
        sockets = vertx.createWebSocketClient(new WebSocketClientOptions().setMaxConnections(Integer.MAX_VALUE));
    }

    /** Sends a request and gives the reply's body. Any status but 2xx is an exception. */
    public String call(String method, String path, String body) throws IOException {
        return await(request(method, path, body));
    }

    /** Creates a session from these settings, and gives its path. */
    public String createSession(Map<String, ?> settings) throws IOException {
        String reply = call("POST", "/v1/sessions", JsonReport.JSON.writeValueAsString(settings));
        return "/v1/sessions/" + JsonReport.JSON.readTree(reply).path("id").asText();
    }

    /** Posts many requests, a few at a time, and stops at the first that fails. */
    public void postAll(int count, IntFunction<String> path, IntFunction<String> body) throws IOException {
        for (int first = 0; first < count; first += 50 * LANES) {
            await(Future.all(IntStream.range(first, Math.min(count, first + 50 * LANES))
                    .mapToObj(i -> request("POST", path.apply(i), body.apply(i)))
                    .toList()));
        }
    }

    private Future<String> request(String method, String path, String body) {
        RequestOptions options =
                new RequestOptions().setMethod(HttpMethod.valueOf(method)).setAbsoluteURI(base + path);
        if (token != null) {
            options.putHeader("Authorization", "Bearer " + token);
        }
        return onLoop(() -> http.request(options)
                .compose(request -> request.send(Buffer.buffer(body)))
                .compose(response -> response.body()
                        .compose(reply -> response.statusCode() / 100 == 2
                                ? Future.succeededFuture(reply.toString())
                                : Future.failedFuture(
                                        method + " " + path + " gave " + response.statusCode() + " " + reply))));
    }

    WebSocket connect(String path) throws IOException {
        WebSocketConnectOptions options = new WebSocketConnectOptions().setAllowOriginHeader(false);
        options.setAbsoluteURI(base.replaceFirst("http", "ws") + path);
        if (token != null) {
            options.putHeader("Authorization", "Bearer " + token);
        }
        return await(onLoop(() -> sockets.connect(options)));
    }

    /** Runs a task on the thread that the sockets' handlers run on. */
    void execute(Runnable task) {
        context.runOnContext(unused -> task.run());
    }

    <T> Future<T> onLoop(Supplier<Future<T>> task) {
        return Future.future(promise -> execute(() -> task.get().onComplete(promise)));
    }

    <T> T await(Future<T> future) throws IOException {
        try {
            return future.toCompletionStage().toCompletableFuture().get(PATIENCE_SECONDS, TimeUnit.SECONDS);
        } catch (ExecutionException e) {
            throw new IOException(
                    base + ": " + Objects.requireNonNullElse(e.getCause(), e).getMessage(), e);
        } catch (TimeoutException e) {
            throw new IOException(base + " did not answer within " + PATIENCE_SECONDS + " seconds", e);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw new IOException("interrupted", e);
        }
    }

    @Override
    public void close() throws IOException {
        await(vertx.close());
    }
}
