package dev.hoist.service.cluster;

import dev.hoist.service.limits.BufferBudget;
import dev.hoist.service.metrics.Metrics;
import dev.hoist.service.session.Ownership;
import dev.hoist.service.session.SessionService;
import dev.hoist.service.session.Sessions;
import java.util.UUID;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Consumer;
import java.util.logging.Logger;

/** This process as a node. Call {@link #bind}, {@link #serve} and {@link #join} in that order. */
public final class Cluster implements AutoCloseable {
    private static final Logger LOG = Logger.getLogger(Cluster.class.getName());
    private static final long BEAT_MILLIS = 200;
    private static final long PROBE_MILLIS = 1000;
    private static final long DRAIN_NANOS = TimeUnit.SECONDS.toNanos(3);

    private final Metrics metrics;
    private final StallDetector stalls = new StallDetector(System::nanoTime);
    private final AtomicLong requestsInHand = new AtomicLong();
    private final Placement placement;
    private final Bus bus;
    private final Membership membership;
    private volatile Consumer<Boolean> onChange = wasAway -> {};

    private Cluster(ClusterOptions options, UUID store, Metrics metrics) {
        this.metrics = metrics;
        String id = UUID.randomUUID().toString();
        this.placement = new Placement(id, stalls);
        this.bus = new Bus(options, id, () -> placement.view().nodes());
        ClusterView.NodeAddress self =
                new ClusterView.NodeAddress(id, options.address().getHostAddress(), options.port(), bus.port());
        placement.update(ClusterView.alone(self));
        this.membership = new Membership(options, store, self, this::adopt);
        bus.every(BEAT_MILLIS, this::beat);
    }

    /** Opens the bus's port. Only nodes that give the same store join each other. */
    public static Cluster bind(ClusterOptions options, UUID store, Metrics metrics) {
        return new Cluster(options, store, metrics);
    }

    public Ownership ownership() {
        return placement;
    }

    /** Offers this node's sessions to the others, and returns the sessions of all. */
    public SessionService serve(Sessions local, BufferBudget buffers) {
        OwnedSessions owner = new OwnedSessions(local, placement, membership::hurry);
        Peers peers = new Peers(bus, placement, link -> new RequestReceiver(link, bus, owner, buffers, requestsInHand));
        WatchRelay watches = new WatchRelay(local, peers, placement, bus);
        // While this node was cut off, others may have created sessions under its ids, so it then gives up all.
        onChange = wasAway -> {
            ClusterView view = placement.view();
            local.giveUp(id -> wasAway || !view.ownerOf(id).equals(placement.self()));
            bus.execute(() -> peers.review(wasAway));
        };
        bus.every(BEAT_MILLIS, watches::review);
        bus.every(PROBE_MILLIS, peers::probe);
        return new Forwarder(local, peers, placement, watches, metrics);
    }

    /** Returns once this node has joined the others, or has found that it must start without them. */
    public void join() {
        membership.join();
    }

    private void beat() {
        if (stalls.beat() && placement.view().nodes().size() > 1) {
            LOG.warning("this node stood still for seconds, so it lets go of its sessions and rests for a moment");
            onChange.accept(true);
        }
    }

    private void adopt(ClusterView next) {
        ClusterView last = placement.view();
        placement.update(next);
        metrics.cluster(next.nodes().size(), next.shareOf(placement.self()));
        onChange.accept(!last.life().isEmpty() && !last.life().equals(next.life()));
    }

    /** Refuses further requests for this node's sessions, so that they stand still until {@link #close} hands them on. */
    public void resign() {
        placement.resign();
    }

    /** Hands this node's sessions to the others, answers what they have asked already, and leaves. */
    @Override
    public void close() {
        membership.handOver();
        long deadline = System.nanoTime() + DRAIN_NANOS;
        do {
            LockSupport.parkNanos(TimeUnit.MILLISECONDS.toNanos(BEAT_MILLIS));
        } while (requestsInHand.get() > 0 && System.nanoTime() - deadline < 0);
        membership.close();
        bus.close();
    }
}
