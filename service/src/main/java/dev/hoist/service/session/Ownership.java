package dev.hoist.service.session;

import dev.hoist.service.errors.Code;
import dev.hoist.service.errors.Refusal;

/**
 * Which sessions this process should hold. The answer may be out of date: if two processes hold one session, the
 * store's conditional writes let only one of them commit each step.
 */
public interface Ownership {
    Ownership ALL = id -> true;

    /** Never blocks. */
    boolean owns(String id);

    static Refusal moving(String id) {
        return new Refusal(
                Code.UNAVAILABLE, "the session " + Refusal.quote(id) + " is moving between nodes; try again");
    }
}
