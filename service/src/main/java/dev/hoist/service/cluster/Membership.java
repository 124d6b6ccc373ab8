package dev.hoist.service.cluster;

import com.hazelcast.cluster.Member;
import com.hazelcast.config.Config;
import com.hazelcast.core.Hazelcast;
import com.hazelcast.core.HazelcastInstance;
import com.hazelcast.core.LifecycleEvent.LifecycleState;
import com.hazelcast.partition.Partition;
import dev.hoist.service.errors.Refusal;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Consumer;
import java.util.logging.Level;
import java.util.logging.Logger;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Keeps a Hazelcast member running, and copies what it knows into a {@link ClusterView}, since asking it can block. */
final class Membership implements AutoCloseable {
    private static final Logger LOG = Logger.getLogger(Membership.class.getName());
    /** A strong reference: the logging system holds loggers weakly, and would forget this one's level. */
    private static final Logger HAZELCAST_LOG = Logger.getLogger("com.hazelcast");

    private static final String NODE_ID = "hoist.node";
    private static final String BUS_PORT = "hoist.bus";
    private static final long POLL_NANOS = TimeUnit.MILLISECONDS.toNanos(50);
    private static final long RESTART_PAUSE_NANOS = TimeUnit.SECONDS.toNanos(5);
    private static final long JOIN_PATIENCE_SECONDS = 8;
    private static final long LEAVE_PATIENCE_SECONDS = 3;

    private final ClusterOptions options;
    private final UUID store;
    private final ClusterView.NodeAddress self;
    private final Consumer<ClusterView> onChange;
    private final CompletableFuture<Boolean> joined = new CompletableFuture<>();
    private final Thread thread = new Thread(this::run, "hoist-membership");
    private volatile @Nullable HazelcastInstance member;
    private volatile boolean merging;
    private volatile boolean closed;
    private ClusterView view;

    /** The listener gets each view that differs from the last, starting from this node alone. */
    Membership(ClusterOptions options, UUID store, ClusterView.NodeAddress self, Consumer<ClusterView> onChange) {
        this.options = options;
        this.store = store;
        this.self = self;
        this.onChange = onChange;
        this.view = ClusterView.alone(self);
        HAZELCAST_LOG.setLevel(Level.parse(System.getProperty("hoist.hazelcast.log", "OFF")));
        thread.setDaemon(true);
    }

    /**
     * Waits until this node has joined. A peer that is down does not delay that. If one hangs, this returns after a few
     * seconds and joining goes on in the background.
     */
    void join() {
        thread.start();
        if (!Refusal.await(joined.completeOnTimeout(false, JOIN_PATIENCE_SECONDS, TimeUnit.SECONDS))) {
            LOG.warning("the other nodes are slow to answer, so this one serves alone until they do");
        }
    }

    private void run() {
        while (!closed) {
            try {
                follow(Hazelcast.newHazelcastInstance(config()));
            } catch (RuntimeException e) {
                if (e.getCause() instanceof java.net.BindException
                        && joined.completeExceptionally(options.cannotListen(options.port(), "--cluster-port"))) {
                    return;
                }
                LOG.warning("the cluster could not be joined: " + e.getMessage());
            }
            if (!closed) {
                publish(ClusterView.alone(self));
                LockSupport.parkNanos(RESTART_PAUSE_NANOS);
            }
        }
    }

    private Config config() {
        return MemberConfig.of(options, store, Map.of(NODE_ID, self.id(), BUS_PORT, String.valueOf(self.busPort())));
    }

    private void follow(HazelcastInstance started) {
        member = started;
        merging = false;
        started.getLifecycleService()
                .addLifecycleListener(event -> merging = event.getState() == LifecycleState.MERGING);
        while (started.getLifecycleService().isRunning()) {
            try {
                publish(read(started));
                joined.complete(true);
            } catch (RuntimeException e) {
                // Hazelcast refuses questions while it merges or stops, and the last view stands meanwhile.
                LOG.log(Level.FINE, "the cluster's state could not be read", e);
            }
            LockSupport.parkNanos(POLL_NANOS);
        }
    }

    /** Has the view brought up to date soon, because another node's seems to differ. */
    void hurry() {
        LockSupport.unpark(thread);
    }

    private ClusterView read(HazelcastInstance hazelcast) {
        Map<String, ClusterView.NodeAddress> nodes = new HashMap<>(Map.of(self.id(), self));
        for (Member each : hazelcast.getCluster().getMembers()) {
            String id = each.getAttribute(NODE_ID);
            int busPort = Integer.parseInt(each.getAttribute(BUS_PORT));
            nodes.put(
                    id,
                    new ClusterView.NodeAddress(
                            id, each.getAddress().getHost(), each.getAddress().getPort(), busPort));
        }
        List<String> owners = new ArrayList<>(Collections.nCopies(MemberConfig.PARTITIONS, ClusterView.NOBODY));
        // A member that is merging has forgotten its cluster, and asking for an owner would make it start a new one.
        if (!merging) {
            for (Partition partition : hazelcast.getPartitionService().getPartitions()) {
                Member owner = partition.getOwner();
                if (owner != null && nodes.containsKey(owner.getAttribute(NODE_ID))) {
                    owners.set(partition.getPartitionId(), owner.getAttribute(NODE_ID));
                }
            }
        }
        return new ClusterView(
                nodes, owners, hazelcast.getCluster().getLocalMember().getUuid().toString());
    }

    private void publish(ClusterView next) {
        if (next.equals(view)) {
            return;
        }
        if (!next.nodes().equals(view.nodes())) {
            LOG.info("the cluster's nodes are "
                    + next.nodes().values().stream()
                            .map(ClusterView.NodeAddress::name)
                            .sorted()
                            .collect(Collectors.joining(", ")));
        }
        view = next;
        onChange.accept(next);
    }

    /** Has the others take this node's partitions, while it is still there to finish what it has in hand. */
    void handOver() {
        closed = true;
        briefly(hazelcast -> hazelcast.getCluster().demoteLocalDataMember());
    }

    @Override
    public void close() {
        closed = true;
        briefly(HazelcastInstance::shutdown);
    }

    /**
     * Runs a step of leaving, and ignores it if it fails or hangs, as it may when the other nodes are stopping too.
     * They then treat this node as one that died.
     */
    private void briefly(Consumer<HazelcastInstance> work) {
        HazelcastInstance hazelcast = member;
        if (hazelcast != null) {
            CompletableFuture.runAsync(() -> work.accept(hazelcast))
                    .orTimeout(LEAVE_PATIENCE_SECONDS, TimeUnit.SECONDS)
                    .exceptionally(failure -> null)
                    .join();
        }
    }
}
