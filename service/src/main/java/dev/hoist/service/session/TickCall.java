package dev.hoist.service.session;

import dev.hoist.service.errors.Refusal;
import dev.hoist.service.messages.TickMessage;

/** One tick that waits for its answer. */
public interface TickCall {
    TickMessage tick();

    /** Throws a refusal if the connection has no memory left for another reply. */
    void requireRoom();

    /** Counts a posterior against the connection from when it is made, which is before its commit. */
    void hold(byte[] posterior);

    void answer(byte[] posterior, boolean replayed);

    void refuse(Refusal refusal);
}
