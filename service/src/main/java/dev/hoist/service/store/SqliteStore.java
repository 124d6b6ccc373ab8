package dev.hoist.service.store;

import dev.hoist.service.errors.Code;
import dev.hoist.service.errors.Refusal;
import dev.hoist.service.metrics.Metrics;
import java.io.IOException;
import java.nio.file.Path;
import java.sql.SQLException;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** The embedded store: an SQLite database, and files for large snapshots, in a folder that this process alone may use. */
public final class SqliteStore implements Store {
    private final DamageLog damaged = new DamageLog();

    private final FolderLock lock;
    private final SnapshotFiles files;
    private final DamageWatch watch;
    private final Sql reader;
    private final GroupCommitter writer;
    private final SnapshotWriter snapshots;

    private SqliteStore(FolderLock lock, Path file, boolean fsync, Metrics metrics) throws IOException, SQLException {
        this.lock = lock;
        this.files = new SnapshotFiles(file);
        List<String> names = files.names();
        DatabaseFile.prepare(file, !names.isEmpty());
        Sql sql = new Sql(file, fsync);
        try {
            Schema.check(sql, file);
            this.watch = new DamageWatch(file);
        } catch (IOException | SQLException | RuntimeException e) {
            sql.close();
            throw e;
        }
        this.reader = new Sql(file, fsync);
        this.writer = new GroupCommitter(sql, watch, metrics);
        this.snapshots = new SnapshotWriter(files, names, writer);
    }

    /** A commit survives a killed process; with {@code fsync} it survives a power cut too. */
    public static SqliteStore open(Path folder, boolean fsync, Metrics metrics) {
        FolderLock lock = FolderLock.take(folder);
        Path file = fileIn(folder);
        Refusal refusal;
        try {
            return new SqliteStore(lock, file, fsync, metrics);
        } catch (Refusal e) {
            refusal = e;
        } catch (IOException e) {
            refusal = FolderLock.unusable(folder, e);
        } catch (SQLException e) {
            refusal = Sql.isDamage(e)
                    ? DatabaseFile.damaged(file, "is damaged (" + e.getMessage() + ")")
                    : new Refusal(Code.STORE_FAILED, file + " cannot be opened: " + e.getMessage());
        }
        lock.close();
        throw refusal;
    }

    public static Path fileIn(Path folder) {
        return folder.resolve("hoist.db");
    }

    @Override
    public List<String> modelNames() {
        return read(sql -> sql.query("SELECT name FROM models ORDER BY name", row -> row.getString(1)));
    }

    @Override
    public Optional<String> modelSource(String name) {
        return read(sql -> sql.query("SELECT source FROM models WHERE name = ?", row -> row.getString(1), name))
                .stream()
                .findFirst();
    }

    @Override
    public void putModel(String name, String source) {
        Refusal.await(
                writer.submit(sql -> sql.update("INSERT OR REPLACE INTO models VALUES (?, ?)", name, source) > 0));
    }

    @Override
    public boolean deleteModel(String name) {
        return Refusal.await(writer.submit(sql -> sql.update("DELETE FROM models WHERE name = ?", name) > 0));
    }

    @Override
    public long sessionCount() {
        try {
            return read(
                    sql -> sql.number("SELECT coalesce(max(sessions), (SELECT count(*) FROM sessions)) FROM totals"));
        } catch (Refusal unreadable) {
            // A server needs the count to start, so a damaged page of totals would cost it every session.
            return read(sql -> sql.number("SELECT count(*) FROM sessions"));
        }
    }

    @Override
    public Optional<SessionHead> head(String id) {
        return read(sql -> naming(() -> id, "cannot be read", sql, db -> SessionRows.head(db, id)));
    }

    @Override
    public List<SessionHead> list(String afterId, int limit) {
        return read(sql -> SessionRows.heads(sql, afterId, limit));
    }

    @Override
    public List<String> expired(long nowMillis, int limit) {
        try {
            return read(sql -> sql.query(
                    "SELECT id FROM sessions WHERE expires_millis <= ? LIMIT ?",
                    row -> row.getString(1),
                    nowMillis,
                    limit));
        } catch (Refusal unreadable) {
            if (watch.damage() == null) {
                throw unreadable;
            }
            // The damage is logged already. Failing every second would fill the log, and keep idle sessions in memory.
            return List.of();
        }
    }

    @Override
    public List<SnapshotLag> snapshotLags(long fromKey, int limit) {
        return read(sql -> sql.query(
                "SELECT id, key, s.step - n.step FROM sessions s JOIN snapshots n USING (key) WHERE key >= ? ORDER BY key LIMIT ?",
                row -> new SnapshotLag(row.getString(1), row.getLong(2), row.getLong(3)),
                fromKey,
                limit));
    }

    @Override
    public Optional<String> source(String id) {
        return read(sql -> naming(() -> id, "cannot be read", sql, db -> {
            SessionHead head = SessionRows.head(db, id).orElse(null);
            return head == null ? Optional.empty() : Optional.of(SessionRows.source(db, head.key()));
        }));
    }

