package dev.hoist.service.cluster;

import dev.hoist.service.catalog.Names;
import dev.hoist.service.session.Ownership;
import java.util.List;
import java.util.Map;

/** Who owns which session, as far as this node knows and can be trusted to. Thread-safe. */
final class Placement implements Ownership {
    private final String self;
    private final StallDetector stalls;
    private volatile ClusterView view = new ClusterView(Map.of(), List.of(ClusterView.NOBODY), "");

    Placement(String self, StallDetector stalls) {
        this.self = self;
        this.stalls = stalls;
    }

    String self() {
        return self;
    }

    ClusterView view() {
        return view;
    }

    void update(ClusterView next) {
        view = next;
    }

    /** A node's id, or {@link ClusterView#NOBODY}. */
    String ownerOf(String session) {
        if (!Names.isValid(session)) {
            // No session has such an id, which any node can say, and the id might not survive the trip to another.
            return self;
        }
        return stalls.steady() ? view.ownerOf(session) : ClusterView.NOBODY;
    }

    @Override
    public boolean owns(String session) {
        return ownerOf(session).equals(self);
    }
}
