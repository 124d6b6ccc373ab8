package dev.hoist.service.cluster;

import dev.hoist.service.errors.Failures;
import dev.hoist.service.limits.BufferBudget;
import dev.hoist.service.limits.ConnectionBudget;
import dev.hoist.service.session.Requester;
import dev.hoist.service.session.TickDispatcher;
import dev.hoist.service.session.Watchers;
import dev.hoist.service.store.StoredTick;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;

/** Takes one other node's requests, and sends it their answers. Only the bus's thread may call it. */
@SuppressWarnings("FutureReturnValueIgnored") // Each future's outcome is sent, or has nobody left to hear it.
final class RequestReceiver {
    /** While this much waits on the link, watchers are told to ask again, and so skip to the latest posterior. */
    private static final long WATCH_BACKLOG_BYTES = 4 << 20;

    private final Link link;
    private final Executor bus;
    private final OwnedSessions owner;
    private final BufferBudget buffers;
    private final AtomicLong inHand;
    private final Requester requester = new Requester();
    private final Map<Long, Relay> relays = new HashMap<>();

    /** {@code inHand} counts the requests whose answers have not been sent yet. */
    RequestReceiver(Link link, Executor bus, OwnedSessions owner, BufferBudget buffers, AtomicLong inHand) {
        this.link = link;
        this.bus = bus;
        this.owner = owner;
        this.buffers = buffers;
        this.inHand = inHand;
    }

    void receive(Packet request) {
        if (request.kind() == Packet.Kind.WITHDRAW) {
            if (request.call() == Packet.ALL_WORK) {
                owner.sessions().withdraw(requester);
            }
            Optional.ofNullable(relays.remove(request.call())).ifPresent(Relay::end);
            return;
        }
        inHand.incrementAndGet();
        ConnectionBudget budget = buffers.newForwardedBudget();
        long cost =
                (long) request.size() * (request.kind() == Packet.Kind.TICKS ? TickDispatcher.PARSED_SIZE_FACTOR : 1);
        AtomicLong taken = new AtomicLong();
        CompletableFuture.completedFuture(request)
                .thenCompose(begun -> {
                    budget.takeForRequest(cost, 0);
                    taken.set(cost);
                    return serve(request, budget);
                })
                .thenApply(fields -> {
                    Packet.Writer answer = new Packet.Writer(Packet.Kind.ANSWER, request.call());
                    fields.accept(answer);
                    return answer;
                })
                .exceptionally(error ->
                        new Packet.Writer(Packet.Kind.REFUSAL, request.call()).refusal(Failures.explain(error)))
                .thenAcceptAsync(
                        reply -> link.send(reply.done(), () -> {
                            budget.releaseRequest(taken.get());
                            budget.addReply(-budget.replyBytes());
                            inHand.decrementAndGet();
                        }),
                        bus);
    }

    private CompletableFuture<Consumer<Packet.Writer>> serve(Packet request, ConnectionBudget budget) {
        return switch (request.kind()) {
            case TICKS -> owner.ticks(request, budget, requester);
            case PERFORM -> owner.perform(request, requester);
            case TRANSIENTS -> owner.transients(request);
            default -> watch(request.call(), owner.owned(request.text()));
        };
    }

    private CompletableFuture<Consumer<Packet.Writer>> watch(long call, String session) {
        Relay relay = new Relay(call);
        relays.put(call, relay);
        return owner.sessions().watch(session, relay, relay.ended).thenApply(added -> out -> {});
    }

    void dropWatchers() {
        relays.values().forEach(Relay::end);
        relays.clear();
    }

    /** Stands for a watcher on the other node. */
    private final class Relay implements Watchers.Watcher {
        final CompletableFuture<Boolean> ended = new CompletableFuture<>();
        private final long call;

        Relay(long call) {
            this.call = call;
        }

        @Override
        public void posterior(StoredTick tick) {
            if (link.backlogBytes() <= WATCH_BACKLOG_BYTES) {
                send(new Packet.Writer(Packet.Kind.POSTERIOR, call)
                        .number(tick.step())
                        .bytes(tick.tag())
                        .bytes(tick.posterior()));
            } else if (end()) {
                send(new Packet.Writer(Packet.Kind.BEHIND, call));
            }
        }

        @Override
        public void sessionDeleted() {
            send(new Packet.Writer(Packet.Kind.DELETED, call));
        }

        /** Returns whether it had not ended before. */
        boolean end() {
            return ended.complete(true);
        }

        private void send(Packet.Writer packet) {
            bus.execute(() -> link.send(packet.done(), () -> {}));
        }
    }
}
