package dev.hoist.service.session;

import dev.hoist.MemoryBudget;
import dev.hoist.service.catalog.Catalog;
import dev.hoist.service.errors.Failures;
import dev.hoist.service.store.Store;
import java.time.Duration;
import java.time.InstantSource;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import java.util.logging.Logger;

/** Unloads idle sessions and deletes expired ones. One thread should run it about once a second; it blocks. */
public final class IdleSessionSweeper implements Runnable {
    private static final Logger LOG = Logger.getLogger(IdleSessionSweeper.class.getName());
    /** How many sessions are handled at a time: few enough to leave workers for requests. */
    private static final int AT_ONCE = 8;

    private static final int MAX_EXPIRED_PER_ROUND = 10_000;
    private static final long CROWDED_IDLE_MILLIS = 1000;

    private static final double CROWDED_SHARE = 0.9;

    private final SessionRegistry registry;
    private final Store store;
    private final Ownership ownership;
    private final SessionCounter counter;
    private final MemoryBudget memory;
    private final Catalog catalog;
    private final InstantSource clock;
    private final long idleMillis;

    IdleSessionSweeper(
            SessionRegistry registry,
            Store store,
            Ownership ownership,
            SessionCounter counter,
            MemoryBudget memory,
            Catalog catalog,
            InstantSource clock,
            Duration idle) {
        this.registry = registry;
        this.store = store;
        this.ownership = ownership;
        this.counter = counter;
        this.memory = memory;
        this.catalog = catalog;
        this.clock = clock;
        this.idleMillis = idle.toMillis();
    }

    @Override
    public void run() {
        try {
            long now = clock.millis();
            // These come first, since they need no store, and what follows fails if the store does.
            expire(expiredTransients(now), now);
            if (store.healthy()) {
                if (store.shared()) {
                    counter.recount(store.sessionCount());
                }
                expire(store.expired(now, MAX_EXPIRED_PER_ROUND), now);
            }
            unload(now - idleMillis, () -> true);
            boolean refused = counter.takeRoomWanted();
            unload(now - CROWDED_IDLE_MILLIS, () -> refused || crowded());
        } catch (RuntimeException | VirtualMachineError e) {
            LOG.warning(
                    "idle sessions could not be tidied: " + Failures.explain(e).getMessage());
        }
    }

    private boolean crowded() {
        return memory.usedBytes() > CROWDED_SHARE * (double) memory.limitBytes()
                || counter.liveAbove(CROWDED_SHARE)
                || catalog.heldShare() > CROWDED_SHARE;
    }

    private List<String> expiredTransients(long now) {
        List<String> due = new ArrayList<>();
        counter.transients().forEach((id, live) -> {
            if (live.commits().committed().expiresMillis() <= now) {
                due.add(id);
            }
        });
        return due;
    }

    private void expire(List<String> listed, long now) {
        List<String> due = listed.stream().filter(ownership::owns).toList();
        // A tick may have extended a session's life since it was listed, so its own job checks the expiry again.
        each(
                due,
                () -> true,
                session -> session.head()
                        .filter(head -> head.expiresMillis() <= now)
                        .ifPresent(session::delete));
    }

    /** Unloads the sessions that have been idle longest first, and stops once {@code needed} is false. */
    private void unload(long unusedSince, BooleanSupplier needed) {
        if (!needed.getAsBoolean()) {
            return;
        }
        Map<String, Long> idle = new HashMap<>();
        registry.byId().forEach((id, session) -> {
            LiveSession live = session.peek();
            if (live != null && live.settings().durable() && live.usedMillis() <= unusedSince && !session.busy()) {
                idle.put(id, live.usedMillis());
            }
        });
        List<String> oldestFirst =
                idle.keySet().stream().sorted(Comparator.comparing(idle::get)).toList();
        each(oldestFirst, needed, session -> session.unloadIfUnusedSince(unusedSince));
    }

    /** A busy session is not idle, and waiting behind its work would hold up the tidying of all the others. */
    private boolean busy(String id) {
        Session session = registry.byId().get(id);
        return session != null && session.busy();
    }

    private void each(List<String> ids, BooleanSupplier needed, Consumer<Session> work) {
        for (int from = 0; from < ids.size() && needed.getAsBoolean(); from += AT_ONCE) {
            CompletableFuture.allOf(ids.subList(from, Math.min(from + AT_ONCE, ids.size())).stream()
                            .filter(id -> !busy(id))
                            .map(id -> registry.call(id, session -> {
                                work.accept(session);
                                return id;
                            }))
                            .toArray(CompletableFuture<?>[]::new))
                    .join();
        }
    }
}
