package dev.hoist.service.store;

import java.nio.file.Path;
import java.sql.SQLException;
import java.util.List;
import org.sqlite.SQLiteErrorCode;

/** The tables of the SQLite store, and the version of their format. docs/formats.md describes them. */
final class Schema {
    /** The newest format. A folder stays at 1 until it holds a snapshot in a file, which is all that 2 adds. */
    static final int VERSION = 2;
    /** "HOIS" in ASCII. */
    static final int APPLICATION_ID = 0x484F4953;

    private static final String TABLES = """
            CREATE TABLE models (name TEXT PRIMARY KEY, source TEXT NOT NULL);
            CREATE TABLE sources (digest BLOB PRIMARY KEY, source TEXT NOT NULL);
            CREATE TABLE sessions (
              key INTEGER PRIMARY KEY, id TEXT NOT NULL UNIQUE, epoch INTEGER NOT NULL, step INTEGER NOT NULL,
              total_log_likelihood REAL NOT NULL, expires_millis INTEGER, source BLOB NOT NULL, settings TEXT NOT NULL);
            CREATE INDEX sessions_by_source ON sessions (source);
            CREATE INDEX sessions_by_expiry ON sessions (expires_millis) WHERE expires_millis IS NOT NULL;
            CREATE TABLE snapshots (key INTEGER PRIMARY KEY, step INTEGER NOT NULL, bytes BLOB NOT NULL);
            CREATE TABLE ticks (
              key INTEGER NOT NULL, first_step INTEGER NOT NULL, last_step INTEGER NOT NULL, packed BLOB NOT NULL,
              UNIQUE (key, last_step));
            CREATE TABLE totals (sessions INTEGER NOT NULL, probe BLOB);
            INSERT INTO totals VALUES (0, NULL)""";

    private static final List<String> COLUMNS = List.of(
            "name, source FROM models",
            "digest, source FROM sources",
            "key, id, epoch, step, total_log_likelihood, expires_millis, source, settings FROM sessions",
            "key, step, bytes FROM snapshots",
            "key, first_step, last_step, packed FROM ticks",
            "sessions, probe FROM totals");

    private Schema() {}

    /** Fills an empty database, and leaves all of it in the one file. */
    static void create(Sql sql) throws SQLException {
        sql.transaction(db -> {
            for (String statement : TABLES.split(";\n", -1)) {
                db.update(statement);
            }
            db.update("PRAGMA application_id = " + APPLICATION_ID);
            return db.update("PRAGMA user_version = 1");
        });
        useLog(sql);
    }

    /** Refuses a database that this release cannot read. */
    static void check(Sql sql, Path file) throws SQLException {
        if (sql.number("PRAGMA application_id") != APPLICATION_ID) {
            throw DatabaseFile.damaged(file, "is not a Hoist database");
        }
        long version = sql.number("PRAGMA user_version");
        if (version > VERSION) {
            throw Store.newerFormat(file, version, VERSION);
        }
        try {
            for (String columns : COLUMNS) {
                sql.query("SELECT " + columns + " LIMIT 0", row -> row.getObject(1));
            }
        } catch (SQLException e) {
            if (e.getErrorCode() == SQLiteErrorCode.SQLITE_ERROR.code) {
                throw DatabaseFile.damaged(file, "is damaged (" + e.getMessage() + ")");
            }
            throw e;
        }
        // A copy that was made with VACUUM INTO has forgotten its mode.
        useLog(sql);
    }

    /** Raises the version in the caller's transaction, so that no release that lacks the files opens the folder. */
    static void allowSnapshotFiles(Sql sql) throws SQLException {
        if (sql.number("PRAGMA user_version") < VERSION) {
            sql.update("PRAGMA user_version = " + VERSION);
        }
    }

    private static void useLog(Sql sql) throws SQLException {
        sql.query("PRAGMA journal_mode = WAL", row -> row.getString(1));
    }
}
