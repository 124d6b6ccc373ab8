package dev.hoist.service.cluster;

import dev.hoist.service.errors.Code;
import dev.hoist.service.errors.Failures;
import dev.hoist.service.errors.Refusal;
import dev.hoist.service.metrics.Metrics;
import dev.hoist.service.session.Ownership;
import dev.hoist.service.session.SessionOperation;
import dev.hoist.service.session.SessionService;
import dev.hoist.service.session.SessionSummary;
import dev.hoist.service.session.Sessions;
import dev.hoist.service.session.TickCall;
import dev.hoist.service.session.Watchers;
import dev.hoist.service.store.SessionHead;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;

/** Passes each request to its session's owner, which may be this node. */
final class Forwarder implements SessionService {
    private final Sessions local;
    private final Peers peers;
    private final Placement placement;
    private final WatchRelay watches;
    private final Metrics metrics;
    private final TickSequencer sequencer;

    Forwarder(Sessions local, Peers peers, Placement placement, WatchRelay watches, Metrics metrics) {
        this.local = local;
        this.peers = peers;
        this.placement = placement;
        this.watches = watches;
        this.metrics = metrics;
        this.sequencer = new TickSequencer(placement::ownerOf, this::carry);
    }

    @Override
    public void submit(String session, List<TickCall> calls) {
        sequencer.submit(session, calls);
    }

    @SuppressWarnings("FutureReturnValueIgnored") // Both outcomes are handled.
    private void carry(String node, String session, List<TickCall> calls) {
        if (node.equals(placement.self())) {
            local.submit(session, calls);
            return;
        }
        try {
            calls.get(0).requireRoom();
        } catch (Refusal full) {
            calls.forEach(call -> call.refuse(full));
            return;
        }
        metrics.forwarded(calls.size());
        ask(node, Packet.Kind.TICKS, session, out -> calls.forEach(call -> out.tick(call.tick())))
                .whenComplete((answers, error) -> {
                    for (TickCall call : calls) {
                        if (error != null) {
                            call.refuse(Failures.explain(error));
                        } else if (answers.flag()) {
                            answer(call, answers.bytes(), answers.flag());
                        } else {
                            call.refuse(answers.refusal());
                        }
                    }
                });
    }

    private static void answer(TickCall call, byte[] posterior, boolean replayed) {
        try {
            call.requireRoom();
        } catch (Refusal full) {
            // "limit_exceeded" tells a client that nothing was applied. The owner has applied this tick, unless it was
            // a resent one, so the client is told "unavailable".
            call.refuse(
                    replayed
                            ? full
                            : new Refusal(
                                    Code.UNAVAILABLE,
                                    "the tick was applied, but its reply was dropped, since " + full.getMessage()));
            return;
        }
        call.hold(posterior);
        call.answer(posterior, replayed);
    }

    @Override
    public CompletableFuture<SessionOperation.Answer> perform(SessionOperation operation, String id, byte[] body) {
        String node = placement.ownerOf(id);
        if (node.equals(placement.self())) {
            return local.perform(operation, id, body);
        }
        return ask(
                        node,
                        Packet.Kind.PERFORM,
                        id,
                        out -> out.text(operation.name()).bytes(body))
                .thenApply(answer -> new SessionOperation.Answer(answer.flag(), answer.bytes()));
    }

    private CompletableFuture<Packet> ask(
            String node, Packet.Kind kind, String session, Consumer<Packet.Writer> fields) {
        return node.equals(ClusterView.NOBODY)
                ? CompletableFuture.failedFuture(Ownership.moving(session))
                : peers.ask(node, kind, out -> fields.accept(out.text(session)));
    }

    /** Only its node knows a session that is not durable, so every node is asked. */
    @Override
    public CompletableFuture<SessionSummary.Page> list(String afterId, int limit) {
        CompletableFuture<List<SessionHead>> elsewhere = CompletableFuture.completedFuture(new ArrayList<>());
        for (String node : placement.view().nodes().keySet()) {
            if (!node.equals(placement.self())) {
                elsewhere = elsewhere.thenCombine(
                        peers.ask(
                                node,
                                Packet.Kind.TRANSIENTS,
                                out -> out.text(afterId).number(limit)),
                        (heads, answer) -> {
                            while (answer.hasMore()) {
                                heads.add(answer.head());
                            }
                            return heads;
                        });
            }
        }
        return elsewhere.thenCompose(heads -> local.list(afterId, limit, heads));
    }

    @Override
    public void cancelForStop() {
        local.cancelForStop();
        peers.withdrawAll();
    }

    @Override
    public CompletableFuture<?> watch(String id, Watchers.Watcher watcher, CompletableFuture<?> end) {
        return watches.add(id, watcher, end);
    }
}
