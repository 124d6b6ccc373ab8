package dev.hoist.service.postgres;

import dev.hoist.service.metrics.Metrics;
import dev.hoist.service.store.Append;
import dev.hoist.service.store.DamagedRowException;
import dev.hoist.service.store.SessionHead;
import dev.hoist.service.store.Snapshot;
import dev.hoist.service.store.StoredTick;
import io.vertx.core.Future;
import io.vertx.core.buffer.Buffer;
import io.vertx.sqlclient.Row;
import io.vertx.sqlclient.Tuple;
import java.util.ArrayDeque;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Queue;
import java.util.Set;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;

/**
 * Commits appends in groups, one statement at a time. Whatever is handed in during one commit goes into the next.
 * Thread-safe.
 */
final class Appender {
    private static final int MAX_GROUP = 2_000;
    private static final int MAX_GROUP_BYTES = 8 << 20;

    /**
     * "free" locks the rows of each append whose condition holds, and tests that again on a row's newest version. It
     * passes over rows that another transaction has locked, so that one session's lock holds up no other. The other
     * parts act only on the rows that it got. The results are the keys that moved, and those that met a lock.
     */
    private static final String APPEND = """
            WITH moved AS (
              UPDATE hoist.sessions s SET step = g.to_step, total_log_likelihood = g.total, expires_millis = g.expires
              FROM unnest($1::int8[], $2::int8[], $3::int8[], $4::int8[], $5::float8[], $6::int8[], $7::bytea[],
                  $8::int8[], $9::bytea[], $10::int8[])
                AS g (key, epoch, from_step, to_step, total, expires, packed, snapshot_step, snapshot, unneeded),
                LATERAL (SELECT key FROM hoist.sessions WHERE key = g.key AND epoch = g.epoch AND step = g.from_step
                  FOR NO KEY UPDATE SKIP LOCKED) free
              WHERE s.key = free.key AND (g.snapshot_step IS NULL
                OR EXISTS (SELECT FROM hoist.snapshots WHERE key = g.key FOR NO KEY UPDATE SKIP LOCKED)
                OR NOT EXISTS (SELECT FROM hoist.snapshots WHERE key = g.key OFFSET 0))
              RETURNING g.*),
            added AS (
              INSERT INTO hoist.ticks SELECT key, from_step + 1, to_step, packed FROM moved WHERE to_step > from_step),
            saved AS (
              INSERT INTO hoist.snapshots SELECT key, snapshot_step, snapshot FROM moved WHERE snapshot_step IS NOT NULL
              ON CONFLICT (key) DO UPDATE SET step = excluded.step, bytes = excluded.bytes),
            trimmed AS (
              DELETE FROM hoist.ticks WHERE ctid = ANY (array(
                SELECT old.ctid FROM moved m, LATERAL (SELECT ctid FROM hoist.ticks
                  WHERE key = m.key AND last_step <= m.unneeded FOR UPDATE SKIP LOCKED) old
                WHERE m.unneeded > 0)))
            SELECT array(SELECT key FROM moved), array(
              SELECT key FROM unnest($1, $2, $3) AS g (key, epoch, from_step)
              WHERE key NOT IN (SELECT key FROM moved) AND EXISTS (
                SELECT FROM hoist.sessions WHERE key = g.key AND epoch = g.epoch AND step = g.from_step OFFSET 0))""";

    private final Database database;
    private final TimedPool pool;
    private final Metrics metrics;
    private final Queue<Waiting> queue = new ArrayDeque<>();
    private boolean committing;
    private int paused;

    private record Waiting(Append append, Buffer packed, LockWait lockWait, CompletableFuture<Boolean> held) {
        long bytes() {
            Snapshot snapshot = append.snapshot();
            return packed.length() + (snapshot == null ? 0L : snapshot.bytes().length);
        }
    }

    Appender(Database database, TimedPool pool, Metrics metrics) {
        this.database = database;
        this.pool = pool;
        this.metrics = metrics;
    }

    /** Completes, after the commit, with whether the append's condition held. */
    CompletableFuture<Boolean> submit(Append append) {
        Waiting waiting = new Waiting(
                append, Buffer.buffer(StoredTick.pack(append.ticks())), new LockWait(), new CompletableFuture<>());
        enqueue(waiting);
        return waiting.held();
    }

