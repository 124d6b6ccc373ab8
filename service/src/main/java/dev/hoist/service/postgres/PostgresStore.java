package dev.hoist.service.postgres;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.hoist.service.errors.Code;
import dev.hoist.service.errors.Refusal;
import dev.hoist.service.metrics.Metrics;
import dev.hoist.service.store.Append;
import dev.hoist.service.store.DamageLog;
import dev.hoist.service.store.DamagedRowException;
import dev.hoist.service.store.Digest;
import dev.hoist.service.store.SessionHead;
import dev.hoist.service.store.Snapshot;
import dev.hoist.service.store.SnapshotLag;
import dev.hoist.service.store.Store;
import dev.hoist.service.store.StoredSession;
import dev.hoist.service.store.StoredTick;
import io.vertx.core.Future;
import io.vertx.core.buffer.Buffer;
import io.vertx.sqlclient.Row;
import io.vertx.sqlclient.Tuple;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A store in the schema {@code hoist} of a PostgreSQL database, which any number of processes may use at once. */
public final class PostgresStore implements Store {
    /** How many commits run side by side. Each appender has a connection, and so a PostgreSQL process, of its own. */
    private static final int APPENDERS =
            Math.max(1, Math.min(4, Runtime.getRuntime().availableProcessors() / 2));

    private static final int OTHER_CONNECTIONS = 4;
    /** For large snapshots, which would hold up whatever shared a connection with them. */
    private static final int BULK_CONNECTIONS = 2;

    private static final String HEAD =
            "s.id, s.key, s.settings, s.epoch, s.step, s.total_log_likelihood, s.expires_millis";

    /** It leaves out a snapshot of more than $2 bytes. A part that is missing must not hide the session. */
    private static final String LOAD = "SELECT " + HEAD + """
            , c.source, c.digest, n.step AS snapshot_step, t.first_steps, t.last_steps, t.packed,
              CASE WHEN octet_length(n.bytes) <= $2 THEN n.bytes END AS bytes
            FROM hoist.sessions s LEFT JOIN hoist.sources c ON c.digest = s.source LEFT JOIN hoist.snapshots n USING (key),
              LATERAL (SELECT array_agg(first_step ORDER BY last_step) AS first_steps,
                  array_agg(last_step ORDER BY last_step) AS last_steps, array_agg(packed ORDER BY last_step) AS packed
                FROM hoist.ticks WHERE key = s.key AND last_step >= n.step) t
            WHERE s.id = $1""";

    private static final String SOURCE =
            "SELECT c.source, c.digest FROM hoist.sessions s LEFT JOIN hoist.sources c ON c.digest = s.source WHERE s.id = $1";

    private static final String LAGS = """
            SELECT s.id, s.key, s.step - n.step FROM hoist.sessions s JOIN hoist.snapshots n USING (key)
            WHERE s.key >= $1 ORDER BY s.key LIMIT $2""";

    /**
     * Inserts the source, snapshot and ticks for the new row of sessions that the statement calls "head". A damaged
     * copy of the source must not pass to it.
     */
    private static final String WITH_ITS_PARTS = """
            source AS (INSERT INTO hoist.sources SELECT $7, $9 FROM head ON CONFLICT DO NOTHING),
            mended AS (UPDATE hoist.sources c SET source = $9 FROM head WHERE digest = $7 AND c.source <> $9),
            snapshot AS (INSERT INTO hoist.snapshots SELECT key, $10, $11 FROM head),
            ticks AS (INSERT INTO hoist.ticks SELECT key, $12, $4, $13 FROM head WHERE $12::int8 <= $4)
            SELECT FROM head""";

    /**
     * Adds to the count of sessions, if "head" has a row. Only the sum of the stripes counts, so any will do that no other
     * transaction has locked. It is chosen in a query of its own: inside the update's condition, the update now and then
     * finds no row, when another has just changed that stripe.
     */
    private static final String COUNT = """
            free AS MATERIALIZED (
              SELECT coalesce((SELECT stripe FROM hoist.totals LIMIT 1 FOR NO KEY UPDATE SKIP LOCKED), 0) AS stripe FROM head),
            counted AS (UPDATE hoist.totals t SET sessions = sessions + %s FROM free WHERE t.stripe = free.stripe)""";

