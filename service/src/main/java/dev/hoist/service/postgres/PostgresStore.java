package dev.hoist.service.postgres;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.hoist.service.errors.Refusal;
import dev.hoist.service.metrics.Metrics;
import dev.hoist.service.store.Append;
import dev.hoist.service.store.Digest;
import dev.hoist.service.store.SessionHead;
import dev.hoist.service.store.Snapshot;
import dev.hoist.service.store.SnapshotLag;
import dev.hoist.service.store.Store;
import dev.hoist.service.store.StoredSession;
import dev.hoist.service.store.StoredTick;
import io.vertx.core.buffer.Buffer;
import io.vertx.sqlclient.Pool;
import io.vertx.sqlclient.Row;
import io.vertx.sqlclient.Tuple;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A store in the schema {@code hoist} of a PostgreSQL database, which any number of processes may use at once. */
public final class PostgresStore implements Store {
    /** How many commits run side by side. Each appender has a connection, and so a PostgreSQL process, of its own. */
    private static final int APPENDERS =
            Math.max(1, Math.min(4, Runtime.getRuntime().availableProcessors() / 2));

    private static final int OTHER_CONNECTIONS = 4;

    private static final String HEAD =
            "s.id, s.key, s.settings, s.epoch, s.step, s.total_log_likelihood, s.expires_millis";

    private static final String LOAD = "SELECT " + HEAD + """
            , c.source, n.step AS snapshot_step, n.bytes, t.first_steps, t.packed
            FROM hoist.sessions s JOIN hoist.sources c ON c.digest = s.source JOIN hoist.snapshots n USING (key),
              LATERAL (SELECT array_agg(first_step ORDER BY last_step) AS first_steps,
                  array_agg(packed ORDER BY last_step) AS packed
                FROM hoist.ticks WHERE key = s.key AND last_step >= n.step) t
            WHERE s.id = $1""";

    private static final String LAGS = """
            SELECT s.id, s.key, s.step - n.step FROM hoist.sessions s JOIN hoist.snapshots n USING (key)
            WHERE s.key >= $1 ORDER BY s.key LIMIT $2""";

    /** Inserts the source, snapshot and ticks for the new row of sessions that the statement calls "head". */
    private static final String WITH_ITS_PARTS = """
            source AS (INSERT INTO hoist.sources SELECT $7, $9 FROM head ON CONFLICT DO NOTHING),
            snapshot AS (INSERT INTO hoist.snapshots SELECT key, $10, $11 FROM head),
            ticks AS (INSERT INTO hoist.ticks SELECT key, $12, $4, $13 FROM head WHERE $12::int8 <= $4)
            SELECT FROM head""";

    private static final String CREATE = """
            WITH head AS (
              INSERT INTO hoist.sessions VALUES ($1, $2, $3, $4, $5, $6, $7, $8) ON CONFLICT DO NOTHING RETURNING key),
            counted AS (UPDATE hoist.totals SET sessions = sessions + 1 FROM head WHERE stripe = $14),
            """ + WITH_ITS_PARTS;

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
            counted AS (UPDATE hoist.totals SET sessions = sessions - 1 FROM head WHERE stripe = $3)
            SELECT FROM head""";

    private static final String DROP_SOURCE =
            "DELETE FROM hoist.sources WHERE digest = $1 AND NOT EXISTS (SELECT FROM hoist.sessions WHERE source = $1)";

    private final Database database;
    private final Pool pool;
    private final UUID identity;
    private final List<Appender> appenders;

    private PostgresStore(Database database, PostgresUrl url, Metrics metrics) {
        this.database = database;
        this.pool = database.pool(OTHER_CONNECTIONS);
        this.identity = Tables.prepare(pool, url);
        this.appenders = Stream.generate(() -> new Appender(database, metrics))
                .limit(APPENDERS)
                .toList();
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
                "INSERT INTO hoist.models VALUES ($1, $2) ON CONFLICT (name) DO UPDATE SET source = $2",
                Tuple.of(name, Buffer.buffer(source)));
    }

    @Override
    public boolean deleteModel(String name) {
        return write("DELETE FROM hoist.models WHERE name = $1", Tuple.of(sought(name)));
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
    public Optional<StoredSession> load(String id) {
        return read(LOAD, sought(id)).findFirst().map(row -> {
            Long[] firstSteps = row.getArrayOfLongs("first_steps");
            Buffer[] packed = row.getArrayOfBuffers("packed");
            List<StoredTick> ticks = new ArrayList<>();
            for (int i = 0; packed != null && i < packed.length; i++) {
                ticks.addAll(StoredTick.unpack(firstSteps[i], packed[i].getBytes()));
            }
            return new StoredSession(
                    toHead(row),
                    row.getBuffer("source").toString(UTF_8),
                    new Snapshot(
                            row.getLong("snapshot_step"), row.getBuffer("bytes").getBytes()),
                    ticks);
        });
    }

    @Override
    public List<StoredTick> ticksAround(long key, long step) {
        return read(
                        "SELECT first_step, packed FROM hoist.ticks WHERE key = $1 AND last_step >= $2 ORDER BY last_step LIMIT 1",
                        key,
                        step)
                .filter(row -> row.getLong(0) <= step)
                .flatMap(row ->
                        StoredTick.unpack(row.getLong(0), row.getBuffer(1).getBytes()).stream())
                .toList();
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
        if (replaced.isEmpty()) {
            Store.requireHeld(write(CREATE, arguments.addInteger(stripe(head))));
        } else {
            SessionHead old = replaced.get();
            remove(old, REPLACE, arguments.addLong(old.key()).addLong(old.step()));
        }
    }

    @Override
    public void delete(SessionHead head) {
        remove(head, DELETE, Tuple.of(head.key(), head.step(), stripe(head)));
    }

    /** Runs a statement that deletes or replaces a session, and then drops its source if no other session uses it. */
    private void remove(SessionHead head, String statement, Tuple arguments) {
        Optional<Buffer> digest = read("SELECT source FROM hoist.sessions WHERE key = $1", head.key())
                .map(row -> row.getBuffer(0))
                .findFirst();
        Store.requireHeld(digest.isPresent() && write(statement, arguments));
        // The session is gone whatever comes of this, and a source that stays behind does no harm.
        Refusal.await(database.write(pool, DROP_SOURCE, Tuple.of(digest.orElseThrow()))
                .otherwiseEmpty()
                .toCompletionStage());
    }

    @Override
    public CompletableFuture<?> append(Append append) {
        return appenders
                .get(Math.floorMod(append.key(), APPENDERS))
                .submit(append)
                .thenAccept(Store::requireHeld);
    }

    @Override
    public boolean healthy() {
        return database.trouble() == null;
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
        database.close();
    }

    private static int stripe(SessionHead head) {
        return Math.floorMod(head.key(), Tables.STRIPES);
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

    private Stream<Row> read(String statement, Object... arguments) {
        return Refusal.await(
                database.read(pool, statement, Tuple.from(arguments)).toCompletionStage())
                .stream();
    }

    /** Returns whether any row was changed. */
    private boolean write(String statement, Tuple arguments) {
        return Refusal.await(database.write(pool, statement, arguments).toCompletionStage())
                        .rowCount()
                > 0;
    }
}
