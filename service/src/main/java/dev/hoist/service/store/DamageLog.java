package dev.hoist.service.store;

import dev.hoist.service.errors.Code;
import dev.hoist.service.errors.Refusal;
import java.util.LinkedHashSet;
import java.util.Set;
import java.util.logging.Logger;

/** Logs what is wrong with a stored session: once, however often its client tries again. Thread-safe. */
public final class DamageLog {
    private static final Logger LOG = Logger.getLogger(DamageLog.class.getName());
    private static final int REMEMBERED = 1000;

    private final Set<String> logged = new LinkedHashSet<>();

    /**
     * Returns the refusal for the client, which has the log's words.
     *
     * @param fault what follows the session's name, such as "cannot be loaded: its snapshot is missing"
     */
    public Refusal report(String id, String fault) {
        // The fault may quote damaged text, and the id is given whole so that it can be used in a request.
        String message = ("the session '" + id + "' " + fault).replaceAll("\\p{Cc}", "?");
        if (isNew(message)) {
            LOG.severe(message);
        }
        return new Refusal(Code.STORE_FAILED, message);
    }

    private synchronized boolean isNew(String message) {
        if (logged.size() > REMEMBERED) {
            logged.remove(logged.iterator().next());
        }
        return logged.add(message);
    }
}
