package dev.hoist.service.cluster;

import dev.hoist.service.catalog.Names;
import dev.hoist.service.session.Ownership;
import java.util.List;
import java.util.Map;

/** Which node owns which session, by this node's view. Just after a stall nobody owns any. Thread-safe. */
final class Placement implements Ownership {
    private final String self;
    private final StallDetector stalls;
    private volatile ClusterView view = new ClusterView(Map.of(), List.of(ClusterView.NOBODY), "");
    private volatile boolean resigned;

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

    /** From now on the sessions of this node have no owner, until the view gives them another. */
    void resign() {
        resigned = true;
    }

    /** A node's id, or {@link ClusterView#NOBODY}. */
    String ownerOf(String session) {
        if (!Names.isValid(session)) {
            // No session can have an invalid id, so this node refuses it itself. Sending it on could also alter it, as
            // it may not be valid Unicode.
            return self;
        }
        String owner = view.ownerOf(session);
        return !stalls.steady() || (resigned && owner.equals(self)) ? ClusterView.NOBODY : owner;
    }

    @Override
    public boolean owns(String session) {
        return ownerOf(session).equals(self);
    }
}
