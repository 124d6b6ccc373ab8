package dev.hoist.service.postgres;

import dev.hoist.service.errors.Code;
import dev.hoist.service.errors.Refusal;
import dev.hoist.service.store.Store;
import io.vertx.core.Future;
import io.vertx.sqlclient.Row;
import java.util.UUID;
import java.util.logging.Logger;

/** The tables of the PostgreSQL store, and the version of their format. docs/formats.md describes them. */
final class Tables {
    static final int VERSION = 1;

    private static final Logger LOG = Logger.getLogger(Tables.class.getName());

    /** The lock, whose number is "HOIS" in ASCII, lets nodes start side by side on an empty database. */
    private static final String CREATE = """
            SET LOCAL lock_timeout = 0;
            SELECT pg_advisory_xact_lock(1213155667);
            DO $$ BEGIN
              IF getdatabaseencoding() NOT IN ('UTF8', 'SQL_ASCII') THEN
                RAISE 'its encoding is %, and Hoist needs UTF8', getdatabaseencoding();
              END IF;
              IF NOT EXISTS (SELECT FROM pg_namespace WHERE nspname = 'hoist') THEN CREATE SCHEMA hoist; END IF;
              IF EXISTS (SELECT FROM pg_tables WHERE schemaname = 'hoist') THEN RETURN; END IF;
              CREATE TABLE hoist.format (version int NOT NULL, identity uuid NOT NULL, probed timestamptz);
              INSERT INTO hoist.format VALUES (1, gen_random_uuid());
              CREATE TABLE hoist.models (name text COLLATE "C" PRIMARY KEY, source bytea NOT NULL);
              CREATE TABLE hoist.sources (digest bytea PRIMARY KEY, source bytea NOT NULL);
              CREATE TABLE hoist.sessions (
                key bigint PRIMARY KEY, id text COLLATE "C" NOT NULL UNIQUE, epoch bigint NOT NULL,
                step bigint NOT NULL, total_log_likelihood float8 NOT NULL, expires_millis bigint,
                source bytea NOT NULL REFERENCES hoist.sources, settings text NOT NULL) WITH (fillfactor = 50);
              CREATE INDEX ON hoist.sessions (source);
              CREATE INDEX ON hoist.sessions (expires_millis) WHERE expires_millis IS NOT NULL;
              CREATE TABLE hoist.snapshots (key bigint PRIMARY KEY, step bigint NOT NULL, bytes bytea NOT NULL);
              CREATE TABLE hoist.ticks (
                key bigint, first_step bigint NOT NULL, last_step bigint, packed bytea NOT NULL,
                PRIMARY KEY (key, last_step));
              ALTER TABLE hoist.snapshots ALTER bytes SET STORAGE EXTERNAL;
              ALTER TABLE hoist.ticks ALTER packed SET STORAGE EXTERNAL;
              CREATE TABLE hoist.totals (stripe int PRIMARY KEY, sessions bigint NOT NULL);
              INSERT INTO hoist.totals SELECT generate_series(0, 63), 0;
            END $$""";

    private static final String READ = """
            SELECT version, identity,
              current_setting('fsync') = 'off' OR current_setting('synchronous_commit') = 'off' AS lax
            FROM hoist.format""";

    private Tables() {}

    /**
     * Creates the tables in a database that has none, and returns what tells this store from every other. It refuses,
     * untouched, one that this release cannot read.
     */
    static UUID prepare(TimedPool pool, PostgresUrl url) {
        Row format = Refusal.await(pool.run(CREATE, null)
                        .compose(created -> pool.run(READ, null))
                        .recover(error -> Future.failedFuture(explain(error, url)))
                        .toCompletionStage())
                .iterator()
                .next();
        int version = format.getInteger("version");
        if (version > VERSION) {
            throw Store.newerFormat(url, version, VERSION);
        }
        if (format.getBoolean("lax")) {
            LOG.warning("the database has fsync or synchronous_commit off, so its crash can lose answered ticks");
        }
        return format.getUUID("identity");
    }

    private static Refusal explain(Throwable error, PostgresUrl url) {
        String state = Database.stateOf(error);
        if (state.equals("42P01") || state.equals("42703")) {
            return new Refusal(
                    Code.STORE_FAILED, url + " has a schema 'hoist' that is not Hoist's; use another database");
        }
        boolean password =
                state.equals("28P01") || String.valueOf(error.getCause()).contains("password");
        return Database.failed(url + " cannot be opened" + (password ? " (check HOIST_STORE_PASSWORD)" : ""), error);
    }
}
