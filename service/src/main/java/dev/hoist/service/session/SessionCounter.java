package dev.hoist.service.session;

import dev.hoist.service.errors.Code;
import dev.hoist.service.errors.Refusal;
import dev.hoist.service.json.Json;
import dev.hoist.service.limits.ServiceLimit;
import dev.hoist.service.limits.ServiceLimits;
import java.util.NavigableMap;
import java.util.concurrent.ConcurrentSkipListMap;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.Stream;

/** Counts the sessions against their limits, and knows those that the store does not. Thread-safe. */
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

    /** Takes in what other processes have created and deleted. */
    void recount(long storedSessions) {
        sessions.set(storedSessions + transients.size());
    }

    /** Returns the weight, to be given back to {@link #reweigh}. */
    int addLive(SessionSettings settings) {
        int weight = 1 + Json.bytes(settings.options().params()).length / SETTINGS_CHARS_PER_SESSION;
        add(live, weight, ServiceLimit.LIVE_SESSIONS, TOO_MANY_LIVE);
        return weight;
    }

    /** Counts what is in memory already, so it cannot refuse. */
    void reweigh(int change) {
        live.addAndGet(change);
    }

    /** Refuses if sessions that grew have taken the count past its limit. */
    void requireLiveRoom() {
        add(live, 0, ServiceLimit.LIVE_SESSIONS, TOO_MANY_LIVE);
    }

    /** Remembers a refusal for want of memory, which unloading idle sessions could cure. */
    void note(Refusal refusal) {
        if (refusal.code() == Code.LIMIT_EXCEEDED
                && Stream.of(ServiceLimit.MEMORY_BYTES, ServiceLimit.LIVE_SESSIONS)
                        .anyMatch(limit -> refusal.getMessage().contains(limit.id()))) {
            roomWanted.set(true);
        }
    }

    /** Whether there has been such a refusal since the last call. */
    boolean takeRoomWanted() {
        return roomWanted.getAndSet(false);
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
            throw limits.exceeded(limit, what);
        }
    }
}
