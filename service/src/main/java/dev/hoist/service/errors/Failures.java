package dev.hoist.service.errors;

import dev.hoist.HoistException;
import java.util.concurrent.CompletionException;
import java.util.logging.Level;
import java.util.logging.Logger;

/** Turns whatever was thrown into an answer. */
public final class Failures {
    private static final Logger LOG = Logger.getLogger(Failures.class.getName());

    private Failures() {}

    /** Anything but a refusal is a bug in Hoist: its trace goes to the log, and the client gets a general message. */
    public static Refusal explain(Throwable thrown) {
        Throwable cause =
                thrown instanceof CompletionException && thrown.getCause() != null ? thrown.getCause() : thrown;
        if (cause instanceof Refusal refusal) {
            return refusal;
        }
        if (cause instanceof HoistException refusal) {
            return Refusal.of(refusal);
        }
        LOG.log(Level.SEVERE, "a request failed unexpectedly", cause);
        return new Refusal(Code.INTERNAL, "the server met a fault of its own; its log has the details");
    }
}
