package dev.hoist.service.cluster;

import io.vertx.core.AsyncResult;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.logging.Logger;

/** The links to the other nodes, and the calls on each. Any thread may {@link #ask}; the rest is for the bus's. */
final class Peers {
    private static final Logger LOG = Logger.getLogger(Peers.class.getName());
    /** A dropped node's link is kept this long, so that if the node comes back it learns that packets were lost. */
    private static final int PROBES_UNTIL_FORGOTTEN = 3600;

    private final Bus bus;
    private final Placement placement;
    private final Function<Link, RequestReceiver> receivers;
    private final Map<String, Peer> peers = new HashMap<>();
    private final AtomicLong calls = new AtomicLong();

    Peers(Bus bus, Placement placement, Function<Link, RequestReceiver> receivers) {
        this.bus = bus;
        this.placement = placement;
        this.receivers = receivers;
        bus.listen((sender, frame) -> peer(sender).link.receive(frame));
    }

    /** The future fails with a refusal, and completes on the bus's thread. Calls to one node arrive in order. */
    CompletableFuture<Packet> ask(String node, Packet.Kind kind, Consumer<Packet.Writer> fields) {
        return ask(node, kind, calls.incrementAndGet(), fields);
    }

    private CompletableFuture<Packet> ask(String node, Packet.Kind kind, long call, Consumer<Packet.Writer> fields) {
        Packet.Writer writer = new Packet.Writer(kind, call);
        fields.accept(writer);
        CompletableFuture<Packet> answer = new CompletableFuture<>();
        bus.execute(() -> {
            if (isMember(node)) {
                peer(node).calls.ask(call, writer.done(), answer);
            } else {
                answer.completeExceptionally(PendingCalls.lostTouch());
            }
        });
        return answer;
    }

    /** Watches a session on that node, until {@code ended} completes. */
    CompletableFuture<?> watch(
            String node, String session, PendingCalls.Follower follower, CompletableFuture<?> ended) {
        long call = calls.incrementAndGet();
        PendingCalls made = peer(node).calls;
        made.follow(call, follower);
        var unused = ended.thenRunAsync(() -> made.unfollow(call), bus);
        return ask(node, Packet.Kind.WATCH, call, out -> out.text(session));
    }

    /** Tells the other nodes to cancel this one's work, now and from now on. Any thread may call it. */
    void withdrawAll() {
        bus.execute(() -> placement.view().nodes().keySet().stream()
                .filter(node -> !node.equals(placement.self()))
                .forEach(node -> peer(node)
                        .link
                        .send(new Packet.Writer(Packet.Kind.WITHDRAW, Packet.ALL_WORK).done(), () -> {})));
    }

    /** Gives up what was asked of nodes that have left, or of all if this node has been away itself. */
    void review(boolean wasAway) {
        List.copyOf(peers.values()).forEach(peer -> {
            boolean member = isMember(peer.id);
            if (wasAway || (peer.present && !member)) {
                peer.link.cut();
            }
            peer.present = member;
        });
    }

    /** Call it once a second. */
    void probe() {
        peers.values().removeIf(peer -> peer.absentProbes > PROBES_UNTIL_FORGOTTEN);
        for (Peer peer : List.copyOf(peers.values())) {
            peer.absentProbes = isMember(peer.id) ? 0 : peer.absentProbes + 1;
            if (peer.absentProbes == 0) {
                peer.link.probe();
            }
        }
    }

    private boolean isMember(String node) {
        return placement.view().nodes().containsKey(node);
    }

    private Peer peer(String node) {
        Peer peer = peers.computeIfAbsent(node, Peer::new);
        peer.present = true;
        return peer;
    }

    private final class Peer implements Link.Listener {
        final String id;
        final Link link;
        final PendingCalls calls;
        final RequestReceiver receiver;
        boolean present;
        int absentProbes;
        private boolean reachable = true;

        Peer(String id) {
            this.id = id;
            this.link = new Link(frame -> bus.send(id, frame).andThen(this::note), bus, this);
            this.calls = new PendingCalls(link);
            this.receiver = receivers.apply(link);
        }

        private void note(AsyncResult<?> outcome) {
            ClusterView.NodeAddress node = placement.view().nodes().get(id);
            if (reachable && outcome.failed() && node != null) {
                LOG.warning("the node " + node.name() + " does not answer on its bus port, " + node.busPort());
            }
            reachable = outcome.succeeded();
        }

        @Override
        public void receive(Packet packet) {
            if (packet.kind().isRequest()) {
                receiver.receive(packet);
            } else {
                calls.receive(packet);
            }
        }

        @Override
        public void broken() {
            calls.giveUp();
            receiver.dropWatchers();
        }
    }
}
