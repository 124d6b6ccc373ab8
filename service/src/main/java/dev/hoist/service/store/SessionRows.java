package dev.hoist.service.store;

import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** The statements that read and write a session's rows in SQLite. Each is part of its caller's transaction. */
final class SessionRows {
    private static final String HEADS =
            "SELECT id, key, settings, epoch, step, total_log_likelihood, expires_millis FROM sessions ";

    private SessionRows() {}

    static Optional<SessionHead> head(Sql sql, String id) throws SQLException {
        return sql.query(HEADS + "WHERE id = ?", SessionRows::toHead, id).stream()
                .findFirst();
    }

    static List<SessionHead> heads(Sql sql, String afterId, int limit) throws SQLException {
        return sql.query(HEADS + "WHERE id > ? ORDER BY id LIMIT ?", SessionRows::toHead, afterId, limit);
    }

    /** For a message about damage, which may have taken the id too. */
    static String idOrKey(Sql sql, long key) {
        try {
            return sql.query("SELECT id FROM sessions WHERE key = ?", row -> row.getString(1), key).stream()
                    .findFirst()
                    .orElse("key " + key);
        } catch (SQLException e) {
            return "key " + key;
        }
    }

    static String source(Sql sql, long key) throws SQLException {
        return sql
                .query(
                        "SELECT source, digest FROM sources WHERE digest = (SELECT source FROM sessions WHERE key = ?)",
                        row -> Digest.checkedSource(Objects.requireNonNullElse(row.getString(1), ""), bytes(row, 2)),
                        key)
                .stream()
                .findFirst()
                .orElseThrow(() -> new DamagedRowException("its model's source is missing"));
    }

    /** As its row holds it, which for a large one is the name of its file. */
    static Snapshot snapshot(Sql sql, long key) throws SQLException {
        return sql
                .query(
                        "SELECT step, bytes FROM snapshots WHERE key = ?",
                        row -> new Snapshot(row.getLong(1), bytes(row, 2)),
                        key)
                .stream()
                .findFirst()
                .orElseThrow(() -> new DamagedRowException("its snapshot is missing"));
    }

    static @Nullable String snapshotFile(Sql sql, long key) throws SQLException {
        List<byte[]> rows = sql.query(
                "SELECT bytes FROM snapshots WHERE key = ? AND length(bytes) = ?",
                row -> bytes(row, 1),
                key,
                SnapshotFiles.REFERENCE_BYTES);
        return rows.isEmpty() ? null : SnapshotFiles.nameIn(rows.get(0));
    }

    static List<StoredTick> ticksFrom(Sql sql, long key, long step, int rows) throws SQLException {
        return sql
                .query(
                        "SELECT first_step, last_step, packed FROM ticks WHERE key = ? AND last_step >= ? ORDER BY last_step LIMIT ?",
                        row -> StoredTick.unpack(row.getLong(1), row.getLong(2), bytes(row, 3)),
                        key,
                        step,
                        rows)
                .stream()
                .flatMap(List::stream)
                .toList();
    }

    static void insert(Sql sql, StoredSession session, byte[] digest, Snapshot row) throws SQLException {
        SessionHead head = session.head();
        // A damaged copy of the source must not pass to a new session.
        sql.update(
                "INSERT INTO sources VALUES (?, ?) ON CONFLICT DO UPDATE SET source = excluded.source WHERE source IS NOT excluded.source",
                digest,
                session.source());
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
        putSnapshot(sql, head.key(), row);
        addTicks(sql, head.key(), session.ticks());
    }

    /** Returns whether the append's condition held. */
    static boolean append(Sql sql, Append append, @Nullable Snapshot row) throws SQLException {
        int moved = sql.update(
                "UPDATE sessions SET step = ?, total_log_likelihood = ?, expires_millis = ? WHERE key = ? AND epoch = ? AND step = ?",
                append.toStep(),
                append.totalLogLikelihood(),
                SessionHead.expiryColumn(append.expiresMillis()),
                append.key(),
                append.epoch(),
                append.fromStep());
        if (moved == 0) {
            return false;
        }
        addTicks(sql, append.key(), append.ticks());
        if (row != null) {
            putSnapshot(sql, append.key(), row);
            sql.update("DELETE FROM ticks WHERE key = ? AND last_step <= ?", append.key(), append.lastUnneededStep());
        }
        return true;
    }

    /** Returns whether the session was at this key and step. */
    static boolean remove(Sql sql, SessionHead head, boolean withSnapshotAndTicks) throws SQLException {
        List<byte[]> sources = sql.query(
                "DELETE FROM sessions WHERE key = ? AND step = ? RETURNING source",
                row -> bytes(row, 1),
                head.key(),
                head.step());
        if (sources.isEmpty()) {
            return false;
        }
        sql.update(
                "DELETE FROM sources WHERE digest = ? AND NOT EXISTS (SELECT 1 FROM sessions WHERE source = ?)",
                sources.get(0),
                sources.get(0));
        sql.update("UPDATE totals SET sessions = sessions - 1");
        if (withSnapshotAndTicks) {
            sql.update("DELETE FROM snapshots WHERE key = ?", head.key());
            sql.update("DELETE FROM ticks WHERE key = ?", head.key());
        }
        return true;
    }

    private static void putSnapshot(Sql sql, long key, Snapshot row) throws SQLException {
        sql.update("INSERT OR REPLACE INTO snapshots VALUES (?, ?, ?)", key, row.step(), row.bytes());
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

    private static byte[] bytes(ResultSet row, int column) throws SQLException {
        return Objects.requireNonNullElse(row.getBytes(column), new byte[0]);
    }

    private static SessionHead toHead(ResultSet row) throws SQLException {
        long expires = row.getObject(7) == null ? SessionHead.NEVER : row.getLong(7);
        return new SessionHead(
                Objects.requireNonNullElse(row.getString(1), ""),
                row.getLong(2),
                Objects.requireNonNullElse(row.getString(3), ""),
                row.getLong(4),
                row.getLong(5),
                row.getDouble(6),
                expires);
    }
}
