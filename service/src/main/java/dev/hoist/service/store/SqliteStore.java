package dev.hoist.service.store;

import dev.hoist.service.errors.Code;
import dev.hoist.service.errors.Refusal;
import dev.hoist.service.metrics.Metrics;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.channels.FileChannel;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.List;
import java.util.Optional;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** The embedded store: one SQLite database in a folder that this process alone may use. */
public final class SqliteStore implements Store {
    private static final String HEADS =
            "SELECT id, key, settings, epoch, step, total_log_likelihood, expires_millis FROM sessions ";

    private final FileChannel lock;
    private final Sql reader;
    private final GroupCommitter writer;

    private SqliteStore(FileChannel lock, Sql reader, GroupCommitter writer) {
        this.lock = lock;
        this.reader = reader;
        this.writer = writer;
    }

    /** A commit survives a killed process; with {@code fsync} it survives a power cut too. */
    public static SqliteStore open(Path folder, boolean fsync, Metrics metrics) {
        FileChannel lock = lock(folder);
        Path file = fileIn(folder);
        Sql sql = new Sql(file, fsync);
        try {
            Schema.prepare(sql, file);
        } catch (SQLException | Refusal e) {
            sql.close();
            release(lock);
            throw e instanceof Refusal refusal
                    ? refusal
                    : new Refusal(Code.STORE_FAILED, file + " cannot be opened: " + e.getMessage());
        }
        return new SqliteStore(lock, new Sql(file, fsync), new GroupCommitter(sql, metrics));
    }

    public static Path fileIn(Path folder) {
        return folder.resolve("hoist.db");
    }

    /** The system drops the lock when the process ends, however it ends. */
    private static FileChannel lock(Path folder) {
        try {
            Files.createDirectories(folder);
            FileChannel channel =
                    FileChannel.open(folder.resolve("lock"), StandardOpenOption.CREATE, StandardOpenOption.WRITE);
            if (channel.tryLock() != null) {
                return channel;
            }
            channel.close();
        } catch (IOException e) {
            String cause = e instanceof FileAlreadyExistsException
                    ? "it is a file"
                    : e instanceof AccessDeniedException ? "permission is denied" : e.getMessage();
            throw new Refusal(Code.STORE_FAILED, "the data folder " + folder + " cannot be used: " + cause);
        }
        throw new Refusal(
                Code.STORE_FAILED,
                "another Hoist server is using the data folder " + folder + "; stop it, or give another with --data");
    }

