package dev.hoist.service.store;

import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.concurrent.CompletableFuture;

/**
 * Keeps models and, for each session, its settings, a snapshot and its latest ticks. Thread-safe.
 *
 * <p>{@link #append} and {@link #healthy} return at once. Every other method blocks, and one that writes returns after
 * its commit. A write is applied whole or not at all. A failure is a {@link Refusal}: {@code store_failed} if the store
 * is at fault, and {@code unavailable} if the session is not as the caller believed, who should then load it again.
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

    /** The session, with every tick from its snapshot's step on. */
    Optional<StoredSession> load(String id);

    /** A run of ticks that includes this step; empty if the step is no longer kept. */
    List<StoredTick> ticksAround(long key, long step);

    /** Stores a new session, on condition that its id is free or, if a key is given, belongs to that key. */
    void put(StoredSession session, OptionalLong replacedKey);

    /** Deletes the session, on condition that it is still at this key and step. */
    void delete(SessionHead head);

    /** The future completes after the commit, on a thread that must not be held up. */
    CompletableFuture<?> append(Append append);

    /** False from a failed write until the store takes writes again. */
    boolean healthy();

    /** Commits what has been handed in, and lets go of the store. */
    @Override
    void close();
}
