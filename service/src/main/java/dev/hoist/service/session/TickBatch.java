package dev.hoist.service.session;

import dev.hoist.service.errors.Refusal;
import dev.hoist.service.limits.ConnectionBudget;
import dev.hoist.service.messages.TickMessage;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/**
 * Ticks that came together and are answered together: a client's frame, or another node's request. It counts their
 * replies against the sender's budget, and tells when the last has come. Replies may arrive on any thread.
 *
 * @param <R> the form in which a reply is kept until then
 */
public final class TickBatch<R> {
    private final ConnectionBudget budget;
    private final Encoder<R> encoder;
    private final List<Call> calls;
    private final AtomicInteger unanswered;
    private final AtomicLong heldBytes = new AtomicLong();
    private final CompletableFuture<List<R>> replies = new CompletableFuture<>();

    /** Turns a tick's outcome into the reply that its sender gets. */
    public interface Encoder<R> {
        R posterior(TickMessage tick, byte[] posterior, boolean replayed);

        R refusal(TickMessage tick, Refusal refusal);
    }

    public TickBatch(List<TickMessage> ticks, ConnectionBudget budget, Encoder<R> encoder) {
        this.budget = budget;
        this.encoder = encoder;
        this.calls = new ArrayList<>(ticks.size());
        for (TickMessage tick : ticks) {
            calls.add(new Call(tick));
        }
        this.unanswered = new AtomicInteger(ticks.size());
        if (ticks.isEmpty()) {
            replies.complete(List.of());
        }
    }

    /** A call for each tick, in their order. */
    public List<TickCall> calls() {
        return Collections.unmodifiableList(calls);
    }

    /** Completes, never exceptionally, with a reply for each tick, in their order. */
    public CompletableFuture<List<R>> replies() {
        return replies;
    }

    boolean noneAnswered() {
        return unanswered.get() == calls.size();
    }

    /** Counts a reply against the budget, until {@link #release}. */
    void hold(byte[] reply) {
        heldBytes.addAndGet(reply.length);
        budget.addReply(reply.length);
    }

    void release() {
        budget.addReply(-heldBytes.get());
    }

    private final class Call implements TickCall {
        private final TickMessage tick;
        private @Nullable R reply;

        Call(TickMessage tick) {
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
        public void hold(byte[] posterior) {
            TickBatch.this.hold(posterior);
        }

        @Override
        public void answer(byte[] posterior, boolean replayed) {
            end(encoder.posterior(tick, posterior, replayed));
        }

        @Override
        public void refuse(Refusal refusal) {
            end(encoder.refusal(tick, refusal));
        }

        private void end(R outcome) {
            reply = outcome;
            if (unanswered.decrementAndGet() == 0) {
                List<R> all = new ArrayList<>(calls.size());
                for (Call call : calls) {
                    all.add(Objects.requireNonNull(call.reply));
                }
                replies.complete(all);
            }
        }
    }
}
