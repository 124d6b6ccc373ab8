package dev.hoist.service.cluster;

import dev.hoist.service.errors.Refusal;
import dev.hoist.service.limits.ConnectionBudget;
import dev.hoist.service.messages.TickMessage;
import dev.hoist.service.session.Ownership;
import dev.hoist.service.session.Requester;
import dev.hoist.service.session.SessionOperation;
import dev.hoist.service.session.Sessions;
import dev.hoist.service.session.TickBatch;
import dev.hoist.service.store.SessionHead;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.function.Consumer;
import java.util.stream.Stream;

/** This node's sessions, as other nodes call on them. Thread-safe. */
final class OwnedSessions {
    private final Sessions sessions;
    private final Ownership ownership;
    private final Runnable onDoubt;
    /**
     * Cheap ticks run on the thread that submits them, which must not be the bus's. Each session always uses the same
     * one of these threads, which keeps its requests in order.
     */
    private final List<ExecutorService> threads = Stream.generate(() -> Executors.newSingleThreadExecutor(task -> {
                Thread thread = new Thread(task, "hoist-forwarded");
                thread.setDaemon(true);
                return thread;
            }))
            .limit(Runtime.getRuntime().availableProcessors())
            .toList();

    /** The callback runs when a request shows that another node has a different view. */
    OwnedSessions(Sessions sessions, Ownership ownership, Runnable onDoubt) {
        this.sessions = sessions;
        this.ownership = ownership;
        this.onDoubt = onDoubt;
    }

    Sessions sessions() {
        return sessions;
    }

    /** Completes with the fields of the answer. Posteriors count against the budget from when they are made. */
    CompletableFuture<Consumer<Packet.Writer>> ticks(Packet request, ConnectionBudget budget, Requester requester) {
        String id = owned(request.text());
        return CompletableFuture.supplyAsync(() -> submit(id, request, budget, requester), threadOf(id))
                .thenCompose(TickBatch::replies)
                .thenApply(replies -> out -> replies.forEach(reply -> reply.accept(out)));
    }

    private TickBatch<Consumer<Packet.Writer>> submit(
            String id, Packet request, ConnectionBudget budget, Requester requester) {
        List<TickMessage> ticks = new ArrayList<>();
        while (request.hasMore()) {
            ticks.add(request.tick());
        }
        TickBatch<Consumer<Packet.Writer>> batch = new TickBatch<>(ticks, budget, new PacketReplies());
        sessions.submit(id, batch.calls(), requester);
        return batch;
    }

    CompletableFuture<Consumer<Packet.Writer>> perform(Packet request, Requester requester) {
        String id = owned(request.text());
        SessionOperation operation = SessionOperation.valueOf(request.text());
        // A deletion or a reset that overtook earlier ticks would not cancel them.
        return CompletableFuture.completedFuture(request.bytes())
                .thenComposeAsync(body -> sessions.perform(operation, id, body, requester), threadOf(id))
                .thenApply(answer -> out -> out.flag(answer.created()).bytes(answer.body()));
    }

    CompletableFuture<Consumer<Packet.Writer>> transients(Packet request) {
        List<SessionHead> heads = sessions.transients(request.text(), (int) request.number());
        return CompletableFuture.completedFuture(out -> heads.forEach(out::head));
    }

    private ExecutorService threadOf(String id) {
        return threads.get(Math.floorMod(id.hashCode(), threads.size()));
    }

    String owned(String id) {
        if (!ownership.owns(id)) {
            onDoubt.run();
            throw Ownership.moving(id);
        }
        return id;
    }

    /** Each reply is the fields that it adds to the answer. {@link Forwarder} reads them. */
    private static final class PacketReplies implements TickBatch.Encoder<Consumer<Packet.Writer>> {
        @Override
        public Consumer<Packet.Writer> posterior(TickMessage tick, byte[] posterior, boolean replayed) {
            return out -> out.flag(true).bytes(posterior).flag(replayed);
        }

        @Override
        public Consumer<Packet.Writer> refusal(TickMessage tick, Refusal refusal) {
            return out -> out.flag(false).refusal(refusal);
        }
    }
}
