package dev.hoist.service.postgres;

import dev.hoist.service.metrics.Metrics;
import dev.hoist.service.store.Append;
import dev.hoist.service.store.SessionHead;
import dev.hoist.service.store.Snapshot;
import dev.hoist.service.store.StoredTick;
import io.vertx.core.Future;
import io.vertx.core.buffer.Buffer;
import io.vertx.sqlclient.Pool;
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
     * The UPDATE's WHERE clause is each append's condition, and the other parts act only on the rows that it changed.
     * If it has to wait for a locked row, PostgreSQL tests the clause again on that row's new version.
     */
    private static final String APPEND = """
            WITH moved AS (
              UPDATE hoist.sessions s SET step = g.to_step, total_log_likelihood = g.total, expires_millis = g.expires
              FROM unnest($1::int8[], $2::int8[], $3::int8[], $4::int8[], $5::float8[], $6::int8[], $7::bytea[],
                  $8::int8[], $9::bytea[], $10::int8[])
                AS g (key, epoch, from_step, to_step, total, expires, packed, snapshot_step, snapshot, unneeded)
              WHERE s.key = g.key AND s.epoch = g.epoch AND s.step = g.from_step
              RETURNING g.*),
            added AS (
              INSERT INTO hoist.ticks SELECT key, from_step + 1, to_step, packed FROM moved WHERE to_step > from_step),
            saved AS (
              UPDATE hoist.snapshots n SET step = m.snapshot_step, bytes = m.snapshot
              FROM (SELECT * FROM moved WHERE snapshot_step IS NOT NULL OFFSET 0) m WHERE n.key = m.key),
            trimmed AS (
              DELETE FROM hoist.ticks t USING (SELECT key, unneeded FROM moved WHERE unneeded > 0 OFFSET 0) m
              WHERE t.key = m.key AND t.last_step <= m.unneeded)
            SELECT array(SELECT key FROM moved)""";

    private final Database database;
    private final Pool pool;
    private final Metrics metrics;
    private final Queue<Waiting> queue = new ArrayDeque<>();
    private boolean committing;

    private record Waiting(Append append, Buffer packed, CompletableFuture<Boolean> held) {
        long bytes() {
            Snapshot snapshot = append.snapshot();
            return packed.length() + (snapshot == null ? 0L : snapshot.bytes().length);
        }
    }

    Appender(Database database, Metrics metrics) {
        this.database = database;
        this.pool = database.pool(1);
        this.metrics = metrics;
    }

    /** Completes, after the commit, with whether the append's condition held. */
    CompletableFuture<Boolean> submit(Append append) {
        Waiting waiting =
                new Waiting(append, Buffer.buffer(StoredTick.pack(append.ticks())), new CompletableFuture<>());
        synchronized (this) {
            queue.add(waiting);
            if (!committing) {
                database.execute(this::commit);
                committing = true;
            }
        }
        return waiting.held();
    }

    private void commit() {
        Collection<Waiting> group = nextGroup();
        if (group.isEmpty()) {
            return;
        }
        long start = System.nanoTime();
        Future.succeededFuture()
                .compose(begun -> database.write(pool, APPEND, columns(group)))
                .map(rows -> Set.of(rows.iterator().next().getArrayOfLongs(0)))
                .onComplete(outcome -> {
                    if (outcome.succeeded()) {
                        metrics.commit(System.nanoTime() - start);
                        group.forEach(each -> each.held()
                                .complete(
                                        outcome.result().contains(each.append().key())));
                    } else {
                        group.forEach(each -> each.held().completeExceptionally(outcome.cause()));
                    }
                    database.execute(this::commit);
                });
    }

    /**
     * Takes the next appends to commit, sorted by key so that two nodes lock rows in the same order. The group ends
     * before a second append for one session, because a statement can change a row only once.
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
            while (committing) {
                wait();
            }
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
    }
}
