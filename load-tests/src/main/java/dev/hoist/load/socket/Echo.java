package dev.hoist.load.socket;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.StreamReadFeature;
import io.vertx.core.Deployable;
import io.vertx.core.DeploymentOptions;
import io.vertx.core.Vertx;
import io.vertx.core.http.HttpServerOptions;
import io.vertx.core.http.ServerWebSocket;
import java.io.IOException;
import java.net.URI;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Supplier;

/** The least that a Vert.x server can do for a tick: parse its JSON, and write a reply as long as a Wheels posterior. */
public final class Echo {
    private static final JsonFactory JSON = JsonFactory.builder()
            .enable(StreamReadFeature.USE_FAST_DOUBLE_PARSER)
            .build();
    private static final String REST = ",\"exact\":true,\"log_likelihood\":-4.1234567890123456,\"outputs\":{"
            + "\"vel\":{\"mean\":12.345678901234567,\"variance\":0.1234567890123456},"
            + "\"omega\":{\"mean\":12.345678901234567,\"variance\":0.12345678901234567}}}";

    private Echo() {}

    /** Serves on a free port of the loopback address, which it prints, until its standard input ends. */
    public static void main(String[] args) throws IOException {
        System.out.println(start(Vertx.vertx()));
        System.in.readAllBytes();
        System.exit(0);
    }

    /** Listens with an event loop for each core, and gives the URL. */
    static URI start(Vertx vertx) {
        AtomicInteger port = new AtomicInteger();
        // Servers that ask for the same negative port share one free port.
        Supplier<Deployable> server = () -> context -> vertx.createHttpServer(new HttpServerOptions()
                        .setPerMessageWebSocketCompressionSupported(false)
                        .setPerFrameWebSocketCompressionSupported(false))
                .webSocketHandler(Echo::serve)
                .listen(-1, "127.0.0.1")
                .onSuccess(listening -> port.set(listening.actualPort()));
        vertx.deployVerticle(
                        server,
                        new DeploymentOptions()
                                .setInstances(Runtime.getRuntime().availableProcessors()))
                .await();
        return URI.create("http://127.0.0.1:" + port.get());
    }

    private static void serve(ServerWebSocket socket) {
        long[] steps = {0};
        socket.textMessageHandler(tick -> socket.writeTextMessage(
                isTick(tick) ? "{\"type\":\"posterior\",\"step\":" + ++steps[0] + REST : "{\"type\":\"error\"}"));
    }

    private static boolean isTick(String text) {
        double sum = 0;
        try (JsonParser parser = JSON.createParser(text)) {
            for (JsonToken token = parser.nextToken(); token != null; token = parser.nextToken()) {
                sum += token.isNumeric() ? parser.getDoubleValue() : 0;
            }
        } catch (IOException notJson) {
            return false;
        }
        return Double.isFinite(sum);
    }
}
