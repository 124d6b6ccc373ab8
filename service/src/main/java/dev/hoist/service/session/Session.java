package dev.hoist.service.session;

import dev.hoist.Filter;
import dev.hoist.Model;
import dev.hoist.service.errors.Code;
import dev.hoist.service.errors.Refusal;
import dev.hoist.service.json.Fields;
import dev.hoist.service.json.Json;
import dev.hoist.service.store.SessionHead;
import dev.hoist.service.store.Snapshot;
import dev.hoist.service.store.StoredSession;
import dev.hoist.service.store.StoredTick;
import java.security.SecureRandom;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The one place where things happen to a session id: it is created, loaded, replaced, unloaded and deleted here. The
 * object lasts while the id has jobs or a filter in memory. Only those jobs may call the methods that block.
 */
final class Session extends Mailbox {
    private static final SecureRandom KEYS = new SecureRandom();

    private final SessionContext context;
    private final String id;
    private final Map<String, Session> registry;
    private volatile @Nullable LiveSession live;

    Session(SessionContext context, String id, Map<String, Session> registry) {
        super(context.workers());
        this.context = context;
        this.id = id;
        this.registry = registry;
    }

    @Override
    boolean retire() {
        return live == null && registry.remove(id, this);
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
        if (current != null && current.settings().durable() && context.store().shared()) {
            SessionHead mine = current.head();
            if (context.store()
                    .head(id)
                    .filter(its -> its.key() == mine.key() && its.step() == mine.step())
                    .isEmpty()) {
                setLive(null);
            }
        }
        requireOwned();
        return live;
    }

    /**
     * This follows each read of the store. A request that outlived a freeze of this node may have been given up and sent
     * elsewhere, and must not act on what has been stored since.
     */
    private void requireOwned() {
        if (!context.ownership().owns(id)) {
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
        Optional<SessionHead> head =
                current != null ? Optional.of(current.head()) : context.store().head(id);
        requireOwned();
        return head;
    }

    SessionHead requireHead() {
        return head().orElseThrow(() -> unknown(id));
    }

    private LiveSession load() {
        Optional<StoredSession> found = context.store().load(id);
        requireOwned();
        StoredSession stored = found.orElseThrow(() -> unknown(id));
        Filter filter = null;
        try {
            SessionSettings settings = SessionSettings.parse(stored.head().settings());
            Model model = context.catalog().modelOf(stored.source(), Objects.requireNonNull(settings.entry()));
            filter = model.restore(stored.snapshot().bytes(), context.memory());
            long start = System.nanoTime();
            StoredTick last = null;
            for (StoredTick tick : stored.ticks()) {
                if (tick.step() == filter.steps() + 1) {
                    filter.step(new Fields(Json.parse(tick.inputs()), "a stored tick", Code.STORE_FAILED).members());
                }
                last = tick;
            }
            if (filter.steps() != stored.head().step()) {
                throw new Refusal(Code.STORE_FAILED, "its tick " + (filter.steps() + 1) + " is not in the store");
            }
            LiveSession loaded = new LiveSession(
                    context,
                    stored.head(),
                    settings.of(filter),
                    filter,
                    last,
                    stored.snapshot().step());
            loaded.replayTook(System.nanoTime() - start);
            setLive(loaded);
            return loaded;
        } catch (RuntimeException | VirtualMachineError e) {
            if (filter != null) {
                filter.close();
            }
            Refusal cause = context.explain(e).at("the session cannot be loaded");
            throw cause.code() == Code.LIMIT_EXCEEDED ? cause : new Refusal(Code.STORE_FAILED, cause.getMessage());
        }
    }

    /** Begins a new life of this id with the filter, in place of any old one. If it throws, the filter is closed. */
    LiveSession begin(
            SessionSettings requested,
            Filter filter,
            long epoch,
            @Nullable StoredTick last,
            Optional<SessionHead> old) {
        Deque<Runnable> undo = new ArrayDeque<>(List.<Runnable>of(filter::close));
        try {
            if (old.isEmpty()) {
                context.counter().addSession();
                undo.push(context.counter()::removeSession);
            }
            SessionSettings settings = requested.of(filter);
            SessionHead head = new SessionHead(
                    id,
                    KEYS.nextLong(),
                    Json.text(settings.toJson()),
                    epoch,
                    filter.steps(),
                    filter.totalLogLikelihood(),
                    settings.expiry(context.clock().millis()));
            LiveSession begun = new LiveSession(context, head, settings, filter, last, filter.steps());
            undo.removeLast();
            undo.push(begun::close);
            Optional<SessionHead> stored = old.filter(any -> isStored());
            if (settings.durable()) {
                Snapshot snapshot = new Snapshot(filter.steps(), filter.snapshot());
                context.store()
                        .put(
                                new StoredSession(
                                        head,
                                        filter.model().source(),
                                        snapshot,
                                        Stream.ofNullable(last).toList()),
                                stored);
            } else {
                stored.ifPresent(context.store()::delete);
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
            context.store().delete(head);
        }
        setLive(null);
        context.counter().removeSession();
        context.watchers().deleted(id);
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

    /** Leaves memory for another node's sake, which is the end of a session that is not durable. */
    void giveUp() {
        LiveSession current = inMemory();
        setLive(null);
        if (current != null && !current.settings().durable()) {
            context.counter().removeSession();
            context.watchers().deleted(id);
        }
    }

    private boolean isStored() {
        LiveSession current = live;
        return current == null || current.settings().durable();
    }

    private void setLive(@Nullable LiveSession next) {
        LiveSession old = live;
        live = next;
        if (next != null && !next.settings().durable()) {
            context.counter().transients().put(id, next);
        } else if (old != null) {
            context.counter().transients().remove(id);
        }
        if (old != null) {
            old.close();
        }
    }

    private static Refusal unknown(String id) {
        return new Refusal(Code.UNKNOWN_SESSION, "there is no session " + Refusal.quote(id));
    }
}
