package dev.hoist.service.stream;

import dev.hoist.service.errors.Refusal;
import dev.hoist.service.limits.ConnectionBudget;
import dev.hoist.service.limits.ServiceLimit;
import dev.hoist.service.limits.ServiceLimits;
import io.netty.buffer.Unpooled;
import io.netty.channel.Channel;
import io.netty.handler.codec.http.websocketx.TextWebSocketFrame;
import io.netty.handler.flush.FlushConsolidationHandler;
import io.vertx.core.Context;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.http.ServerWebSocket;
import io.vertx.core.http.WebSocketFrame;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/** A Vert.x WebSocket as a {@link Peer}. It puts messages together from their frames, and finds out if the peer dies. */
final class SocketPeer implements Peer {
    private static final int WRITES_PER_FLUSH = 256;
    private static final int SILENT_ROUNDS_ALLOWED = 2;
    private static final int MAX_PONGS_WAITING = 1000;

    private final ServerWebSocket socket;
    private final Context context;
    private final Channel channel;
    private final ServiceLimits limits;
    private final ConnectionBudget budget;
    private Buffer partial = Buffer.buffer(0);
    private @Nullable Refusal skipping;
    private int unwritten;
    private boolean paused;
    private int silentRounds;
    private int pongsWaiting;

    SocketPeer(
            ServerWebSocket socket, Channel channel, Context context, ServiceLimits limits, ConnectionBudget budget) {
        this.socket = socket;
        this.context = context;
        this.channel = channel;
        this.limits = limits;
        this.budget = budget;
        // Vert.x flushes each write made outside a read, so the replies of one commit would cost a system call each.
        channel.pipeline().addFirst(new FlushConsolidationHandler(WRITES_PER_FLUSH, true));
    }

    void start(SocketHandler handler, Duration pingInterval, Runnable onClosed) {
        long timer = context.owner().setPeriodic(pingInterval.toMillis(), id -> ping());
        PartialFrameMeter meter = new PartialFrameMeter(
                budget,
                tooLong(),
                (refusal, code) -> execute(() -> {
                    handler.oversized(refusal);
                    handler.finish(code, refusal.code().id());
                }));
        meter.addTo(channel.pipeline());
        socket.frameHandler(frame -> {
            meter.delivered(frame.binaryData().length());
            read(frame, handler);
        });
        socket.exceptionHandler(error -> {});
        channel.closeFuture()
                .addListener(closed -> execute(() -> {
                    context.owner().cancelTimer(timer);
                    meter.closed();
                    dropPartial();
                    handler.closed();
                    onClosed.run();
                }));
    }

    private void read(WebSocketFrame frame, SocketHandler handler) {
        silentRounds = 0;
        // Vert.x answers every ping, and the pongs of a peer that never reads would pile up.
        pongsWaiting = channel.isWritable() ? 0 : pongsWaiting + (frame.isPing() ? 1 : 0);
        if (pongsWaiting > MAX_PONGS_WAITING) {
            drop();
        }
        if (!frame.isText() && !frame.isBinary() && !frame.isContinuation()) {
            return;
        }
        Buffer data = frame.binaryData();
        if (frame.isFinal() && !frame.isContinuation()) {
            handler.message(data.getBytes());
            return;
        }
        if (skipping == null) {
            append(data);
        }
        if (frame.isFinal()) {
            byte[] message = partial.getBytes();
            Refusal refusal = skipping;
            skipping = null;
            dropPartial();
            if (refusal == null) {
                handler.message(message);
            } else {
                handler.oversized(refusal);
            }
        }
    }

    private void append(Buffer data) {
        try {
            if ((long) partial.length() + data.length() > limits.get(ServiceLimit.MESSAGE_BYTES)) {
                throw tooLong();
            }
            budget.takeForRequest(data.length(), partial.length());
            partial.appendBuffer(data);
        } catch (Refusal refusal) {
            skipping = refusal;
            dropPartial();
        }
    }

    private void dropPartial() {
        budget.releaseRequest(partial.length());
        partial = Buffer.buffer(0);
    }

    private Refusal tooLong() {
        return limits.exceeded(ServiceLimit.MESSAGE_BYTES, "the message is too long");
    }

    /** Pings the peer, or drops it if it is silent. A paused socket cannot read pongs, so that time does not count. */
    private void ping() {
        if (paused && unwritten == 0) {
            silentRounds = 0;
        }
        if (++silentRounds > SILENT_ROUNDS_ALLOWED) {
            drop();
        } else if (!socket.isClosed()) {
            socket.writePing(Buffer.buffer(0));
        }
    }

    /** Closes without a handshake, which would wait behind the writes that the peer is not reading. */
    private void drop() {
        var unused = channel.pipeline().firstContext().close();
    }

    @Override
    public void send(byte[] text, Runnable written) {
        if (socket.isClosed()) {
            written.run();
            return;
        }
        unwritten++;
        // Straight to Netty: Vert.x takes a text frame only as a String, and queues it once more.
        channel.writeAndFlush(new TextWebSocketFrame(Unpooled.wrappedBuffer(text)))
                .addListener(result -> {
                    unwritten--;
                    if (paused) {
                        silentRounds = 0;
                    }
                    written.run();
                });
    }

    @Override
    public void pause() {
        paused = true;
        socket.pause();
        // Vert.x alone would go on reading until it held sixteen frames, however large.
        channel.config().setAutoRead(false);
    }

    @Override
    public void resume() {
        paused = false;
        channel.config().setAutoRead(true);
        socket.resume();
    }

    /** Reads on for the peer's close frame. It is for a handler that is finishing, and so ignores messages. */
    void discardInput() {
        if (paused) {
            resume();
        }
    }

    @Override
    public void close(short code, String reason) {
        socket.close(code, reason);
    }

    @Override
    public void execute(Runnable task) {
        context.runOnContext(ignored -> task.run());
    }
}
