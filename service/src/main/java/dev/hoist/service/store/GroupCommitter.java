package dev.hoist.service.store;

import dev.hoist.service.errors.Code;
import dev.hoist.service.errors.Refusal;
import dev.hoist.service.metrics.Metrics;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
import java.util.logging.Logger;
import org.jspecify.annotations.Nullable;

/**
 * The one thread that writes. All writes that arrive during one commit go into the next. So a lone write is committed
 * at once, and under load many share the cost of a commit.
 */
final class GroupCommitter implements AutoCloseable {
    private static final Logger LOG = Logger.getLogger(GroupCommitter.class.getName());
    private static final int MAX_GROUP = 2_000;
    private static final long PROBE_INTERVAL_MILLIS = 500;

    /** A write that shows whether the disk takes any. */
    static final Sql.Work<Boolean> PROBE = sql -> sql.update("UPDATE totals SET probe = randomblob(65536)") > 0;

    private final Sql sql;
    private final DamageWatch watch;
    private final Metrics metrics;
    private final BlockingQueue<Write> queue = new LinkedBlockingQueue<>();
    private final Thread thread = new Thread(this::run, "hoist-store");
    private volatile @Nullable String trouble;
    private volatile boolean closed;

    private record Write(Sql.Work<Boolean> work, CompletableFuture<Boolean> committed) {}

    GroupCommitter(Sql sql, DamageWatch watch, Metrics metrics) {
        this.watch = watch;
        this.sql = sql;
        this.metrics = metrics;
        thread.setDaemon(true);
        thread.start();
    }

    /**
     * The work returns false, having changed nothing, if its condition does not hold. It may be rolled back and run
     * again. If it refuses or meets damage, it fails alone.
     */
    synchronized CompletableFuture<Boolean> submit(Sql.Work<Boolean> work) {
        if (closed) {
            return CompletableFuture.failedFuture(new Refusal(Code.UNAVAILABLE, "the server is stopping"));
        }
        Write write = new Write(work, new CompletableFuture<>());
        queue.add(write);
        return write.committed();
    }

    @Nullable
    String trouble() {
        return trouble;
    }

    private void run() {
        try (sql) {
            while (!closed || !queue.isEmpty()) {
                Write first = queue.poll(PROBE_INTERVAL_MILLIS, TimeUnit.MILLISECONDS);
                if (first != null) {
                    List<Write> group = new ArrayList<>(List.of(first));
                    queue.drainTo(group, MAX_GROUP);
                    commit(group);
                } else if (trouble != null) {
                    // A server that is not ready gets no ticks, so it must find out by itself that the disk is back.
                    commit(List.of(new Write(PROBE, new CompletableFuture<>())));
                }
            }
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
    }

    private void commit(List<Write> group) {
        for (int from = 0; from < group.size(); ) {
            from += commitSome(group.subList(from, group.size()));
        }
    }

    /** Returns how many of the writes, from the first on, have their outcome. */
    private int commitSome(List<Write> group) {
        if (watch.lost()) {
            return fail(group, new Refusal(Code.STORE_FAILED, Objects.requireNonNull(watch.damage())));
        }
        long start = System.nanoTime();
        List<Boolean> held = new ArrayList<>(group.size());
        try {
            sql.transaction(db -> {
                for (Write write : group) {
                    held.add(write.work().run(db));
                }
                return held;
            });
        } catch (SQLException | RuntimeException | OutOfMemoryError e) {
            Refusal refusal = e instanceof Refusal own
                    ? own
                    : new Refusal(Code.STORE_FAILED, "the store could not be written: " + e.getMessage());
            int culprit = held.size();
            if ((watch.note(e) || e instanceof Refusal) && culprit < group.size()) {
                commit(group.subList(0, culprit));
                return culprit + fail(group.subList(culprit, culprit + 1), refusal);
            }
            if (trouble == null) {
                LOG.severe(refusal.getMessage());
            }
            trouble = refusal.getMessage();
            return fail(group, refusal);
        }
        metrics.commit(System.nanoTime() - start);
        if (trouble != null) {
            LOG.info("the store takes writes again");
            trouble = null;
        }
        for (int i = 0; i < group.size(); i++) {
            group.get(i).committed().complete(held.get(i));
        }
        return group.size();
    }

    private static int fail(List<Write> writes, Refusal refusal) {
        writes.forEach(write -> write.committed().completeExceptionally(refusal));
        return writes.size();
    }

    @Override
    public void close() {
        synchronized (this) {
            closed = true;
            // An empty write wakes the thread.
            queue.add(new Write(db -> true, new CompletableFuture<>()));
        }
        try {
            thread.join();
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
    }
}
