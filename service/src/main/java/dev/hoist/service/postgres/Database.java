package dev.hoist.service.postgres;

import dev.hoist.service.errors.Code;
import dev.hoist.service.errors.Refusal;
import dev.hoist.service.loops.EventLoops;
import io.vertx.core.Context;
import io.vertx.core.Future;
import io.vertx.core.Vertx;
import io.vertx.core.net.NetClientOptions;
import io.vertx.pgclient.PgBuilder;
import io.vertx.pgclient.PgConnectOptions;
import io.vertx.pgclient.PgException;
import io.vertx.sqlclient.Pool;
import io.vertx.sqlclient.PoolOptions;
import io.vertx.sqlclient.Row;
import io.vertx.sqlclient.RowSet;
import io.vertx.sqlclient.Tuple;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import java.util.logging.Logger;
import org.jspecify.annotations.Nullable;

/**
 * The connections to PostgreSQL, and whether it works. Each statement is a transaction of its own, so a node that
 * freezes holds no lock that another would wait for. A future fails only with a {@link Refusal}. Thread-safe.
 */
final class Database implements AutoCloseable {
    private static final Logger LOG = Logger.getLogger(Database.class.getName());
    private static final int CONNECT_SECONDS = 5;
    /** A connection that is silent for this long is given up, and the pool closes an idle one well before. */
    private static final int SILENCE_SECONDS = 30;
    /** Connections are made anew now and then, so that they follow a host name to a new primary. */
    private static final int LIFETIME_SECONDS = 300;

    private static final long PROBE_INTERVAL_MILLIS = 500;
    private static final int TRIES = 3;
    /**
     * The SQL states of a deadlock, and of a source that was deleted just as a new session referred to it. Both roll
     * the statement back whole, so it is safe to try again.
     */
    private static final Set<String> WORTH_ANOTHER_TRY = Set.of("40P01", "23503");

    private final Vertx vertx = Vertx.vertx(EventLoops.options(1));
    private final Context context = vertx.getOrCreateContext();
    private final PgConnectOptions options;
    private volatile @Nullable Refusal unreachable;
    private volatile @Nullable String trouble;
    private volatile boolean watched;

    Database(PostgresUrl url) {
        // Every statement has an index to use. Scans are turned off because a plan that was cached while a table was
        // small would go on scanning it once it is large.
        options = url.options()
                .setCachePreparedStatements(true)
                .addProperty("application_name", "hoist")
                .addProperty("default_transaction_isolation", "read committed")
                .addProperty("plan_cache_mode", "force_generic_plan")
                .addProperty("enable_seqscan", "off")
                .addProperty("enable_hashjoin", "off")
                .addProperty("enable_mergejoin", "off")
                .addProperty("jit", "off");
    }

    Pool pool(int connections) {
        return PgBuilder.pool()
                .using(vertx)
                .connectingTo(options)
                .with(new PoolOptions()
                        .setMaxSize(connections)
                        .setConnectionTimeout(SILENCE_SECONDS)
                        .setIdleTimeout(SILENCE_SECONDS * 2 / 3)
                        .setMaxLifetime(LIFETIME_SECONDS))
                .with(new NetClientOptions()
                        .setConnectTimeout(CONNECT_SECONDS * 1000)
                        .setIdleTimeout(SILENCE_SECONDS))
                .build();
    }

    /** Runs a task on the thread that the futures complete on. */
    void execute(Runnable task) {
        context.runOnContext(unused -> task.run());
    }

    Future<RowSet<Row>> read(Pool pool, String statement, Tuple arguments) {
        Refusal down = unreachable;
        return down != null
                ? Future.failedFuture(down)
                : pool.preparedQuery(statement)
                        .execute(arguments)
                        .recover(error -> Future.failedFuture(failed("the store could not be read", error)));
    }

    Future<RowSet<Row>> write(Pool pool, String statement, Tuple arguments) {
        Refusal down = unreachable;
        return down != null
                ? Future.failedFuture(down)
                : attempt(pool, statement, arguments, TRIES).andThen(outcome -> note(outcome.cause()));
    }

    private Future<RowSet<Row>> attempt(Pool pool, String statement, Tuple arguments, int tries) {
        return pool.getConnection()
                .recover(error -> Future.failedFuture(failed("the database cannot be reached", error)))
                .compose(connection -> connection
                        .preparedQuery(statement)
                        .execute(arguments)
                        .andThen(outcome -> connection.close())
                        .recover(error -> tries > 1
                                        && error instanceof PgException refused
                                        && WORTH_ANOTHER_TRY.contains(refused.getSqlState())
                                ? attempt(pool, statement, arguments, tries - 1)
                                : Future.failedFuture(failedWrite(error))));
    }

    /** Only an ordinary error from PostgreSQL proves that nothing was committed. After any other, it is unknown. */
    private static Refusal failedWrite(Throwable error) {
        return error instanceof PgException refused && "ERROR".equals(refused.getSeverity())
                ? failed("the store could not be written", error)
                : new Refusal(
                        Code.UNAVAILABLE,
                        "the database was lost during the commit, which may have gone through; try again");
    }

    static Refusal failed(String what, Throwable error) {
        Throwable root = error;
        while (root.getCause() != null) {
            root = root.getCause();
        }
        String cause = root instanceof PgException refused ? refused.getErrorMessage() : root.getMessage();
        return new Refusal(
                Code.STORE_FAILED, what + ": " + Objects.requireNonNullElse(cause, "the connection was lost"));
    }

    /** Starts probing the database, to notice when it goes down and when it takes writes again. */
    void watch() {
        watched = true;
        Pool pool = pool(1);
        execute(() -> probe(pool));
    }

    private void probe(Pool pool) {
        boolean writes = trouble != null;
        pool.query(writes ? "UPDATE hoist.format SET probed = now()" : "SELECT 1")
                .execute()
                .timeout(CONNECT_SECONDS, TimeUnit.SECONDS)
                .onComplete(outcome -> {
                    Throwable error = outcome.cause();
                    Refusal refusal = error == null ? null : failed("the database does not work", error);
                    // A database that refuses writes, as on a full disk, can still be read.
                    unreachable = error instanceof PgException ? null : refusal;
                    if (writes || refusal != null) {
                        note(refusal);
                    }
                    if (watched) {
                        vertx.setTimer(PROBE_INTERVAL_MILLIS, timer -> probe(pool));
                    }
                });
    }

    private synchronized void note(@Nullable Throwable failure) {
        if (watched && (trouble == null) != (failure == null)) {
            trouble = failure == null ? null : failure.getMessage();
            if (failure == null) {
                LOG.info("the store takes writes again");
            } else {
                LOG.severe(failure.getMessage());
            }
        }
    }

    @Nullable
    String trouble() {
        return trouble;
    }

    @Override
    public void close() {
        watched = false;
        unreachable = new Refusal(Code.UNAVAILABLE, "the server is stopping");
        EventLoops.close(vertx);
    }
}
