package dev.hoist.service.cluster;

import io.vertx.core.Completable;
import io.vertx.core.Vertx;
import io.vertx.core.shareddata.AsyncMap;
import io.vertx.core.shareddata.Counter;
import io.vertx.core.shareddata.Lock;
import io.vertx.core.spi.cluster.ClusterManager;
import io.vertx.core.spi.cluster.NodeInfo;
import io.vertx.core.spi.cluster.NodeListener;
import io.vertx.core.spi.cluster.RegistrationInfo;
import io.vertx.core.spi.cluster.RegistrationListener;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;

/**
 * Tells the event bus where the nodes are. A node's one bus address is its id, and Hazelcast's list of members gives its
 * host and port, so nothing is registered or stored. Vert.x's own manager for Hazelcast keeps both in partitioned maps,
 * which cannot be read or written while the node that holds them is frozen.
 */
final class BusDirectory implements ClusterManager {
    private static final String NO_SHARED_DATA = "Hoist's nodes share data only through the store";

    private final String self;
    private final Supplier<Map<String, ClusterView.NodeAddress>> nodes;
    private volatile NodeInfo info = new NodeInfo();

    BusDirectory(String self, Supplier<Map<String, ClusterView.NodeAddress>> nodes) {
        this.self = self;
        this.nodes = nodes;
    }

    @Override
    public String getNodeId() {
        return self;
    }

    @Override
    public List<String> getNodes() {
        return List.copyOf(nodes.get().keySet());
    }

    @Override
    public NodeInfo getNodeInfo() {
        return info;
    }

    @Override
    public void getNodeInfo(String id, Completable<NodeInfo> result) {
        ClusterView.NodeAddress node = nodes.get().get(id);
        if (node == null) {
            result.fail("the node is not in the cluster");
        } else {
            result.succeed(new NodeInfo(node.host(), node.busPort(), null));
        }
    }

    @Override
    public void setNodeInfo(NodeInfo bound, Completable<Void> done) {
        info = bound;
        done.succeed();
    }

    @Override
    public void getRegistrations(String address, Completable<List<RegistrationInfo>> result) {
        result.succeed(List.of(new RegistrationInfo(address, 0, false)));
    }

    @Override
    public void addRegistration(String address, RegistrationInfo registration, Completable<Void> done) {
        done.succeed();
    }

    @Override
    public void removeRegistration(String address, RegistrationInfo registration, Completable<Void> done) {
        done.succeed();
    }

    @Override
    public void join(Completable<Void> done) {
        done.succeed();
    }

    @Override
    public void leave(Completable<Void> done) {
        done.succeed();
    }

    @Override
    public boolean isActive() {
        return true;
    }

    @Override
    public void init(Vertx vertx) {}

    @Override
    public void nodeListener(NodeListener listener) {}

    @Override
    public void registrationListener(RegistrationListener listener) {}

    @Override
    public <K, V> void getAsyncMap(String name, Completable<AsyncMap<K, V>> result) {
        result.fail(NO_SHARED_DATA);
    }

    @Override
    public <K, V> Map<K, V> getSyncMap(String name) {
        throw new UnsupportedOperationException(NO_SHARED_DATA);
    }

    @Override
    public void getLockWithTimeout(String name, long timeout, Completable<Lock> result) {
        result.fail(NO_SHARED_DATA);
    }

    @Override
    public void getCounter(String name, Completable<Counter> result) {
        result.fail(NO_SHARED_DATA);
    }
}
