package dev.hoist.service.stream;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.List;
import java.util.Queue;

/** A socket whose thread is the test's, and whose client reads only when told to. */
final class FakePeer implements Peer {
    final List<String> sent = new ArrayList<>();
    final Queue<Runnable> tasks = new ArrayDeque<>();
    final Queue<Runnable> unread = new ArrayDeque<>();
    boolean paused;
    int closeCode;

    @Override
    public void send(byte[] text, Runnable written) {
        sent.add(new String(text, UTF_8));
        unread.add(written);
    }

    @Override
    public void pause() {
        paused = true;
    }

    @Override
    public void resume() {
        paused = false;
    }

    @Override
    public void close(short code, String reason) {
        closeCode = code;
    }

    @Override
    public void execute(Runnable task) {
        tasks.add(task);
    }

    /** Runs the socket's thread until it has nothing to do. */
    void turn() {
        drain(tasks);
    }

    /** The client reads all that it has been sent. */
    void read() {
        turn();
        drain(unread);
        turn();
    }

    static void drain(Queue<Runnable> queue) {
        while (!queue.isEmpty()) {
            queue.remove().run();
        }
    }
}
