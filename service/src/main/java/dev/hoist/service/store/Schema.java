package dev.hoist.service.store;

import dev.hoist.service.errors.Code;
import dev.hoist.service.errors.Refusal;
import java.nio.file.Path;
import java.sql.SQLException;

/** The tables of the SQLite store, and the version of their format. docs/formats.md describes them. */
final class Schema {
    static final int VERSION = 1;
    /** "HOIS" in ASCII. */
    private static final int APPLICATION_ID = 0x484F4953;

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

    private Schema() {}

    /** Creates the tables in an empty database. It refuses, untouched, one that this release cannot read. */
    static void prepare(Sql sql, Path file) throws SQLException {
        long version = sql.number("PRAGMA user_version");
        boolean empty = sql.number("SELECT count(*) FROM sqlite_schema") == 0;
        if (!empty && sql.number("PRAGMA application_id") != APPLICATION_ID) {
            throw new Refusal(Code.STORE_FAILED, file + " is not a Hoist database; give another folder with --data");
        }
        if (version > VERSION) {
            throw Store.newerFormat(file, version, VERSION);
        }
        sql.query("PRAGMA journal_mode = WAL", row -> row.getString(1));
        if (empty) {
            sql.transaction(db -> {
                for (String statement : TABLES.split(";\n", -1)) {
                    db.update(statement);
                }
                db.update("PRAGMA application_id = " + APPLICATION_ID);
                return db.update("PRAGMA user_version = " + VERSION);
            });
        }
    }
}