    @Override
    public Optional<StoredSession> load(String id) {
        byte[] unreadable = null;
        while (true) {
            StoredSession rows = loadRows(id).orElse(null);
            String name =
                    rows == null ? null : SnapshotFiles.nameIn(rows.snapshot().bytes());
            if (rows == null || name == null) {
                return Optional.ofNullable(rows);
            }
            try {
                Snapshot snapshot = new Snapshot(rows.snapshot().step(), files.read(name));
                return Optional.of(new StoredSession(rows.head(), rows.source(), snapshot, rows.ticks()));
            } catch (IOException e) {
                // A commit may have replaced the file since the row was read.
                if (Arrays.equals(unreadable, rows.snapshot().bytes())) {
                    throw damaged.report(id, "cannot be loaded: its snapshot cannot be read: " + e.getMessage());
                }
                unreadable = rows.snapshot().bytes();
            }
        }
    }

    private Optional<StoredSession> loadRows(String id) {
        return read(sql -> naming(() -> id, "cannot be loaded", sql, db -> {
            SessionHead head = SessionRows.head(db, id).orElse(null);
            if (head == null) {
                return Optional.empty();
            }
            Snapshot snapshot = SessionRows.snapshot(db, head.key());
            List<StoredTick> ticks = SessionRows.ticksFrom(db, head.key(), snapshot.step(), Integer.MAX_VALUE);
            return Optional.of(new StoredSession(head, SessionRows.source(db, head.key()), snapshot, ticks));
        }));
    }

    @Override
    public List<StoredTick> ticksAround(long key, long step) {
        List<StoredTick> run = read(sql -> naming(
                () -> SessionRows.idOrKey(sql, key),
                "cannot repeat an answer",
                sql,
                db -> SessionRows.ticksFrom(db, key, step, 1)));
        return run.isEmpty() || run.get(0).step() > step ? List.of() : run;
    }

    @Override
    public void put(StoredSession session, Optional<SessionHead> replaced) {
        SessionHead head = session.head();
        byte[] digest = Digest.of(session.source());
        removing(
                replaced,
                parts -> snapshots.store(head.key(), session.snapshot(), parts, (sql, row) -> {
                    boolean free = replaced.isPresent()
                            ? SessionRows.remove(sql, replaced.get(), parts.isPresent())
                            : SessionRows.head(sql, head.id()).isEmpty();
                    if (free) {
                        SessionRows.insert(sql, session, digest, row);
                    }
                    return free;
                }));
    }

    @Override
    public void delete(SessionHead head) {
        removing(
                Optional.of(head),
                parts -> snapshots.drop(parts, sql -> SessionRows.remove(sql, head, parts.isPresent())));
    }

    /**
     * Runs a write that removes the old session, if there is one. The write is given the key whose snapshot and ticks
     * go too. Those on a damaged page cannot be deleted, so it then runs again without, and they stay behind unused.
     */
    private void removing(Optional<SessionHead> old, Function<OptionalLong, CompletableFuture<Boolean>> write) {
        boolean held;
        try {
            held = Refusal.await(
                    write.apply(old.stream().mapToLong(SessionHead::key).findFirst()));
        } catch (Refusal failed) {
            if (old.isEmpty() || watch.damage() == null || !healthy()) {
                throw failed;
            }
            held = Refusal.await(write.apply(OptionalLong.empty()));
        }
        Store.requireHeld(held);
    }

    @Override
    public CompletableFuture<?> append(Append append) {
        Snapshot snapshot = append.snapshot();
        CompletableFuture<Boolean> held = snapshot == null
                ? writer.submit(sql -> append(sql, append, null))
                : snapshots.store(
                        append.key(), snapshot, OptionalLong.of(append.key()), (sql, row) -> append(sql, append, row));
        return held.thenAccept(Store::requireHeld);
    }

    private boolean append(Sql sql, Append append, @Nullable Snapshot row) throws SQLException {
        return naming(
                () -> SessionRows.idOrKey(sql, append.key()),
                "cannot be written",
                sql,
                db -> SessionRows.append(db, append, row));
    }

    @Override
    public boolean healthy() {
        return writer.trouble() == null && !watch.lost();
    }

    @Override
    public @Nullable String trouble() {
        String damage = watch.damage();
        return damage != null ? damage : writer.trouble();
    }

    @Override
    public Optional<UUID> identity() {
        return Optional.empty();
    }

    @Override
    public void close() {
        watch.close();
        synchronized (reader) {
            reader.close();
        }
        snapshots.close();
        lock.close();
    }

    /** Runs work on one session's rows. If it meets damage, it logs that and refuses, in the session's name. */
    private <T> T naming(Supplier<String> id, String failure, Sql sql, Sql.Work<T> work) throws SQLException {
        try {
            return work.run(sql);
        } catch (DamagedRowException e) {
            throw damaged.report(id.get(), failure + ": " + e.getMessage());
        } catch (SQLException e) {
            if (watch.note(e) || Sql.isConflict(e)) {
                throw damaged.report(id.get(), failure + ": the store is damaged there: " + e.getMessage());
            }
            throw e;
        }
    }

    private <T> T read(Sql.Work<T> work) {
        synchronized (reader) {
            try {
                return reader.transaction(work);
            } catch (SQLException e) {
                watch.note(e);
                throw new Refusal(Code.STORE_FAILED, "the store could not be read: " + e.getMessage());
            }
        }
    }
}
