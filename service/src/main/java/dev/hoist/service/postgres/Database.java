package dev.hoist.service.postgres;

import dev.hoist.service.errors.Code;
import dev.hoist.service.errors.Refusal;
import dev.hoist.service.loops.EventLoops;
import dev.hoist.service.store.DamagedRowException;
import io.vertx.core.Future;
import io.vertx.core.Vertx;
import io.vertx.pgclient.PgConnectOptions;
import io.vertx.pgclient.PgException;
import io.vertx.sqlclient.Row;
import io.vertx.sqlclient.RowSet;
import io.vertx.sqlclient.Tuple;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.logging.Logger;
import org.jspecify.annotations.Nullable;

/**
 * The connections to PostgreSQL, and whether it works. Each statement is a transaction of its own, so a node that
 * freezes holds no lock that another would wait for. A future fails only with a {@link Refusal} or a
 * {@link DamagedRowException}. Thread-safe.
 */
final class Database implements AutoCloseable {
    private static final Logger LOG = Logger.getLogger(Database.class.getName());
    private static final int STATEMENT_SECONDS = 10;
    private static final int BULK_SECONDS = 120;
    /** A database that leaves a probe unanswered for this long is taken to be gone, with all that was asked of it. */
    private static final int PROBE_SECONDS = 4;

    private static final long PROBE_INTERVAL_MILLIS = 500;
    /** A database can be repaired while it runs, so damage counts as trouble for this long after it was last met. */
    private static final long DAMAGE_NANOS = TimeUnit.MINUTES.toNanos(1);

    /** It takes the locks that a commit needs, and so fails where one would wait for a whole table. */
    private static final String PROBE =
            "LOCK hoist.sessions, hoist.snapshots, hoist.ticks IN ROW EXCLUSIVE MODE; SELECT 1";

    private static final String WRITING_PROBE = PROBE + "; UPDATE hoist.format SET probed = now()";

    private static final String LOCK_TIMEOUT = "55P03";
    /**
     * Beside that, the SQL states of a deadlock, and of a source that was deleted just as a new session referred to it.
     * Each rolls the statement back whole, so it is safe to try again.
     */
    private static final Set<String> WORTH_ANOTHER_TRY = Set.of(LOCK_TIMEOUT, "40P01", "23503");
    /** A damaged table, and a damaged index. */
    private static final Set<String> DAMAGE = Set.of("XX001", "XX002");

    private static final String ROW_IN_THE_WAY = "23505";
    private static final String TOO_MANY_CONNECTIONS = "53300";

    private final Vertx vertx = Vertx.vertx(EventLoops.options(1));
    /** Copying a large snapshot keeps an event loop busy, so that has a loop of its own. */
    private final Vertx bulkVertx = Vertx.vertx(EventLoops.options(1));

    private final PgConnectOptions options;
    private final List<TimedPool> pools = new CopyOnWriteArrayList<>();
    private volatile @Nullable Refusal unreachable;
    private volatile @Nullable String failure;
    private volatile @Nullable Damage damage;
    private volatile boolean watched;

