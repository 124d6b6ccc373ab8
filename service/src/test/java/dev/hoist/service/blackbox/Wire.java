package dev.hoist.service.blackbox;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.hoist.service.support.Examples;
import java.net.http.WebSocket;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** A socket, on the JDK's WebSocket client. It reads only when asked, so a test can be a client that does not read. */
final class Wire implements AutoCloseable {
    private final String path;
    private final BlockingQueue<Optional<String>> messages = new LinkedBlockingQueue<>();
    private final CompletableFuture<Integer> closeCode = new CompletableFuture<>();
    private final WebSocket socket;

    Wire(String path, Function<WebSocket.Listener, WebSocket> connect) {
        this.path = path;
        this.socket = connect.apply(new Ear());
    }

    WebSocket socket() {
        return socket;
    }

    /** The message is JSON with single quotes. */
    Wire send(String message) {
        socket.sendText(Examples.json(message), true)
                .orTimeout(60, TimeUnit.SECONDS)
                .join();
        return this;
    }

    /** The next message as it came, or nothing if the socket has closed. */
    Optional<String> poll() {
        socket.request(1);
        try {
            return Objects.requireNonNull(messages.poll(60, TimeUnit.SECONDS), "no message came");
        } catch (InterruptedException e) {
            throw new IllegalStateException(e);
        }
    }

    /** The next message, held against the AsyncAPI file. */
    String text() {
        String message = poll().orElseThrow();
        Specs.checkMessage(path, message);
        return message;
    }

    JsonNode next() {
        return Examples.parse(text());
    }

    JsonNode ask(String message) {
        return send(message).next();
    }

    /** Expects no more messages, and returns the code with which the server closes. */
    int closeCode() {
        if (!closeCode.isDone()) {
            assertThat(poll()).isEmpty();
        }
        return closeCode.join();
    }

    @Override
    public void close() {
        socket.abort();
    }

    private final class Ear implements WebSocket.Listener {
        private final StringBuilder partial = new StringBuilder();

        @Override
        public void onOpen(WebSocket open) {}

        @Override
        public @Nullable CompletionStage<?> onText(WebSocket open, CharSequence text, boolean last) {
            partial.append(text);
            if (last) {
                messages.add(Optional.of(partial.toString()));
                partial.setLength(0);
            } else {
                open.request(1);
            }
            return null;
        }

        @Override
        public @Nullable CompletionStage<?> onClose(WebSocket open, int code, String reason) {
            closeCode.complete(code);
            messages.add(Optional.empty());
            return null;
        }

        @Override
        public void onError(WebSocket open, Throwable error) {
            var unused = onClose(open, 1006, "");
        }
    }
}
