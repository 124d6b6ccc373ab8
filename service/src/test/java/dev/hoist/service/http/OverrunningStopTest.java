package dev.hoist.service.http;

import static org.assertj.core.api.Assertions.assertThat;

import dev.hoist.service.limits.ServiceLimits;
import dev.hoist.service.metrics.Metrics;
import dev.hoist.service.store.Append;
import dev.hoist.service.store.SqliteStore;
import dev.hoist.service.store.Store;
import dev.hoist.service.support.Examples;
import dev.hoist.service.support.Warnings;
import java.lang.reflect.Proxy;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.net.http.WebSocket;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class OverrunningStopTest {
    private static final ServerOptions OPTIONS = new ServerOptions(
            "127.0.0.1",
            0,
            new AccessPolicy(true, null, List.of(), List.of()),
            null,
            null,
            null,
            new ServiceLimits(Map.of()),
            Duration.ofMinutes(10),
            Duration.ofMinutes(10));

    private final CompletableFuture<Boolean> committing = new CompletableFuture<>();
    private final CompletableFuture<Integer> closeCode = new CompletableFuture<>();

    @Test
    void aSocketWhoseCommitHangsIsClosedWith1001(@TempDir Path folder) throws Exception {
        try (Metrics metrics = new Metrics();
                Store store = SqliteStore.open(folder, false, metrics);
                Warnings warnings = new Warnings()) {
            Server server = Server.start(OPTIONS, hangingUntilTheClose(store), metrics);
            HttpClient client = HttpClient.newHttpClient();
            String sessions = "://127.0.0.1:" + server.port() + "/v1/sessions";
            client.send(
                    HttpRequest.newBuilder(URI.create("http" + sessions))
                            .POST(HttpRequest.BodyPublishers.ofString(Examples.json("{'model':'nile','id':'s'}")))
                            .build(),
                    HttpResponse.BodyHandlers.discarding());
            WebSocket.Listener listener = new WebSocket.Listener() {
                @Override
                public @Nullable CompletionStage<?> onClose(WebSocket socket, int code, String reason) {
                    closeCode.complete(code);
                    return null;
                }
            };
            client.newWebSocketBuilder()
                    .buildAsync(URI.create("ws" + sessions + "/s/stream"), listener)
                    .thenCompose(socket -> socket.sendText(Examples.json("{'inputs':{'flow':1000}}"), true))
                    .join();
            committing.get(60, TimeUnit.SECONDS);

            server.close(Duration.ofSeconds(1));
            assertThat(closeCode.get(60, TimeUnit.SECONDS)).isEqualTo(1001);
            assertThat(warnings.take()).singleElement().asString().startsWith("some connections did not finish");
        }
    }

    private Store hangingUntilTheClose(Store store) {
        return (Store) Proxy.newProxyInstance(
                getClass().getClassLoader(), new Class<?>[] {Store.class}, (proxy, method, arguments) -> {
                    if (method.getName().equals("append")) {
                        committing.complete(true);
                        return closeCode.thenCompose(code -> store.append((Append) arguments[0]));
                    }
                    return method.invoke(store, arguments);
                });
    }
}