    private record Damage(String message, long metNanos) {}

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
                .addProperty("jit", "off")
                .addProperty("lock_timeout", LockWait.TRY_MILLIS + "ms")
                // With these the database ends the backends of a node that it cannot reach.
                .addProperty("tcp_keepalives_idle", "15")
                .addProperty("tcp_keepalives_interval", "5")
                .addProperty("tcp_keepalives_count", "3")
                .addProperty("tcp_user_timeout", "30s");
    }

    TimedPool pool(int connections) {
        return added(new TimedPool(vertx, options, connections, STATEMENT_SECONDS));
    }

    /** A pool for statements that carry a large snapshot. */
    TimedPool bulkPool(int connections) {
        return added(new TimedPool(bulkVertx, options, connections, BULK_SECONDS));
    }

    private TimedPool added(TimedPool pool) {
        pools.add(pool);
        return pool;
    }

    Future<RowSet<Row>> read(TimedPool pool, String statement, Tuple arguments) {
        Refusal down = unreachable;
        return down != null
                ? Future.failedFuture(down)
                : attempt(pool, statement, arguments, new LockWait()).recover(error -> {
                    noteDamage(error);
                    return Future.failedFuture(
                            isBadRow(error) ? badRow(error) : failed("the store could not be read", error));
                });
    }

    Future<RowSet<Row>> write(TimedPool pool, String statement, Tuple arguments) {
        Refusal down = unreachable;
        return down != null
                ? Future.failedFuture(down)
                : attempt(pool, statement, arguments, new LockWait())
                        .onSuccess(rows -> note(null))
                        .recover(error -> {
                            noteDamage(error);
                            if (isBadRow(error)) {
                                return Future.failedFuture(badRow(error));
                            }
                            Refusal refusal = failedWrite(error);
                            // A locked row stops only its session. The probe finds a lock on a whole table.
                            if (!stateOf(error).equals(LOCK_TIMEOUT)) {
                                note(refusal.getMessage());
                            }
                            return Future.failedFuture(refusal);
                        });
    }

    private Future<RowSet<Row>> attempt(TimedPool pool, String statement, @Nullable Tuple arguments, LockWait wait) {
        return pool.run(statement, arguments).recover(error -> {
            long pause = WORTH_ANOTHER_TRY.contains(stateOf(error)) ? wait.nextPauseMillis() : 0;
            return pause == 0
                    ? Future.failedFuture(error)
                    : pool.pause(pause).compose(paused -> attempt(pool, statement, arguments, wait));
        });
    }

    /** Only an ordinary error from PostgreSQL proves that a statement that was sent committed nothing. */
    private static Refusal failedWrite(Throwable error) {
        if (error instanceof TimedPool.NotSentException) {
            return failed("the database cannot be reached", error);
        }
        if (stateOf(error).equals(LOCK_TIMEOUT)) {
            return LockWait.refusal("a row or a table that this needs");
        }
        return error instanceof PgException refused && "ERROR".equals(refused.getSeverity())
                ? failed("the store could not be written", error)
                : new Refusal(
                        Code.UNAVAILABLE,
                        "the database was lost during the commit, which may have gone through; try again");
    }

    static Refusal failed(String what, Throwable error) {
        Throwable root = root(error);
        String cause = root instanceof PgException refused ? refused.getErrorMessage() : root.getMessage();
        return new Refusal(
                Code.STORE_FAILED, what + ": " + Objects.requireNonNullElse(cause, "the connection was lost"));
    }

    /** The SQL state behind an error, or "" if PostgreSQL gave none. */
    static String stateOf(Throwable error) {
        return root(error) instanceof PgException refused ? Objects.requireNonNullElse(refused.getSqlState(), "") : "";
    }

    /** Whether the error comes of what some rows hold, so that a statement on other rows may work. */
    private static boolean isBadRow(Throwable error) {
        return DAMAGE.contains(stateOf(error)) || stateOf(error).equals(ROW_IN_THE_WAY);
    }

    private static DamagedRowException badRow(Throwable error) {
        return new DamagedRowException(failed("a row is damaged", error).getMessage());
    }

    private static Throwable root(Throwable error) {
        Throwable root = error;
        while (root.getCause() != null) {
            root = root.getCause();
        }
        return root;
    }

    /** Starts probing the database, to notice when it goes down and when it takes writes again. */
    void watch() {
        watched = true;
        probe(new TimedPool(vertx, options, 1, PROBE_SECONDS));
    }

    private void probe(TimedPool pool) {
        boolean writes = failure != null;
        attempt(pool, writes ? WRITING_PROBE : PROBE, null, new LockWait()).onComplete((rows, error) -> {
            if (!watched) {
                return;
            }
            Refusal refusal = error == null ? null : failed("the database does not work", error);
            // A database that refuses writes or connections, as when it is full, may still serve those that it has.
            boolean answers = error == null
                    || error instanceof PgException
                    || stateOf(error).equals(TOO_MANY_CONNECTIONS);
            unreachable = answers ? null : refusal;
            if (writes || refusal != null) {
                note(refusal == null ? null : refusal.getMessage());
            }
            if (error != null && root(error) instanceof TimeoutException) {
                pools.forEach(each -> each.giveUpAll(root(error)));
            }
            pool.pause(PROBE_INTERVAL_MILLIS).onSuccess(paused -> probe(pool));
        });
    }

    private synchronized void note(@Nullable String now) {
        if (!watched || (now == null && (failure == null || unreachable != null))) {
            return;
        }
        if (now == null) {
            LOG.info("the store takes writes again");
        } else if (failure == null) {
            LOG.severe(now);
        }
        failure = now;
    }

    private synchronized void noteDamage(Throwable error) {
        if (DAMAGE.contains(stateOf(error))) {
            String message = failed("the database is damaged", error).getMessage();
            if (recentDamage() == null) {
                LOG.severe(message);
            }
            damage = new Damage(message, System.nanoTime());
        }
    }

    private @Nullable String recentDamage() {
        Damage last = damage;
        return last != null && System.nanoTime() - last.metNanos() < DAMAGE_NANOS ? last.message() : null;
    }

    boolean healthy() {
        return failure == null;
    }

    @Nullable
    String trouble() {
        // The probe's finding is the cause of whatever a write has met since.
        Refusal down = unreachable;
        String now = down != null ? down.getMessage() : failure;
        return now != null ? now : recentDamage();
    }

    @Override
    public void close() {
        watched = false;
        Refusal stopping = new Refusal(Code.UNAVAILABLE, "the server is stopping");
        unreachable = stopping;
        pools.forEach(pool -> pool.giveUpAll(stopping));
        EventLoops.close(vertx);
        EventLoops.close(bulkVertx);
    }
}
