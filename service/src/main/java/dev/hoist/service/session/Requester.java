package dev.hoist.service.session;

import dev.hoist.service.errors.Refusal;
import org.jspecify.annotations.Nullable;

/**
 * Whom work is done for: this server's clients, or another node's. When that server stops, it withdraws the long work
 * that it has asked for, and any that is still on its way. Thread-safe.
 */
public final class Requester {
    /** The server's own upkeep, which is never withdrawn. */
    static final Requester UPKEEP = new Requester();

    private volatile @Nullable Refusal withdrawn;

    void withdraw(Refusal cause) {
        withdrawn = cause;
    }

    @Nullable
    Refusal withdrawn() {
        return withdrawn;
    }
}
