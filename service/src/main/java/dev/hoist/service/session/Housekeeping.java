package dev.hoist.service.session;

import dev.hoist.service.errors.Failures;
import dev.hoist.service.limits.ServiceLimit;
import java.time.Duration;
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
public final class Housekeeping implements Runnable {
    private static final Logger LOG = Logger.getLogger(Housekeeping.class.getName());
    /** Few enough to leave workers for requests. */
    private static final int AT_ONCE = 8;

    private static final int MAX_EXPIRED_PER_ROUND = 10_000;
    private static final long CROWDED_IDLE_MILLIS = 1000;

    private final Sessions sessions;
    private final Host host;
    private final long idleMillis;

    public Housekeeping(Sessions sessions, Duration idle) {
        this.sessions = sessions;
        this.host = sessions.host();
        this.idleMillis = idle.toMillis();
    }

    @Override
    public void run() {
        try {
            long now = host.clock().millis();
            if (host.store().shared() && host.store().healthy()) {
                host.census().recount(host.store().sessionCount());
            }
            expire(now);
            unload(now - idleMillis, () -> true);
            boolean refused = host.census().takeRoomWanted();
            unload(now - CROWDED_IDLE_MILLIS, () -> refused || crowded());
        } catch (RuntimeException | VirtualMachineError e) {
            LOG.warning(
                    "idle sessions could not be tidied: " + Failures.explain(e).getMessage());
        }
    }

    private boolean crowded() {
        return host.memory().usedBytes() > 0.9 * (double) host.memory().limitBytes()
                || host.census().live() > 0.9 * (double) host.limits().get(ServiceLimit.LIVE_SESSIONS);
    }

    private void expire(long now) {
        List<String> due =
                new ArrayList<>(host.store().healthy() ? host.store().expired(now, MAX_EXPIRED_PER_ROUND) : List.of());
        host.census().transients().forEach((id, live) -> {
            if (live.journal().committed().expiresMillis() <= now) {
                due.add(id);
            }
        });
        due.removeIf(id -> !host.ownership().owns(id));
        // A tick may have come since, so each is looked at again in its own turn.
        each(
                due,
                () -> true,
                session -> session.head()
                        .filter(head -> head.expiresMillis() <= now)
                        .ifPresent(session::delete));
    }

    /** Those unused for longest go first, for as long as there is a need. */
    private void unload(long unusedSince, BooleanSupplier needed) {
        if (!needed.getAsBoolean()) {
            return;
        }
        Map<String, Long> idle = new HashMap<>();
        sessions.registry().forEach((id, session) -> {
            LiveSession live = session.peek();
            if (live != null && live.settings().durable() && live.usedMillis() <= unusedSince && !session.busy()) {
                idle.put(id, live.usedMillis());
            }
        });
        List<String> oldestFirst =
                idle.keySet().stream().sorted(Comparator.comparing(idle::get)).toList();
        each(oldestFirst, needed, session -> session.unloadIfUnusedSince(unusedSince));
    }

    private void each(List<String> ids, BooleanSupplier needed, Consumer<Session> work) {
        for (int from = 0; from < ids.size() && needed.getAsBoolean(); from += AT_ONCE) {
            CompletableFuture.allOf(ids.subList(from, Math.min(from + AT_ONCE, ids.size())).stream()
                            .map(id -> sessions.call(id, session -> {
                                work.accept(session);
                                return id;
                            }))
                            .toArray(CompletableFuture<?>[]::new))
                    .join();
        }
    }
}
