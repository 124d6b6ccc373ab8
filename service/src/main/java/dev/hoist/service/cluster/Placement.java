package dev.hoist.service.cluster;

import dev.hoist.service.catalog.Names;
import dev.hoist.service.session.Ownership;
import java.util.List;
import java.util.Map;

/** Who owns which session, as far as this node knows and can be trusted to. Thread-safe. */
final class Placement implements Ownership {
    private final String self;
    private final Pulse pulse;
    private volatile View view = new View(Map.of(), List.of(View.NOBODY), "");

    Placement(String self, Pulse pulse) {
        this.self = self;
        this.pulse = pulse;
    }

    String self() {
        return self;
    }

    View view() {
        return view;
    }

    void update(View next) {
        view = next;
    }

    /** A node's id, or {@link View#NOBODY}. */
    String ownerOf(String session) {
        if (!Names.isValid(session)) {
            // No session has such an id, which any node can say, and the id might not survive the trip to another.
            return self;
        }
        return pulse.steady() ? view.ownerOf(session) : View.NOBODY;
    }

    @Override
    public boolean owns(String session) {
        return ownerOf(session).equals(self);
    }
}
