package dev.hoist.service.store;

import org.jspecify.annotations.Nullable;

/**
 * A session's row in the store: all that can be told about it without loading its filter.
 *
 * @param key drawn anew at each creation, reset and restore, so that a write meant for the old session fails
 * @param settings as JSON
 * @param totalLogLikelihood the sum over the replies that were given, which a rebuilt filter's own total may not equal
 * @param expiresMillis since 1970, or {@link #NEVER}
 */
public record SessionHead(
        String id, long key, String settings, long epoch, long step, double totalLogLikelihood, long expiresMillis) {
    public static final long NEVER = Long.MAX_VALUE;

    /** An expiry as a table holds it. Null keeps a session that never expires out of the index of expiries. */
    public static @Nullable Long expiryColumn(long millis) {
        return millis == NEVER ? null : millis;
    }
}
