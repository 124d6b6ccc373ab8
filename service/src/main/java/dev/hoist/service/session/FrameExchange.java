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
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** One frame of ticks, from when it is read until its answer has been written. Replies may arrive on any thread. */
public final class FrameExchange {
    private final boolean array;
    private final Set<String> sessions;
    private final ConnectionBudget budget;
    private final long requestBytes;
    private final Metrics metrics;
    private final TickBatch<byte[]> batch;
    private final CompletableFuture<FrameExchange> answered;
    private volatile @Nullable Refusal refusal;

    FrameExchange(TickFrame frame, Set<String> sessions, ConnectionBudget budget, long requestBytes, Metrics metrics) {
        this.array = frame.batch();
        this.sessions = sessions;
        this.budget = budget;
        this.requestBytes = requestBytes;
        this.metrics = metrics;
        this.batch = new TickBatch<>(frame.ticks(), budget, new JsonReplies());
        this.answered = batch.replies().thenApply(replies -> this);
    }

    public int ticks() {
        return batch.calls().size();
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

    /** One reply, or the array of them. Call it only once the frame is {@link #answered}. */
    public byte[] answer() {
        List<byte[]> replies = batch.replies().join();
        if (!array) {
            return replies.get(0);
        }
        ByteBuffer out = ByteBuffer.allocate(
                replies.stream().mapToInt(reply -> reply.length + 1).sum() + (replies.isEmpty() ? 2 : 1));
        out.put((byte) '[');
        for (byte[] reply : replies) {
            if (out.position() > 1) {
                out.put((byte) ',');
            }
            out.put(reply);
        }
        return out.put((byte) ']').array();
    }

    /** What refuses the frame as a whole: a lone tick's error, or that the session does not exist. */
    public @Nullable Refusal refusal() {
        Refusal first = refusal;
        return first != null && (!array || first.code() == Code.UNKNOWN_SESSION) ? first : null;
    }

    /** Gives back the memory. Call it once, when the answer is written or can no longer be. */
    public void release() {
        budget.releaseRequest(requestBytes);
        batch.release();
    }

    List<TickCall> calls() {
        return batch.calls();
    }

    private final class JsonReplies implements TickBatch.Encoder<byte[]> {
        @Override
        public byte[] posterior(TickMessage tick, byte[] posterior, boolean replayed) {
            return PosteriorJson.addressed(posterior, tick.tag(), tick.session(), replayed);
        }

        @Override
        public byte[] refusal(TickMessage tick, Refusal cause) {
            byte[] message = ErrorJson.toMessage(cause);
            batch.hold(message);
            metrics.error(cause.code());
            // If earlier ticks were answered before the session was deleted, the array must still be sent.
            if (batch.noneAnswered()) {
                refusal = cause;
            }
            return PosteriorJson.addressed(message, tick.tag(), tick.session(), false);
        }
    }
}
