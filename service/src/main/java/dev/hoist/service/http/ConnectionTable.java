package dev.hoist.service.http;

import java.time.Duration;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.function.LongSupplier;

/**
 * Decides which connections may stay open. Those within the limit have a place for as long as they use it. A few more
 * are let in briefly as surplus, so that a probe is answered and any other request is told the reason. Thread-safe.
 */
final class ConnectionTable {
    /** How long a connection may take over the whole head of its first request. */
    static final Duration FIRST_REQUEST = Duration.ofSeconds(10);
    /** The same for a later one. Proxies commonly keep a connection for a minute, and should be the ones to close it. */
    static final Duration NEXT_REQUEST = Duration.ofSeconds(75);
    /** At the limit, a connection that has had no request for this long gives its place to a new one. */
    static final Duration CROWDED_REQUEST = Duration.ofSeconds(5);

    static final Duration SURPLUS_REQUEST = Duration.ofSeconds(2);
    static final int MAX_SURPLUS = 128;

    private final long limit;
    private final LongSupplier nanoTime;
    // Each of these is in the order in which its connections began to wait.
    private final Set<Entry> fresh = new LinkedHashSet<>();
    private final Set<Entry> keptAlive = new LinkedHashSet<>();
    private final Set<Entry> surplus = new LinkedHashSet<>();
    private long places;
    private long open;

    ConnectionTable(long limit, LongSupplier nanoTime) {
        this.limit = limit;
        this.nanoTime = nanoTime;
    }

    /** Counts a new connection. The table runs {@code close} if it wants the connection gone, and it must not block. */
    Entry add(Runnable close) {
        List<Entry> dropped = new ArrayList<>(1);
        Entry entry;
        synchronized (this) {
            for (Set<Entry> waiting : List.of(fresh, keptAlive)) {
                if (places >= limit) {
                    dropOldest(waiting, CROWDED_REQUEST, dropped);
                }
            }
            entry = new Entry(close, places < limit);
            open++;
            if (entry.placed) {
                places++;
            } else if (surplus.size() >= MAX_SURPLUS) {
                dropOldest(surplus, Duration.ZERO, dropped);
            }
            entry.waitIn(entry.placed ? fresh : surplus);
        }
        dropped.forEach(old -> old.close.run());
        return entry;
    }

    /** Closes the connections that have waited too long. Call it about once a second. */
    void sweep() {
        List<Entry> dropped = new ArrayList<>();
        synchronized (this) {
            boolean more = true;
            while (more) {
                more = dropOldest(fresh, FIRST_REQUEST, dropped)
                        || dropOldest(keptAlive, NEXT_REQUEST, dropped)
                        || dropOldest(surplus, SURPLUS_REQUEST, dropped);
            }
        }
        dropped.forEach(old -> old.close.run());
    }

    synchronized long open() {
        return open;
    }

    private boolean dropOldest(Set<Entry> waiting, Duration patience, List<Entry> dropped) {
        Entry oldest = waiting.isEmpty() ? null : waiting.iterator().next();
        if (oldest == null || nanoTime.getAsLong() - oldest.sinceNanos < patience.toNanos()) {
            return false;
        }
        oldest.leave();
        return dropped.add(oldest);
    }

    /** One connection. A WebSocket is a request that never ends. */
    final class Entry {
        private final Runnable close;
        private final boolean placed;
        private long sinceNanos;
        private int requests;
        private boolean left;

        private Entry(Runnable close, boolean placed) {
            this.close = close;
            this.placed = placed;
        }

        boolean surplus() {
            return !placed;
        }

        void requestBegan() {
            synchronized (ConnectionTable.this) {
                requests++;
                stopWaiting();
            }
        }

        void requestEnded() {
            synchronized (ConnectionTable.this) {
                if (--requests == 0 && !left) {
                    waitIn(placed ? keptAlive : surplus);
                }
            }
        }

        void closed() {
            synchronized (ConnectionTable.this) {
                open--;
                leave();
            }
        }

        private void waitIn(Set<Entry> waiting) {
            sinceNanos = nanoTime.getAsLong();
            waiting.add(this);
        }

        private void stopWaiting() {
            fresh.remove(this);
            keptAlive.remove(this);
            surplus.remove(this);
        }

        private void leave() {
            stopWaiting();
            if (placed && !left) {
                places--;
            }
            left = true;
        }
    }
}