    private static final String CREATE = """
            WITH head AS (
              INSERT INTO hoist.sessions VALUES ($1, $2, $3, $4, $5, $6, $7, $8) ON CONFLICT DO NOTHING RETURNING key),
            %s,
            """.formatted(COUNT.formatted("1")) + WITH_ITS_PARTS;

    private static final String REPLACE = """
            WITH head AS (
              UPDATE hoist.sessions SET (key, id, epoch, step, total_log_likelihood, expires_millis, source, settings)
                = ($1, $2, $3, $4, $5, $6, $7, $8) WHERE key = $14 AND step = $15 RETURNING key),
            old_snapshot AS (DELETE FROM hoist.snapshots n USING head WHERE n.key = $14),
            old_ticks AS (DELETE FROM hoist.ticks t USING head WHERE t.key = $14),
            """ + WITH_ITS_PARTS;

    private static final String DELETE = """
            WITH head AS (DELETE FROM hoist.sessions WHERE key = $1 AND step = $2 RETURNING key),
            snapshot AS (DELETE FROM hoist.snapshots n USING head WHERE n.key = $1),
            ticks AS (DELETE FROM hoist.ticks t USING head WHERE t.key = $1),
            %s
            SELECT FROM head""".formatted(COUNT.formatted("-1"));

    private static final String DROP_SOURCE = """
            DELETE FROM hoist.sources WHERE digest = (SELECT digest FROM hoist.sources
              WHERE digest = $1 AND NOT EXISTS (SELECT FROM hoist.sessions WHERE source = $1) FOR UPDATE SKIP LOCKED)""";

    private final DamageLog damaged = new DamageLog();
    private final Database database;
    private final TimedPool pool;
    private final TimedPool bulkPool;
    private final UUID identity;
    private final List<Appender> appenders;
    private final Appender bulkAppender;

    private PostgresStore(Database database, PostgresUrl url, Metrics metrics) {
        this.database = database;
        this.pool = database.pool(OTHER_CONNECTIONS);
        this.bulkPool = database.bulkPool(BULK_CONNECTIONS);
        this.identity = Tables.prepare(pool, url);
        this.appenders = Stream.generate(() -> new Appender(database, database.pool(1), metrics))
                .limit(APPENDERS)
                .toList();
        this.bulkAppender = new Appender(database, bulkPool, metrics);
        database.watch();
    }

    public static PostgresStore open(PostgresUrl url, Metrics metrics) {
        Database database = new Database(url);
        try {
            return new PostgresStore(database, url, metrics);
        } catch (RuntimeException e) {
            database.close();
            throw e;
        }
    }

    @Override
    public List<String> modelNames() {
        return read("SELECT name FROM hoist.models ORDER BY name")
                .map(row -> row.getString(0))
                .toList();
    }

    @Override
    public Optional<String> modelSource(String name) {
        return read("SELECT source FROM hoist.models WHERE name = $1", sought(name))
                .map(row -> row.getBuffer(0).toString(UTF_8))
                .findFirst();
    }

    @Override
    public void putModel(String name, String source) {
        write(
                pool,
                "INSERT INTO hoist.models VALUES ($1, $2) ON CONFLICT (name) DO UPDATE SET source = $2",
                Tuple.of(name, Buffer.buffer(source)));
    }

    @Override
    public boolean deleteModel(String name) {
        return write(pool, "DELETE FROM hoist.models WHERE name = $1", Tuple.of(sought(name)));
    }

    @Override
    public long sessionCount() {
        return read("SELECT sum(sessions)::int8 FROM hoist.totals")
                .mapToLong(row -> row.getLong(0))
                .sum();
    }

    @Override
    public Optional<SessionHead> head(String id) {
        return read("SELECT " + HEAD + " FROM hoist.sessions s WHERE id = $1", sought(id))
                .map(PostgresStore::toHead)
                .findFirst();
    }

    @Override
    public List<SessionHead> list(String afterId, int limit) {
        return read(
                        "SELECT " + HEAD + " FROM hoist.sessions s WHERE id > $1 ORDER BY id LIMIT $2",
                        sought(afterId),
                        (long) limit)
                .map(PostgresStore::toHead)
                .toList();
    }

