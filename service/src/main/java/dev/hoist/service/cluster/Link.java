package dev.hoist.service.cluster;

import io.vertx.core.Future;
import io.vertx.core.Handler;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.parsetools.RecordParser;
import java.util.ArrayDeque;
import java.util.Queue;
import java.util.concurrent.Executor;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Function;

/**
 * Packets to and from one other node, in order. They go in frames, one frame at a time, so whatever is sent while one is
 * under way makes up the next. Nothing is sent twice: if a frame fails, all that waits is dropped, and both ends are
 * told, the far one by the next frame that arrives. Only the bus's thread may use it.
 */
final class Link {
    /** A longer packet goes in pieces, so that no frame takes long. */
    static final int FRAME_BYTES = 1 << 20;

    private static final int HEADER_BYTES = 2 * Long.BYTES + 1;

    private final Function<Buffer, Future<?>> transport;
    private final Executor thread;
    private final Listener listener;
    private final Queue<Outgoing> queue = new ArrayDeque<>();
    private final AtomicLong backlogBytes = new AtomicLong();
    private int sentOfFirst;
    private boolean sending;
    /** Counts the cuts of this link. The frames between two cuts are a run, and are numbered from 0. */
    private long run;

    private long frames;
    private boolean lost;
    private long theirRun = -1;
    private long theirFrames;
    private RecordParser parser = newParser();

    interface Listener {
        void receive(Packet packet);

        /** Packets may have been lost, in either direction. */
        void broken();
    }

    private record Outgoing(Buffer packet, Runnable gone) {}

    /** The transport's future succeeds once the far end has taken the frame, and completes on the bus's thread. */
    Link(Function<Buffer, Future<?>> transport, Executor thread, Listener listener) {
        this.transport = transport;
        this.thread = thread;
        this.listener = listener;
    }

    /** The callback runs when the packet has left the queue, sent or dropped. */
    void send(Buffer packet, Runnable gone) {
        queue.add(new Outgoing(packet, gone));
        backlogBytes.addAndGet(packet.length());
        if (!sending) {
            sending = true;
            long dueIn = run;
            thread.execute(() -> {
                if (dueIn == run) {
                    sendFrame();
                }
            });
        }
    }

    /** The bytes that wait. Any thread may ask. */
    long backlogBytes() {
        return backlogBytes.get();
    }

    /** Sends a frame even if nothing waits, which finds a dead connection and tells of an earlier break. */
    void probe() {
        if (!sending) {
            sending = true;
            sendFrame();
        }
    }

    private void sendFrame() {
        Buffer frame = Buffer.buffer(HEADER_BYTES + (int) Math.min(backlogBytes.get(), FRAME_BYTES))
                .appendLong(run)
                .appendLong(frames++)
                .appendByte((byte) (lost ? 1 : 0));
        for (int room = FRAME_BYTES; room > 0 && !queue.isEmpty(); ) {
            Buffer packet = queue.element().packet();
            int length = Math.min(room, packet.length() - sentOfFirst);
            frame.appendBuffer(packet, sentOfFirst, length);
            room -= length;
            sentOfFirst += length;
            if (sentOfFirst == packet.length()) {
                sentOfFirst = 0;
                queue.remove().gone().run();
            }
        }
        backlogBytes.addAndGet(HEADER_BYTES - frame.length());
        long sentIn = run;
        transport.apply(frame).onComplete(outcome -> {
            if (sentIn != run) {
                return;
            }
            if (outcome.failed()) {
                cut();
                return;
            }
            lost = false;
            sending = !queue.isEmpty();
            if (sending) {
                sendFrame();
            }
        });
    }

    /** Drops what waits, and starts a new run, which does not wait for a frame that is still under way. */
    void cut() {
        queue.forEach(outgoing -> outgoing.gone().run());
        queue.clear();
        backlogBytes.set(0);
        sentOfFirst = 0;
        run++;
        frames = 0;
        lost = true;
        sending = false;
        listener.broken();
    }

    /** Returns false for a frame that does not follow on from the last, whose sender should then cut its link. */
    boolean receive(Buffer frame) {
        long itsRun = frame.getLong(0);
        long number = frame.getLong(Long.BYTES);
        if (itsRun > theirRun && number == 0) {
            theirRun = itsRun;
            theirFrames = 0;
            parser = newParser();
            if (frame.getByte(2 * Long.BYTES) != 0) {
                listener.broken();
            }
        }
        if (itsRun != theirRun || number != theirFrames) {
            return false;
        }
        theirFrames++;
        parser.handle(frame.getBuffer(HEADER_BYTES, frame.length()));
        return true;
    }

    private RecordParser newParser() {
        RecordParser fresh = RecordParser.newFixed(Integer.BYTES);
        return fresh.handler(new Handler<>() {
            private boolean atLength = true;

            @Override
            public void handle(Buffer part) {
                atLength = !atLength;
                fresh.fixedSizeMode(atLength ? Integer.BYTES : part.getInt(0));
                if (atLength) {
                    listener.receive(new Packet(part));
                }
            }
        });
    }
}