    private synchronized void enqueue(Waiting waiting) {
        queue.add(waiting);
        if (!committing) {
            pool.execute(this::commitNext);
            committing = true;
        }
    }

    private void commitNext() {
        List<Waiting> group = List.copyOf(nextGroup());
        if (!group.isEmpty()) {
            commit(group).onComplete(outcome -> pool.execute(this::commitNext));
        }
    }

    /** A group that meets a damaged row is halved until that row's append fails alone. */
    private Future<Void> commit(List<Waiting> group) {
        long start = System.nanoTime();
        return Future.succeededFuture()
                .compose(begun -> database.write(pool, APPEND, columns(group)))
                .transform((rows, error) -> {
                    if (error == null) {
                        metrics.commit(System.nanoTime() - start);
                        finish(group, rows.iterator().next());
                    } else if (error instanceof DamagedRowException && group.size() > 1) {
                        int half = group.size() / 2;
                        return commit(group.subList(0, half))
                                .eventually(() -> commit(group.subList(half, group.size())));
                    } else {
                        group.forEach(each -> each.held().completeExceptionally(error));
                    }
                    return Future.succeededFuture();
                });
    }

    private void finish(List<Waiting> group, Row result) {
        Set<Long> moved = Set.of(result.getArrayOfLongs(0));
        Set<Long> locked = Set.of(result.getArrayOfLongs(1));
        for (Waiting each : group) {
            if (locked.contains(each.append().key())) {
                tryLater(each);
            } else {
                each.held().complete(moved.contains(each.append().key()));
            }
        }
    }

    private void tryLater(Waiting waiting) {
        long pause = waiting.lockWait().nextPauseMillis();
        if (pause == 0) {
            waiting.held().completeExceptionally(LockWait.refusal("the session's row"));
            return;
        }
        synchronized (this) {
            paused++;
        }
        pool.pause(pause).onComplete(over -> resume(waiting));
    }

    private synchronized void resume(Waiting waiting) {
        paused--;
        enqueue(waiting);
    }

    /**
     * Takes the next appends to commit, in the order of the index. The group ends before a second append for one
     * session, because a statement can change a row only once.
     */
    private synchronized Collection<Waiting> nextGroup() {
        Map<Long, Waiting> group = new TreeMap<>();
        long bytes = 0;
        while (!queue.isEmpty() && group.size() < MAX_GROUP) {
            Waiting next = queue.element();
            bytes += next.bytes();
            if (group.containsKey(next.append().key()) || (bytes > MAX_GROUP_BYTES && !group.isEmpty())) {
                break;
            }
            group.put(next.append().key(), queue.remove());
        }
        committing = !group.isEmpty();
        notifyAll();
        return group.values();
    }

    private static Tuple columns(Collection<Waiting> group) {
        List<Append> appends = group.stream().map(Waiting::append).toList();
        List<Optional<Snapshot>> snapshots = appends.stream()
                .map(append -> Optional.ofNullable(append.snapshot()))
                .toList();
        return Tuple.tuple()
                .addArrayOfLong(appends.stream().map(Append::key).toArray(Long[]::new))
                .addArrayOfLong(appends.stream().map(Append::epoch).toArray(Long[]::new))
                .addArrayOfLong(appends.stream().map(Append::fromStep).toArray(Long[]::new))
                .addArrayOfLong(appends.stream().map(Append::toStep).toArray(Long[]::new))
                .addArrayOfDouble(
                        appends.stream().map(Append::totalLogLikelihood).toArray(Double[]::new))
                .addArrayOfLong(appends.stream()
                        .map(append -> SessionHead.expiryColumn(append.expiresMillis()))
                        .toArray(Long[]::new))
                .addArrayOfBuffer(group.stream().map(Waiting::packed).toArray(Buffer[]::new))
                .addArrayOfLong(snapshots.stream()
                        .map(snapshot -> snapshot.map(Snapshot::step).orElse(null))
                        .toArray(Long[]::new))
                .addArrayOfBuffer(snapshots.stream()
                        .map(snapshot -> snapshot.map(kept -> Buffer.buffer(kept.bytes()))
                                .orElse(null))
                        .toArray(Buffer[]::new))
                .addArrayOfLong(appends.stream().map(Append::lastUnneededStep).toArray(Long[]::new));
    }

    /** Blocks until all that was handed in has its outcome. */
    synchronized void drain() {
        try {
            while (committing || paused > 0) {
                wait();
            }
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
    }
}
