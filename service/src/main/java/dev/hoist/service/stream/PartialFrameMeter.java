package dev.hoist.service.stream;

import dev.hoist.service.errors.Refusal;
import dev.hoist.service.limits.ConnectionBudget;
import io.netty.buffer.ByteBuf;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import io.netty.channel.ChannelPipeline;
import io.netty.handler.codec.http.websocketx.CorruptedWebSocketFrameException;
import io.netty.handler.codec.http.websocketx.WebSocketFrameDecoder;
import java.util.function.BiConsumer;

/**
 * Counts the bytes of a socket's unfinished frame against its budget. Netty and Vert.x buffer a frame until it is
 * whole, so without this many sockets with half a frame each could fill the memory. It runs on the socket's thread.
 */
final class PartialFrameMeter extends ChannelInboundHandlerAdapter {
    /** These bytes are not counted, because one read can bring this much even from a client with small frames. */
    private static final int UNCOUNTED_BYTES = 80 << 10;

    private final ConnectionBudget budget;
    private final Refusal tooLong;
    private final BiConsumer<Refusal, Short> onRefusal;
    private long undelivered;
    private long counted;
    private boolean shut;

    /**
     * The callback gets the refusal and a close code. The socket must close, as the next frame's start is then lost.
     */
    PartialFrameMeter(ConnectionBudget budget, Refusal tooLong, BiConsumer<Refusal, Short> onRefusal) {
        this.budget = budget;
        this.tooLong = tooLong;
        this.onRefusal = onRefusal;
    }

    void addTo(ChannelPipeline pipeline) {
        String decoder = pipeline.context(WebSocketFrameDecoder.class).name();
        pipeline.addBefore(decoder, null, this);
        // Vert.x would close the socket at once for an overlong frame, without a word of why.
        pipeline.addAfter(decoder, null, new ChannelInboundHandlerAdapter() {
            @Override
            public void exceptionCaught(ChannelHandlerContext next, Throwable error) {
                if (error instanceof CorruptedWebSocketFrameException corrupt
                        && corrupt.closeStatus().code() == Peer.TOO_BIG) {
                    refuse(tooLong, Peer.TOO_BIG);
                } else {
                    next.fireExceptionCaught(error);
                }
            }
        });
    }

    @Override
    public void channelRead(ChannelHandlerContext next, Object message) {
        ByteBuf bytes = (ByteBuf) message;
        if (shut) {
            bytes.release();
            return;
        }
        undelivered += bytes.readableBytes();
        next.fireChannelRead(bytes);
        recount();
    }

    /** A frame with a payload of this length has been handed on. A client's frame has a header of 6, 8 or 14 bytes. */
    void delivered(int payloadBytes) {
        undelivered =
                Math.max(0, undelivered - payloadBytes - (payloadBytes < 126 ? 6 : payloadBytes < 65_536 ? 8 : 14));
        if (counted > 0) {
            recount();
        }
    }

    private void recount() {
        if (shut) {
            // What the decoder holds stays counted until the socket closes.
            return;
        }
        long due = Math.max(0, undelivered - UNCOUNTED_BYTES);
        try {
            if (due > counted) {
                budget.takeForRequest(due - counted, UNCOUNTED_BYTES);
            } else if (due < counted) {
                budget.releaseRequest(counted - due);
            }
            counted = due;
        } catch (Refusal crowded) {
            refuse(crowded, Peer.TRY_AGAIN_LATER);
        }
    }

    private void refuse(Refusal refusal, short code) {
        if (!shut) {
            shut = true;
            onRefusal.accept(refusal, code);
        }
    }

    void closed() {
        budget.releaseRequest(counted);
        counted = 0;
        shut = true;
    }
}