    @Override
    public List<String> expired(long nowMillis, int limit) {
        return read("SELECT id FROM hoist.sessions WHERE expires_millis <= $1 LIMIT $2", nowMillis, (long) limit)
                .map(row -> row.getString(0))
                .toList();
    }

    @Override
    public List<SnapshotLag> snapshotLags(long fromKey, int limit) {
        return read(LAGS, fromKey, (long) limit)
                .map(row -> new SnapshotLag(row.getString(0), row.getLong(1), row.getLong(2)))
                .toList();
    }

    @Override
    public Optional<String> source(String id) {
        return naming(
                id,
                "cannot be read",
                () -> rows(pool, SOURCE, sought(id)).findFirst().map(PostgresStore::toSource));
    }

    @Override
    public Optional<StoredSession> load(String id) {
        return naming(
                id,
                "cannot be loaded",
                () -> rows(pool, LOAD, sought(id), Snapshot.LARGE_BYTES)
                        .findFirst()
                        .flatMap(row -> row.getLong("snapshot_step") == null || row.getBuffer("bytes") != null
                                ? Optional.of(row)
                                : rows(bulkPool, LOAD, sought(id), Integer.MAX_VALUE)
                                        .findFirst())
                        .map(PostgresStore::toSession));
    }

    @Override
    public List<StoredTick> ticksAround(long key, long step) {
        try {
            return rows(
                            pool,
                            "SELECT first_step, last_step, packed FROM hoist.ticks WHERE key = $1 AND last_step >= $2 ORDER BY last_step LIMIT 1",
                            key,
                            step)
                    .filter(row -> row.getLong(0) <= step)
                    .flatMap(row ->
                            StoredTick.unpack(
                                    row.getLong(0),
                                    row.getLong(1),
                                    row.getBuffer(2).getBytes())
                                    .stream())
                    .toList();
        } catch (DamagedRowException e) {
            throw damaged.report(await(idOrKey(key)), "cannot repeat an answer: " + e.getMessage());
        }
    }

    @Override
    public void put(StoredSession session, Optional<SessionHead> replaced) {
        SessionHead head = session.head();
        Tuple arguments = Tuple.tuple()
                .addLong(head.key())
                .addString(head.id())
                .addLong(head.epoch())
                .addLong(head.step())
                .addDouble(head.totalLogLikelihood())
                .addLong(SessionHead.expiryColumn(head.expiresMillis()))
                .addBuffer(Buffer.buffer(Digest.of(session.source())))
                .addString(head.settings())
                .addBuffer(Buffer.buffer(session.source()))
                .addLong(session.snapshot().step())
                .addBuffer(Buffer.buffer(session.snapshot().bytes()))
                .addLong(head.step() + 1 - session.ticks().size())
                .addBuffer(Buffer.buffer(StoredTick.pack(session.ticks())));
        TimedPool fitting = session.snapshot().large() ? bulkPool : pool;
        if (replaced.isEmpty()) {
            Store.requireHeld(write(fitting, CREATE, arguments));
        } else {
            SessionHead old = replaced.get();
            remove(old, fitting, REPLACE, arguments.addLong(old.key()).addLong(old.step()));
        }
    }

    @Override
    public void delete(SessionHead head) {
        remove(head, pool, DELETE, Tuple.of(head.key(), head.step()));
    }

    /** Runs a statement that deletes or replaces a session, and then drops its source if no other session uses it. */
    private void remove(SessionHead head, TimedPool fitting, String statement, Tuple arguments) {
        Optional<Buffer> digest = read("SELECT source FROM hoist.sessions WHERE key = $1", head.key())
                .map(row -> row.getBuffer(0))
                .findFirst();
        Store.requireHeld(digest.isPresent() && write(fitting, statement, arguments));
        // The session is gone whatever comes of this, and a source that stays behind does no harm.
        Refusal.await(database.write(pool, DROP_SOURCE, Tuple.of(digest.orElseThrow()))
                .otherwiseEmpty()
                .toCompletionStage());
    }

