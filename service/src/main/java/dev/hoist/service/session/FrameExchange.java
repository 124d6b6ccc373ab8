package dev.hoist.service.session;

import dev.hoist.service.errors.Code;
import dev.hoist.service.errors.Refusal;
import dev.hoist.service.limits.ConnectionBudget;
import dev.hoist.service.messages.ErrorJson;
import dev.hoist.service.messages.PosteriorJson;
import dev.hoist.service.messages.TickFrame;
import dev.hoist.service.messages.TickMessage;
import dev.hoist.service.metrics.Metrics;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/** One frame of ticks, from when it is read until its answer has been written. Replies may arrive on any thread. */
public final class FrameExchange {
    private final boolean batch;
    private final byte[][] replies;
    private final Set<String> sessions;
    private final ConnectionBudget budget;
    private final long requestBytes;
    private final Metrics metrics;
    private final AtomicLong heldBytes = new AtomicLong();
    private final AtomicInteger unanswered;
    private final CompletableFuture<FrameExchange> answered = new CompletableFuture<>();
    private volatile @Nullable Refusal refusal;

    FrameExchange(TickFrame frame, Set<String> sessions, ConnectionBudget budget, long requestBytes, Metrics metrics) {
        this.batch = frame.batch();
        this.replies = new byte[frame.ticks().size()][];
        this.sessions = sessions;
        this.budget = budget;
        this.requestBytes = requestBytes;
        this.metrics = metrics;
        this.unanswered = new AtomicInteger(replies.length);
        if (replies.length == 0) {
            answered.complete(this);
        }
    }

    public int ticks() {
        return replies.length;
    }

    /** The memory that the frame takes once it is parsed. */
    public long requestBytes() {
        return requestBytes;
    }

    /** The sessions that the ticks are for. */
    public Set<String> sessions() {
        return sessions;
    }

    /** Completes, never exceptionally, when every tick has its reply. */
    public CompletableFuture<FrameExchange> answered() {
        return answered;
    }

    /** One reply, or the array of them. */
    public byte[] answer() {
        if (!batch) {
            return replies[0];
        }
        ByteBuffer array = ByteBuffer.allocate(
                Arrays.stream(replies).mapToInt(reply -> reply.length + 1).sum() + (replies.length == 0 ? 2 : 1));
        array.put((byte) '[');
        for (byte[] reply : replies) {
            if (array.position() > 1) {
                array.put((byte) ',');
            }
            array.put(reply);
        }
        return array.put((byte) ']').array();
    }

    /** What refuses the frame as a whole: a lone tick's error, or the want of the session. */
    public @Nullable Refusal refusal() {
        Refusal first = refusal;
        return first != null && (!batch || first.code() == Code.UNKNOWN_SESSION) ? first : null;
    }

    /** Gives back the memory. Call it once, when the answer is written or can no longer be. */
    public void release() {
        budget.releaseRequest(requestBytes);
        budget.addReply(-heldBytes.get());
    }

    /** The call for the tick at this place in the frame. */
    TickCall call(int index, TickMessage tick) {
        return new Call(index, tick);
    }

    private final class Call implements TickCall {
        private final int index;
        private final TickMessage tick;

        Call(int index, TickMessage tick) {
            this.index = index;
            this.tick = tick;
        }

        @Override
        public TickMessage tick() {
            return tick;
        }

        @Override
        public void requireRoom() {
            budget.requireRoom();
        }

        @Override
        public void hold(byte[] message) {
            heldBytes.addAndGet(message.length);
            budget.addReply(message.length);
        }

        @Override
        public void answer(byte[] posterior, boolean replayed) {
            reply(posterior, replayed);
        }

        @Override
        public void refuse(Refusal cause) {
            byte[] message = ErrorJson.toMessage(cause);
            hold(message);
            metrics.error(cause.code());
            // If earlier ticks were answered before the session went, the array must still be sent.
            if (unanswered.get() == replies.length) {
                refusal = cause;
            }
            reply(message, false);
        }

        private void reply(byte[] message, boolean replayed) {
            replies[index] = PosteriorJson.addressed(message, tick.tag(), tick.session(), replayed);
            if (unanswered.decrementAndGet() == 0) {
                answered.complete(FrameExchange.this);
            }
        }
    }
}
