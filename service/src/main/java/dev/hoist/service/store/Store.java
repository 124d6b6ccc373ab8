package dev.hoist.service.store;

import dev.hoist.service.errors.Code;
import dev.hoist.service.errors.Refusal;
import java.util.List;
import java.util.Optional;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/**
 * Keeps models and, for each session, its settings, a snapshot and its latest ticks. Thread-safe.
 *
 * <p>{@link #append}, {@link #healthy} and {@link #trouble} return at once. Every other method blocks, and one that
 * writes returns after its commit. A write is applied whole or not at all. A failure is a {@link Refusal}:
 * {@code store_failed} if the store is at fault, and {@code unavailable} if the session is not as the caller believed or
 * the write's outcome is unknown. The caller should then load the session again.
 */
public interface Store extends AutoCloseable {
    List<String> modelNames();

    Optional<String> modelSource(String name);

    void putModel(String name, String source);

    /** Returns whether there was such a model. */
    boolean deleteModel(String name);

    long sessionCount();

    Optional<SessionHead> head(String id);

    /** The sessions whose ids come after the given one, in the order of their ids. */
    List<SessionHead> list(String afterId, int limit);

    /** The ids of some sessions that expire no later than this. */
    List<String> expired(long nowMillis, int limit);

    /** The lags of the sessions from this key on, in the order of their keys. Those without a lag are listed too. */
    List<SnapshotLag> snapshotLags(long fromKey, int limit);

    /** The source of the session's model. It reads neither the snapshot nor the ticks, which may be damaged. */
    Optional<String> source(String id);

    /** The session, with every tick from its snapshot's step on. Damage that it meets is logged with the id. */
    Optional<StoredSession> load(String id);

    /** A run of ticks that includes this step; empty if the step is no longer kept. */
    List<StoredTick> ticksAround(long key, long step);

    /** Stores a new session, on condition that its id is free, or is still at the replaced head's key and step. */
    void put(StoredSession session, Optional<SessionHead> replaced);

    /** Deletes the session, on condition that it is still at this key and step. */
    void delete(SessionHead head);

    /**
     * The future completes after the commit, on a thread that must not be held up. An append that is slow, for a large
     * snapshot or a locked row, is overtaken by later ones, so a session should have only one under way.
     */
    CompletableFuture<?> append(Append append);

    /** False from a failed write until the store takes writes again. A store with a damaged page may still do so. */
    boolean healthy();

    /** What is wrong with the store at present, in words for its operator, or null if nothing is known to be. */
    @Nullable
    String trouble();

    /** What tells this store from every other, if several processes can use it at once. */
    Optional<UUID> identity();

    /** Whether other processes may write to it too, so that what this one remembers of a session may be out of date. */
    default boolean shared() {
        return identity().isPresent();
    }

    /** Commits what has been handed in, and lets go of the store. */
    @Override
    void close();

    static Refusal newerFormat(Object store, long version, int newestKnown) {
        return new Refusal(
                Code.STORE_FAILED,
                store + " has format " + version + ", from a newer Hoist, and this one reads up to format "
                        + newestKnown + "; upgrade Hoist");
    }

    /** Refuses if a write's condition did not hold. */
    static void requireHeld(boolean condition) {
        if (!condition) {
            throw new Refusal(Code.UNAVAILABLE, "the session was changed elsewhere meanwhile; try again");
        }
    }
}