    private static void release(FileChannel lock) {
        try {
            lock.close();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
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
        write(sql -> sql.update("INSERT OR REPLACE INTO models VALUES (?, ?)", name, source) > 0);
    }

    @Override
    public boolean deleteModel(String name) {
        return write(sql -> sql.update("DELETE FROM models WHERE name = ?", name) > 0);
    }

    @Override
    public long sessionCount() {
        return read(sql -> sql.number("SELECT sessions FROM totals"));
    }

    @Override
    public Optional<SessionHead> head(String id) {
        return read(sql -> findHead(sql, id));
    }

    @Override
    public List<SessionHead> list(String afterId, int limit) {
        return read(sql -> sql.query(HEADS + "WHERE id > ? ORDER BY id LIMIT ?", SqliteStore::toHead, afterId, limit));
    }

    @Override
    public List<String> expired(long nowMillis, int limit) {
        return read(sql -> sql.query(
                "SELECT id FROM sessions WHERE expires_millis <= ? LIMIT ?",
                row -> row.getString(1),
                nowMillis,
                limit));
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
    public Optional<StoredSession> load(String id) {
        return read(sql -> {
            SessionHead head = findHead(sql, id).orElse(null);
            if (head == null) {
                return Optional.empty();
            }
            String source = sql.query(
                            "SELECT source FROM sources WHERE digest = (SELECT source FROM sessions WHERE key = ?)",
                            row -> row.getString(1),
                            head.key())
                    .get(0);
            Snapshot snapshot = sql.query(
                            "SELECT step, bytes FROM snapshots WHERE key = ?",
                            row -> new Snapshot(row.getLong(1), row.getBytes(2)),
                            head.key())
                    .get(0);
            return Optional.of(new StoredSession(
                    head, source, snapshot, ticksFrom(sql, head.key(), snapshot.step(), Integer.MAX_VALUE)));
        });
    }

    @Override
    public List<StoredTick> ticksAround(long key, long step) {
        List<StoredTick> run = read(sql -> ticksFrom(sql, key, step, 1));
        return run.isEmpty() || run.get(0).step() > step ? List.of() : run;
    }

    @Override
    public void put(StoredSession session, Optional<SessionHead> replaced) {
        SessionHead head = session.head();
        byte[] digest = Digest.of(session.source());
        Store.requireHeld(write(sql -> {
            if (replaced.isPresent()
                    ? !remove(sql, replaced.get())
                    : findHead(sql, head.id()).isPresent()) {
                return false;
            }
            sql.update("INSERT OR IGNORE INTO sources VALUES (?, ?)", digest, session.source());
            sql.update(
                    "INSERT INTO sessions VALUES (?, ?, ?, ?, ?, ?, ?, ?)",
                    head.key(),
                    head.id(),
                    head.epoch(),
                    head.step(),
                    head.totalLogLikelihood(),
                    SessionHead.expiryColumn(head.expiresMillis()),
                    digest,
                    head.settings());
            sql.update("UPDATE totals SET sessions = sessions + 1");
            putSnapshot(sql, head.key(), session.snapshot());
            addTicks(sql, head.key(), session.ticks());
            return true;
        }));
    }

    @Override
    public void delete(SessionHead head) {
        Store.requireHeld(write(sql -> remove(sql, head)));
    }

    @Override
    public CompletableFuture<?> append(Append append) {
        return writer.submit(sql -> {
                    if (!advance(sql, append)) {
                        return false;
                    }
                    addTicks(sql, append.key(), append.ticks());
                    Snapshot snapshot = append.snapshot();
                    if (snapshot != null) {
                        putSnapshot(sql, append.key(), snapshot);
                        sql.update(
                                "DELETE FROM ticks WHERE key = ? AND last_step <= ?",
                                append.key(),
                                append.lastUnneededStep());
                    }
                    return true;
                })
                .thenAccept(Store::requireHeld);
    }

    @Override
    public boolean healthy() {
        return writer.trouble() == null;
    }

    @Override
    public @Nullable String trouble() {
        return writer.trouble();
    }

    @Override
    public Optional<UUID> identity() {
        return Optional.empty();
    }

    @Override
    public void close() {
        synchronized (reader) {
            reader.close();
        }
        writer.close();
        release(lock);
    }

    private static boolean advance(Sql sql, Append append) throws SQLException {
        return sql.update(
                        "UPDATE sessions SET step = ?, total_log_likelihood = ?, expires_millis = ? WHERE key = ? AND epoch = ? AND step = ?",
                        append.toStep(),
                        append.totalLogLikelihood(),
                        SessionHead.expiryColumn(append.expiresMillis()),
                        append.key(),
                        append.epoch(),
                        append.fromStep())
                == 1;
    }

    private static boolean remove(Sql sql, SessionHead head) throws SQLException {
        List<byte[]> sources = sql.query(
                "DELETE FROM sessions WHERE key = ? AND step = ? RETURNING source",
                row -> row.getBytes(1),
                head.key(),
                head.step());
        if (sources.isEmpty()) {
            return false;
        }
        sql.update("DELETE FROM snapshots WHERE key = ?", head.key());
        sql.update("DELETE FROM ticks WHERE key = ?", head.key());
        sql.update(
                "DELETE FROM sources WHERE digest = ? AND NOT EXISTS (SELECT 1 FROM sessions WHERE source = ?)",
                sources.get(0),
                sources.get(0));
        sql.update("UPDATE totals SET sessions = sessions - 1");
        return true;
    }

    private static void putSnapshot(Sql sql, long key, Snapshot snapshot) throws SQLException {
        sql.update("INSERT OR REPLACE INTO snapshots VALUES (?, ?, ?)", key, snapshot.step(), snapshot.bytes());
    }

    private static void addTicks(Sql sql, long key, List<StoredTick> ticks) throws SQLException {
        if (!ticks.isEmpty()) {
            long first = ticks.get(0).step();
            sql.update(
                    "INSERT INTO ticks VALUES (?, ?, ?, ?)",
                    key,
                    first,
                    first + ticks.size() - 1,
                    StoredTick.pack(ticks));
        }
    }

    private static List<StoredTick> ticksFrom(Sql sql, long key, long step, int rows) throws SQLException {
        return sql
                .query(
                        "SELECT first_step, packed FROM ticks WHERE key = ? AND last_step >= ? ORDER BY last_step LIMIT ?",
                        row -> StoredTick.unpack(row.getLong(1), row.getBytes(2)),
                        key,
                        step,
                        rows)
                .stream()
                .flatMap(List::stream)
                .toList();
    }

    private static Optional<SessionHead> findHead(Sql sql, String id) throws SQLException {
        return sql.query(HEADS + "WHERE id = ?", SqliteStore::toHead, id).stream()
                .findFirst();
    }

    private static SessionHead toHead(ResultSet row) throws SQLException {
        long expires = row.getObject(7) == null ? SessionHead.NEVER : row.getLong(7);
        return new SessionHead(
                row.getString(1),
                row.getLong(2),
                row.getString(3),
                row.getLong(4),
                row.getLong(5),
                row.getDouble(6),
                expires);
    }

    private <T> T read(Sql.Work<T> work) {
        synchronized (reader) {
            try {
                return reader.transaction(work);
            } catch (SQLException e) {
                throw new Refusal(Code.STORE_FAILED, "the store could not be read: " + e.getMessage());
            }
        }
    }

    private boolean write(Sql.Work<Boolean> work) {
        return Refusal.await(writer.submit(work));
    }
}
