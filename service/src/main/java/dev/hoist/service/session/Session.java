package dev.hoist.service.session;

import dev.hoist.Filter;
import dev.hoist.service.errors.Code;
import dev.hoist.service.errors.Refusal;
import dev.hoist.service.store.Append;
import dev.hoist.service.store.SessionHead;
import dev.hoist.service.store.Snapshot;
import dev.hoist.service.store.Store;
import dev.hoist.service.store.StoredSession;
import dev.hoist.service.store.StoredTick;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Creates, loads, replaces, unloads and deletes the session of one id. The object exists while the id has jobs or a
 * filter in memory. Only those jobs may call the methods that block.
 */
final class Session extends Mailbox {
    private final String id;
    private final SessionRegistry registry;
    private final Store store;
    private final Ownership ownership;
    private final SessionCounter counter;
    private final Watchers watchers;
    private final SessionLoader loader;
    private volatile @Nullable LiveSession live;

    Session(
            String id,
            SessionRegistry registry,
            Workers workers,
            Store store,
            Ownership ownership,
            SessionCounter counter,
            Watchers watchers,
            SessionLoader loader) {
        super(workers::in);
        this.id = id;
        this.registry = registry;
        this.store = store;
        this.ownership = ownership;
        this.counter = counter;
        this.watchers = watchers;
        this.loader = loader;
    }

    @Override
    boolean retire() {
        return live == null && registry.remove(this);
    }

    String id() {
        return id;
    }

    /** What is in memory at this moment, for any thread to look at. */
    @Nullable
    LiveSession peek() {
        return live;
    }

    /** The session, loaded if need be, with every earlier tick committed. */
    LiveSession settled() {
        LiveSession current = current();
        return current != null ? current : load();
    }

    /** The settled session if it is in memory and agrees with the store. */
    private @Nullable LiveSession current() {
        LiveSession current = inMemory();
        if (current != null && current.settings().durable() && store.shared()) {
            SessionHead mine = current.head();
            if (store.head(id)
                    .filter(its -> its.key() == mine.key() && its.step() == mine.step())
                    .isEmpty()) {
                setLive(null);
            }
        }
        requireOwned();
        return live;
    }

    /**
     * Call it after each read of the store. If this node was frozen, the request may have been given up and sent to
     * another node meanwhile, and must not be carried out a second time here.
     */
    private void requireOwned() {
        if (!ownership.owns(id)) {
            throw Ownership.moving(id);
        }
    }

    /** The settled session if it is in memory and no commit of it has failed. */
    private @Nullable LiveSession inMemory() {
        LiveSession current = live;
        if (current != null) {
            current.commits().settle();
            if (current.stale()) {
                setLive(null);
            }
        }
        return live;
    }

    /** The head, without loading the filter: a session that cannot be loaded can still be deleted or replaced. */
    Optional<SessionHead> head() {
        LiveSession current = current();
        Optional<SessionHead> head = current != null ? Optional.of(current.head()) : store.head(id);
        requireOwned();
        return head;
    }

    SessionHead requireHead() {
        return head().orElseThrow(() -> unknown(id));
    }

    String storedSource() {
        Optional<String> source = store.source(id);
        requireOwned();
        return source.orElseThrow(() ->
                new Refusal(Code.STORE_FAILED, "the store has lost the model of the session " + Refusal.quote(id)));
    }

    /** The answer for what a job threw. */
    Refusal explain(Throwable thrown) {
        return counter.explain(thrown);
    }

    void requireNotCancelled() {
        Refusal cancelled = cancellation();
        if (cancelled != null) {
            throw cancelled;
        }
    }

    private LiveSession load() {
        requireNotCancelled();
        Optional<StoredSession> found = store.load(id);
        requireOwned();
        LiveSession loaded = loader.load(found.orElseThrow(() -> unknown(id)), this::cancellation);
        setLive(loaded);
        return loaded;
    }

    /**
     * Starts this id anew, in place of any old session. If it throws, the filter is closed and nothing has changed.
     *
     * @param making makes the new session of the filter, once the limit on sessions is known to allow it
     */
    LiveSession begin(Filter filter, Supplier<LiveSession> making, Optional<SessionHead> old) {
        Deque<Runnable> undo = new ArrayDeque<>(List.<Runnable>of(filter::close));
        try {
            if (old.isEmpty()) {
                counter.addSession();
                undo.push(counter::removeSession);
            }
            LiveSession begun = making.get();
            // From here on it is the session that closes the filter.
            undo.removeLast();
            undo.push(begun::close);
            Optional<SessionHead> stored = old.filter(any -> isStored());
            if (begun.settings().durable()) {
                Snapshot snapshot = new Snapshot(filter.steps(), filter.snapshot());
                List<StoredTick> ticks = Stream.ofNullable(begun.last()).toList();
                store.put(new StoredSession(begun.head(), filter.model().source(), snapshot, ticks), stored);
            } else {
                stored.ifPresent(store::delete);
            }
            undo.clear();
            setLive(begun);
            return begun;
        } finally {
            undo.forEach(Runnable::run);
        }
    }

    void delete(SessionHead head) {
        if (isStored()) {
            store.delete(head);
        }
        setLive(null);
        counter.removeSession();
        watchers.deleted(id);
    }

    /** Leaves memory if it has not been used since then. A snapshot first spares the next load a replay. */
    void unloadIfUnusedSince(long millis) {
        LiveSession current = inMemory();
        if (current != null && current.settings().durable() && current.usedMillis() <= millis) {
            current.saveSnapshot();
            current.commits().settle();
            setLive(null);
        }
    }

    /**
     * Takes a durable session out of memory, and returns the snapshot for the caller to append, if the stored one is
     * behind. It does not wait for a commit, so the snapshots of many sessions can share one.
     */
    @Nullable
    Append unload() {
        LiveSession current = inMemory();
        if (current == null || !current.settings().durable()) {
            return null;
        }
        try {
            return current.finalSnapshot();
        } finally {
            setLive(null);
        }
    }

    /** Leaves memory because another node owns the id now. That is the end of a session that is not durable. */
    void giveUp() {
        LiveSession current = inMemory();
        if (current == null || current.settings().durable()) {
            Append snapshot = unload();
            if (snapshot != null) {
                // If the new owner has committed a tick already, this fails its condition and changes nothing.
                var unused = store.append(snapshot);
            }
        } else {
            setLive(null);
            counter.removeSession();
            watchers.deleted(id);
        }
    }

    /** False only for a session that is not durable, whose jobs need no store. */
    boolean isStored() {
        LiveSession current = live;
        return current == null || current.settings().durable();
    }

    private void setLive(@Nullable LiveSession next) {
        LiveSession old = live;
        live = next;
        if (next != null && !next.settings().durable()) {
            counter.transients().put(id, next);
        } else if (old != null) {
            counter.transients().remove(id);
        }
        if (old != null) {
            old.close();
        }
    }

    static Refusal unknown(String id) {
        return new Refusal(Code.UNKNOWN_SESSION, "there is no session " + Refusal.quote(id));
    }
}
