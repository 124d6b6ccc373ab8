package dev.hoist.service.cluster;

import dev.hoist.service.errors.Refusal;
import dev.hoist.service.limits.ConnectionBudget;
import dev.hoist.service.messages.TickMessage;
import dev.hoist.service.session.Ownership;
import dev.hoist.service.session.SessionOperation;
import dev.hoist.service.session.Sessions;
import dev.hoist.service.session.TickCall;
import dev.hoist.service.store.SessionHead;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;
import java.util.stream.Stream;

/** This node's sessions, as other nodes call on them. Thread-safe. */
final class OwnedSessions {
    private final Sessions sessions;
    private final Ownership ownership;
    private final Runnable onDoubt;
    /** Cheap ticks run on the thread that hands them in, which must not be the bus's. A session keeps to one. */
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

    /** Completes with the fields of the answer. Posteriors count against the allowance from when they are made. */
    CompletableFuture<Consumer<Packet.Writer>> ticks(Packet request, ConnectionBudget budget) {
        String id = owned(request.text());
        Batch batch = new Batch(budget);
        return CompletableFuture.runAsync(
                        () -> sessions.submit(id, batch.read(request)),
                        threads.get(Math.floorMod(id.hashCode(), threads.size())))
                .thenCompose(submitted -> batch.answered);
    }

    CompletableFuture<Consumer<Packet.Writer>> perform(Packet request) {
        String id = owned(request.text());
        return sessions.perform(SessionOperation.valueOf(request.text()), id, request.bytes())
                .thenApply(answer -> out -> out.flag(answer.created()).bytes(answer.body()));
    }

    CompletableFuture<Consumer<Packet.Writer>> transients(Packet request) {
        List<SessionHead> heads = sessions.transients(request.text(), (int) request.number());
        return CompletableFuture.completedFuture(out -> heads.forEach(out::head));
    }

    String owned(String id) {
        if (!ownership.owns(id)) {
            onDoubt.run();
            throw Ownership.moving(id);
        }
        return id;
    }

    /** The ticks of one request, which are answered together. */
    private static final class Batch {
        final CompletableFuture<Consumer<Packet.Writer>> answered = new CompletableFuture<>();
        private final ConnectionBudget budget;
        private final List<Call> calls = new ArrayList<>();
        private final AtomicInteger replies = new AtomicInteger();

        Batch(ConnectionBudget budget) {
            this.budget = budget;
        }

        List<TickCall> read(Packet request) {
            while (request.hasMore()) {
                calls.add(new Call(request.tick()));
            }
            return List.copyOf(calls);
        }

        private final class Call implements TickCall {
            private final TickMessage tick;
            private Consumer<Packet.Writer> outcome = out -> {};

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
                budget.addReply(posterior.length);
            }

            @Override
            public void answer(byte[] posterior, boolean replayed) {
                end(out -> out.flag(true).bytes(posterior).flag(replayed));
            }

            @Override
            public void refuse(Refusal refusal) {
                end(out -> out.flag(false).refusal(refusal));
            }

            private void end(Consumer<Packet.Writer> fields) {
                outcome = fields;
                if (replies.incrementAndGet() == calls.size()) {
                    answered.complete(out -> calls.forEach(call -> call.outcome.accept(out)));
                }
            }
        }
    }
}
