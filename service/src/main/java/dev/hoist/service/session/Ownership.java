package dev.hoist.service.session;

import dev.hoist.service.errors.Code;
import dev.hoist.service.errors.Refusal;

/** Which sessions this process should hold. It is advice: the store's conditions keep two holders from doing harm. */
public interface Ownership {
    Ownership ALL = id -> true;

    /** Never blocks. */
    boolean owns(String id);

    static Refusal moving(String id) {
        return new Refusal(
                Code.UNAVAILABLE, "the session " + Refusal.quote(id) + " is moving between nodes; try again");
    }
}
