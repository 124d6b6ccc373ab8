package dev.hoist.service.cluster;

import java.util.Collections;
import java.util.List;
import java.util.Map;

/**
 * What one node believes of the cluster at one moment.
 *
 * @param nodes by id, this one included
 * @param owners for each partition a node's id, or {@link #NOBODY}
 * @param life changes when this node joins anew, having been apart from the others
 */
record ClusterView(Map<String, NodeAddress> nodes, List<String> owners, String life) {
    static final String NOBODY = "";

    /** The id is drawn at each start of a process. */
    record NodeAddress(String id, String host, int port, int busPort) {
        String name() {
            return host + ":" + port;
        }
    }

    static ClusterView alone(NodeAddress self) {
        return new ClusterView(Map.of(self.id(), self), Collections.nCopies(MemberConfig.PARTITIONS, self.id()), "");
    }

    /**
     * The Java specification fixes a string's hash, so every node finds the same partition. The hash is mixed because
     * numbered ids have consecutive hashes, and would otherwise fall in one node's consecutive partitions.
     */
    String ownerOf(String session) {
        return owners.get((int) (((session.hashCode() * 0x9E3779B97F4A7C15L) >>> 32) % owners.size()));
    }

    double shareOf(String node) {
        return (double) Collections.frequency(owners, node) / owners.size();
    }
}
