package dev.hoist.service.session;

import dev.hoist.MemoryBudgetException;
import dev.hoist.service.errors.Failures;
import dev.hoist.service.errors.Refusal;
import dev.hoist.service.json.Json;
import dev.hoist.service.limits.ServiceLimit;
import dev.hoist.service.limits.ServiceLimits;
import java.util.NavigableMap;
import java.util.concurrent.ConcurrentSkipListMap;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicLong;

/** Counts the sessions against their limits, and lists those that are not durable. Thread-safe. */
final class SessionCounter {
    /** Settings of up to this length count as one live session, and longer ones as more. */
    private static final int SETTINGS_CHARS_PER_SESSION = 512;

    private static final String TOO_MANY_LIVE = "too many sessions are in memory";

    private final ServiceLimits limits;
    private final AtomicBoolean roomWanted = new AtomicBoolean();
    private final AtomicLong sessions;
    private final AtomicLong live = new AtomicLong();
    private final NavigableMap<String, LiveSession> transients = new ConcurrentSkipListMap<>();

    SessionCounter(ServiceLimits limits, long storedSessions) {
        this.limits = limits;
        this.sessions = new AtomicLong(storedSessions);
    }

    void addSession() {
        add(sessions, 1, ServiceLimit.SESSIONS, "there are too many sessions");
    }

    void removeSession() {
        sessions.decrementAndGet();
    }

    /** Updates the count from the store, where other processes may have created and deleted sessions. */
    void recount(long storedSessions) {
        sessions.set(storedSessions + transients.size());
    }

    /** Counts a session into memory, or refuses. Returns its weight, which {@link #reweigh} later takes off. */
    int addLive(SessionSettings settings) {
        int weight = 1 + Json.bytes(settings.params()).length / SETTINGS_CHARS_PER_SESSION;
        add(live, weight, ServiceLimit.LIVE_SESSIONS, TOO_MANY_LIVE);
        return weight;
    }

    /** Changes the weight of the sessions in memory. It never refuses, since that memory is already in use. */
    void reweigh(int change) {
        live.addAndGet(change);
    }

    /** Refuses if sessions that grew have taken the count past its limit. */
    void requireLiveRoom() {
        add(live, 0, ServiceLimit.LIVE_SESSIONS, TOO_MANY_LIVE);
    }

    /** The answer for what a session's work threw. A full memory budget is noted for {@link #takeRoomWanted}. */
    Refusal explain(Throwable thrown) {
        if (thrown instanceof MemoryBudgetException) {
            roomWanted.set(true);
        }
        return Failures.explain(thrown);
    }

    void wantRoom() {
        roomWanted.set(true);
    }

    /** Whether, since the last call, something was refused that unloading idle sessions would make room for. */
    boolean takeRoomWanted() {
        return roomWanted.getAndSet(false);
    }

    /** Whether the sessions in memory take more than this share of their limit. */
    boolean liveAbove(double share) {
        return live.get() > share * (double) limits.get(ServiceLimit.LIVE_SESSIONS);
    }

    long sessions() {
        return sessions.get();
    }

    long live() {
        return live.get();
    }

    /** The sessions that are not durable, by id. */
    NavigableMap<String, LiveSession> transients() {
        return transients;
    }

    private void add(AtomicLong count, int more, ServiceLimit limit, String what) {
        if (count.addAndGet(more) > limits.get(limit)) {
            count.addAndGet(-more);
            if (limit == ServiceLimit.LIVE_SESSIONS) {
                roomWanted.set(true);
            }
            throw limits.exceeded(limit, what);
        }
    }
}
