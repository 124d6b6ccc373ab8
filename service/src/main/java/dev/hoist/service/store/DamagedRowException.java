package dev.hoist.service.store;

/** A session's row is missing, or does not hold what was written. The store adds the session's name to the message. */
public final class DamagedRowException extends RuntimeException {
    private static final long serialVersionUID = 1L;

    public DamagedRowException(String message) {
        super(message, null, false, false);
    }
}
