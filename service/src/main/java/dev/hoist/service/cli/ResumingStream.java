package dev.hoist.service.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.hoist.service.errors.Code;
import dev.hoist.service.errors.Refusal;
import dev.hoist.service.json.Fields;
import dev.hoist.service.json.Json;
import dev.hoist.service.messages.PosteriorJson;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.http.WebSocket;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * Sends numbered ticks to a session and prints each posterior once, through any number of lost connections. A tick is
 * kept until it is answered, and after a reconnection is sent again under its number, which the server applies only if
 * it has not already.
 */
final class ResumingStream {
    private static final long FIRST_PAUSE_MILLIS = 100;
    private static final long LONGEST_PAUSE_MILLIS = 5_000;
    /** After this long a silence the server is pinged, and after as long again it is given up. */
    private static final long QUIET_SECONDS = 30;

    private final RemoteSession remote;
    private final Terminal terminal;
    private final Duration patience;
    private final Semaphore window;
    private final BlockingQueue<Event> events = new LinkedBlockingQueue<>();
    private final Deque<Pending> unanswered = new ArrayDeque<>();
    private @Nullable Ended ended;
    private long pauseMillis = FIRST_PAUSE_MILLIS;
    private long failingSince;

    private sealed interface Event {}

    private record Pending(String message, String place) implements Event {}

    private record Ended(@Nullable RuntimeException fault) implements Event {}

    /** What a connection received: a reply, an empty text for a ping or a pong, or null when it ended. */
    private record Heard(Link link, @Nullable String text) implements Event {}

    /** The window is how many ticks may be unanswered, and must not be more than the session can replay. */
    ResumingStream(RemoteSession remote, Terminal terminal, Duration patience, int window) {
        this.remote = remote;
        this.terminal = terminal;
        this.patience = patience;
        this.window = new Semaphore(window);
    }

    /** For the thread that reads the ticks. It blocks while the window is full. */
    void send(String message, String place) {
        window.acquireUninterruptibly();
        events.add(new Pending(message, place));
    }

    /** For the thread that reads the ticks. A fault is thrown by {@link #run} once the ticks before it are answered. */
    void end(@Nullable RuntimeException fault) {
        events.add(new Ended(fault));
    }

    void run(ProgressLine progress) throws IOException, InterruptedException {
        while (ended == null || !unanswered.isEmpty()) {
            Link link = new Link();
            try {
                converse(link, progress);
            } catch (IOException lost) {
                pause(String.valueOf(lost.getMessage()));
            } finally {
                link.abort();
            }
        }
        terminal.out().flush();
        if (ended.fault() != null) {
            throw ended.fault();
        }
    }

    private void converse(Link link, ProgressLine progress) throws IOException, InterruptedException {
        link.open();
        if (unanswered.isEmpty()) {
            pauseMillis = FIRST_PAUSE_MILLIS;
        }
        for (Pending pending : unanswered) {
            link.write(pending.message());
        }
        boolean pinged = false;
        while (ended == null || !unanswered.isEmpty()) {
            if (events.isEmpty()) {
                output(null);
            }
            Event event = events.poll(QUIET_SECONDS, TimeUnit.SECONDS);
            if (event == null) {
                if (pinged) {
                    throw new IOException("the server has gone silent");
                }
                link.ping();
                pinged = true;
            } else if (event instanceof Pending pending) {
                unanswered.add(pending);
                link.write(pending.message());
            } else if (event instanceof Ended end) {
                ended = end;
            } else if (event instanceof Heard heard && heard.link().equals(link)) {
                pinged = false;
                hear(heard.text(), progress);
            }
        }
    }

    private void hear(@Nullable String text, ProgressLine progress) throws IOException {
        if (text == null) {
            throw new IOException("the connection was lost");
        }
        if (text.isEmpty()) {
            return;
        }
        Fields reply = new Fields(Json.parse(text.getBytes(UTF_8)), "the server's reply", Code.BAD_JSON);
        if (reply.text("type").equals("error")) {
            String code = reply.text("code");
            if (code.equals(Code.STORE_FAILED.id()) || code.equals(Code.UNAVAILABLE.id())) {
                throw new IOException(reply.text("message"));
            }
            throw new Refusal(
                    Code.BAD_INPUT, unanswered.element().place() + ": " + code + ": " + reply.text("message"));
        }
        output(PosteriorJson.withoutReplayMark(text));
        unanswered.remove();
        window.release();
        pauseMillis = FIRST_PAUSE_MILLIS;
        progress.tick();
    }

    /** Prints the line, or flushes for null. A failure is unchecked, so that it is not taken for a lost connection. */
    private void output(@Nullable String line) {
        try {
            if (line == null) {
                terminal.out().flush();
            } else {
                terminal.printLine(line);
            }
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private void pause(String cause) throws InterruptedException {
        output(null);
        if (pauseMillis == FIRST_PAUSE_MILLIS) {
            failingSince = System.nanoTime();
            terminal.notice(cause + "; trying again");
        } else if (System.nanoTime() - failingSince > patience.toNanos()) {
            String first = unanswered.isEmpty()
                    ? ""
                    : "; the first tick without an answer is "
                            + unanswered.element().place();
            throw new Refusal(Code.UNAVAILABLE, "gave up after " + patience.toSeconds() + " seconds: " + cause + first);
        }
        Thread.sleep(pauseMillis);
        pauseMillis = Math.min(2 * pauseMillis, LONGEST_PAUSE_MILLIS);
    }

    /** One connection. What it hears goes into the events. */
    private final class Link implements WebSocket.Listener {
        private final StringBuilder partial = new StringBuilder();
        private CompletableFuture<WebSocket> writes = new CompletableFuture<>();
        private @Nullable WebSocket socket;

        void open() throws IOException, InterruptedException {
            socket = remote.connect(this);
            writes.complete(socket);
        }

        void write(String message) {
            writes = writes.thenCompose(open -> open.sendText(message, true));
        }

        void ping() {
            writes = writes.thenCompose(open -> open.sendPing(ByteBuffer.allocate(0)));
        }

        void abort() {
            if (socket != null) {
                socket.abort();
            }
        }

        @Override
        public void onOpen(WebSocket open) {
            open.request(Long.MAX_VALUE);
        }

        @Override
        public @Nullable CompletionStage<?> onText(WebSocket open, CharSequence text, boolean last) {
            partial.append(text);
            if (last) {
                events.add(new Heard(this, partial.toString()));
                partial.setLength(0);
            }
            return null;
        }

        @Override
        public @Nullable CompletionStage<?> onPing(WebSocket open, ByteBuffer message) {
            return onPong(open, message);
        }

        @Override
        public @Nullable CompletionStage<?> onPong(WebSocket open, ByteBuffer message) {
            events.add(new Heard(this, ""));
            return null;
        }

        @Override
        public @Nullable CompletionStage<?> onClose(WebSocket open, int code, String reason) {
            events.add(new Heard(this, null));
            return null;
        }

        @Override
        public void onError(WebSocket open, Throwable error) {
            events.add(new Heard(this, null));
        }
    }
}