    @Override
    public CompletableFuture<?> append(Append append) {
        Snapshot snapshot = append.snapshot();
        Appender appender = snapshot != null && snapshot.large()
                ? bulkAppender
                : appenders.get(Math.floorMod(append.key(), APPENDERS));
        return appender.submit(append)
                .exceptionallyCompose(error -> error instanceof DamagedRowException
                        ? idOrKey(append.key())
                                .<Boolean>compose(id -> Future.failedFuture(
                                        damaged.report(id, "cannot be written: " + error.getMessage())))
                                .toCompletionStage()
                        : CompletableFuture.failedFuture(error))
                .thenAccept(Store::requireHeld);
    }

    @Override
    public boolean healthy() {
        return database.healthy();
    }

    @Override
    public @Nullable String trouble() {
        return database.trouble();
    }

    @Override
    public Optional<UUID> identity() {
        return Optional.of(identity);
    }

    @Override
    public void close() {
        appenders.forEach(Appender::drain);
        bulkAppender.drain();
        database.close();
    }

    /**
     * PostgreSQL's text cannot hold a NUL, so a name is looked up with U+0001 in its place. No stored name has either
     * character, and both sort before all that a name can have.
     */
    private static String sought(String name) {
        return name.replace('\0', '\1');
    }

    private static SessionHead toHead(Row row) {
        return new SessionHead(
                row.getString(0),
                row.getLong(1),
                row.getString(2),
                row.getLong(3),
                row.getLong(4),
                row.getDouble(5),
                Objects.requireNonNullElse(row.getLong(6), SessionHead.NEVER));
    }

    private static String toSource(Row row) {
        if (row.getBuffer("source") == null) {
            throw new DamagedRowException("its model's source is missing");
        }
        return Digest.checkedSource(
                row.getBuffer("source").toString(UTF_8), row.getBuffer("digest").getBytes());
    }

    private static StoredSession toSession(Row row) {
        if (row.getBuffer("bytes") == null) {
            throw new DamagedRowException("its snapshot is missing");
        }
        Long[] firstSteps = row.getArrayOfLongs("first_steps");
        Long[] lastSteps = row.getArrayOfLongs("last_steps");
        Buffer[] packed = row.getArrayOfBuffers("packed");
        List<StoredTick> ticks = new ArrayList<>();
        for (int i = 0; packed != null && i < packed.length; i++) {
            ticks.addAll(StoredTick.unpack(firstSteps[i], lastSteps[i], packed[i].getBytes()));
        }
        Snapshot snapshot = new Snapshot(
                row.getLong("snapshot_step"), row.getBuffer("bytes").getBytes());
        return new StoredSession(toHead(row), toSource(row), snapshot, ticks);
    }

    /** For a message about damage, which may have taken the id too. */
    private Future<String> idOrKey(long key) {
        return database.read(pool, "SELECT id FROM hoist.sessions WHERE key = $1", Tuple.of(key))
                .map(rows -> rows.iterator().next().getString(0))
                .otherwise("key " + key);
    }

    /** Reads one session's rows. If it meets damage, it logs that and refuses, in the session's name. */
    private <T> T naming(String id, String failure, Supplier<T> reading) {
        try {
            return reading.get();
        } catch (DamagedRowException e) {
            throw damaged.report(id, failure + ": " + e.getMessage());
        }
    }

    /** Unlike {@link #read}, it leaves a {@link DamagedRowException} to its caller. */
    private Stream<Row> rows(TimedPool from, String statement, Object... arguments) {
        return await(database.read(from, statement, Tuple.from(arguments))).stream();
    }

    private Stream<Row> read(String statement, Object... arguments) {
        try {
            return rows(pool, statement, arguments);
        } catch (DamagedRowException e) {
            throw new Refusal(Code.STORE_FAILED, "the store could not be read: " + e.getMessage());
        }
    }

    /** Returns whether any row was changed. */
    private boolean write(TimedPool to, String statement, Tuple arguments) {
        try {
            return await(database.write(to, statement, arguments)).rowCount() > 0;
        } catch (DamagedRowException e) {
            throw new Refusal(Code.STORE_FAILED, "the store could not be written: " + e.getMessage());
        }
    }

    private static <T> T await(Future<T> work) {
        try {
            return Refusal.await(work.toCompletionStage());
        } catch (CompletionException e) {
            throw e.getCause() instanceof DamagedRowException damage ? damage : e;
        }
    }
}
