package dev.hoist.service.store;

import dev.hoist.service.errors.Code;
import dev.hoist.service.errors.Refusal;
import java.io.IOException;
import java.sql.SQLException;
import java.util.List;
import java.util.OptionalLong;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicReference;
import java.util.logging.Logger;
import org.jspecify.annotations.Nullable;

/**
 * Commits the writes that store or drop a snapshot. A large one goes to its file first, on another thread than the one
 * that commits, and the file that it replaces is removed afterwards. Thread-safe.
 */
final class SnapshotWriter implements AutoCloseable {
    private static final Logger LOG = Logger.getLogger(SnapshotWriter.class.getName());
    private static final int FILES_AT_ONCE = 2;

    private final SnapshotFiles files;
    private final GroupCommitter committer;
    private final ExecutorService writers = threads(FILES_AT_ONCE, "hoist-snapshot-writer");
    private final ExecutorService remover = threads(1, "hoist-snapshot-remover");
    /** The files that were there at the start, of which a crash may have left some that no row names. */
    private final Queue<String> inherited;

    interface Change {
        /**
         * Returns false, having changed nothing, if its condition does not hold.
         *
         * @param row the snapshot as its row is to hold it
         */
        boolean apply(Sql sql, Snapshot row) throws SQLException;
    }

    /** It takes over the committer. */
    SnapshotWriter(SnapshotFiles files, List<String> inherited, GroupCommitter committer) {
        this.files = files;
        this.inherited = new ConcurrentLinkedQueue<>(inherited);
        this.committer = committer;
    }

    private static ExecutorService threads(int count, String name) {
        return Executors.newFixedThreadPool(count, task -> {
            Thread thread = new Thread(task, name);
            thread.setDaemon(true);
            return thread;
        });
    }

    /** Commits a change that gives the session of this key the snapshot, and drops that of the old key. */
    CompletableFuture<Boolean> store(long key, Snapshot snapshot, OptionalLong oldKey, Change change) {
        if (!snapshot.large()) {
            return drop(oldKey, sql -> change.apply(sql, snapshot));
        }
        try {
            return CompletableFuture.supplyAsync(() -> write(key, snapshot), writers)
                    .thenCompose(name -> commit(name, snapshot.step(), oldKey, change));
        } catch (RejectedExecutionException e) {
            return CompletableFuture.failedFuture(new Refusal(Code.UNAVAILABLE, "the server is stopping"));
        }
    }

    /** Commits work that drops the snapshot of this key. */
    CompletableFuture<Boolean> drop(OptionalLong key, Sql.Work<Boolean> work) {
        AtomicReference<@Nullable String> dropped = new AtomicReference<>();
        return committer
                .submit(sql -> {
                    dropped.set(key.isPresent() ? SessionRows.snapshotFile(sql, key.getAsLong()) : null);
                    return work.run(sql);
                })
                .thenApply(held -> {
                    String name = dropped.get();
                    if (held && name != null) {
                        remove(name);
                    }
                    return held;
                });
    }

    private String write(long key, Snapshot snapshot) {
        String trouble = committer.trouble();
        if (trouble != null) {
            throw new Refusal(Code.STORE_FAILED, trouble);
        }
        removeLeftovers();
        try {
            return files.write(key, snapshot.bytes());
        } catch (IOException e) {
            String message = "a snapshot of " + snapshot.bytes().length + " bytes could not be written: " + e;
            LOG.severe(message);
            throw new Refusal(Code.STORE_FAILED, message);
        }
    }

    private CompletableFuture<Boolean> commit(String name, long step, OptionalLong oldKey, Change change) {
        return drop(oldKey, sql -> {
                    boolean held = change.apply(sql, new Snapshot(step, SnapshotFiles.reference(name)));
                    if (held) {
                        Schema.allowSnapshotFiles(sql);
                    }
                    return held;
                })
                .whenComplete((held, error) -> {
                    if (error != null) {
                        // A commit that failed may yet be found in the log after a crash, until another is written.
                        var unused = committer.submit(GroupCommitter.PROBE).thenRun(() -> remove(name));
                    } else if (!held) {
                        remove(name);
                    }
                });
    }

    /** This waits for the first large snapshot, so that merely opening a folder removes nothing from it. */
    private void removeLeftovers() {
        for (String next = inherited.poll(); next != null; next = inherited.poll()) {
            String name = next;
            var unused = committer
                    .submit(sql -> name.equals(SessionRows.snapshotFile(sql, SnapshotFiles.keyOf(name))))
                    .thenAccept(named -> {
                        if (!named) {
                            remove(name);
                        }
                    });
        }
    }

    private void remove(String name) {
        try {
            remover.execute(() -> files.remove(name));
        } catch (RejectedExecutionException closing) {
            // It is a leftover for a later start.
        }
    }

    /** Commits what has been handed in. */
    @Override
    public void close() {
        finish(writers);
        committer.close();
        finish(remover);
    }

    private static void finish(ExecutorService threads) {
        threads.shutdown();
        try {
            threads.awaitTermination(Long.MAX_VALUE, TimeUnit.NANOSECONDS);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
    }
}
