package dev.hoist.service.stream;

import dev.hoist.service.errors.Refusal;
import dev.hoist.service.limits.ConnectionBudget;
import dev.hoist.service.session.FrameExchange;
import dev.hoist.service.session.TickDispatcher;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/**
 * Carries a socket's ticks to their sessions and the replies back. A tick is in hand from when it is read until its
 * reply has left the process, and the socket is paused while too many are. That one rule holds back both a client that
 * outruns its session and one that does not read.
 */
@SuppressWarnings("FutureReturnValueIgnored") // The dispatcher's futures never fail.
final class TickPump implements SocketHandler {
    static final int WINDOW_TICKS = 1024;
    /** How many ticks may be in hand until a first reply shows how large the replies are. */
    static final int FIRST_WINDOW_TICKS = 8;

    private static final int WINDOW_BYTES = 1 << 20;

    private final Peer peer;
    private final TickDispatcher dispatcher;
    private final @Nullable String session;
    private final ConnectionBudget budget;
    private final ReplyOrder order = new ReplyOrder(this::write);
    private int ticksInHand;
    private long requestBytesInHand;
    private int largestReplyBytes;
    private boolean parsing;
    private boolean paused;
    private boolean finishing;
    private @Nullable Runnable close;

    /** The session is null if each tick names its own. */
    TickPump(Peer peer, TickDispatcher dispatcher, @Nullable String session) {
        this.peer = peer;
        this.dispatcher = dispatcher;
        this.session = session;
        this.budget = dispatcher.newConnectionBudget();
    }

    @Override
    public void message(byte[] text) {
        if (finishing) {
            return;
        }
        CompletableFuture<FrameExchange> dispatched = dispatcher.dispatch(text, session, budget);
        if (dispatched.isDone()) {
            admit(dispatched.join());
            return;
        }
        // The next message must not overtake this one on its way to the session.
        parsing = true;
        regulate();
        dispatched.thenAcceptAsync(
                exchange -> {
                    parsing = false;
                    admit(exchange);
                },
                peer);
    }

    @Override
    public void oversized(Refusal refusal) {
        if (!finishing) {
            admit(dispatcher.refuse(refusal, session, budget));
        }
    }

    private void admit(FrameExchange exchange) {
        ticksInHand += weight(exchange);
        requestBytesInHand += exchange.requestBytes();
        ReplyOrder.Turn turn = order.add(exchange);
        if (exchange.answered().isDone()) {
            order.answered(turn);
        } else {
            exchange.answered().thenRunAsync(() -> order.answered(turn), peer);
        }
        regulate();
    }

    private void write(FrameExchange exchange) {
        byte[] answer = exchange.answer();
        largestReplyBytes = Math.max(largestReplyBytes, answer.length / weight(exchange));
        peer.send(answer, () -> {
            ticksInHand -= weight(exchange);
            requestBytesInHand -= exchange.requestBytes();
            exchange.release();
            regulate();
        });
    }

    /** An empty array is answered too, so it takes a place in the window. */
    private static int weight(FrameExchange exchange) {
        return Math.max(1, exchange.ticks());
    }

    private void regulate() {
        if (close != null && ticksInHand == 0 && !parsing) {
            Runnable closing = close;
            close = null;
            closing.run();
        }
        // Resuming only at half the window keeps a full socket from being paused and resumed for every tick.
        boolean full = parsing || (ticksInHand > 0 && (finishing || over(paused ? 2 : 1)));
        if (full != paused) {
            paused = full;
            if (full) {
                peer.pause();
            } else {
                peer.resume();
            }
        }
    }

    private boolean over(int divisor) {
        int window =
                largestReplyBytes == 0 ? FIRST_WINDOW_TICKS : Math.min(WINDOW_TICKS, WINDOW_BYTES / largestReplyBytes);
        return ticksInHand >= window / divisor
                || requestBytesInHand + budget.replyBytes() >= 2L * WINDOW_BYTES / divisor
                || budget.tight();
    }

    @Override
    public void finish(short code, String reason) {
        if (!finishing) {
            finishing = true;
            close = () -> peer.close(code, reason);
            regulate();
        }
    }

    @Override
    public void closed() {
        // Ticks that were received whole are still applied, and each failed write gives its memory back.
    }
}
