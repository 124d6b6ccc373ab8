package dev.hoist.service.postgres;

import io.netty.channel.Channel;
import io.netty.channel.ChannelOption;
import io.vertx.core.Context;
import io.vertx.core.Future;
import io.vertx.core.Promise;
import io.vertx.core.Vertx;
import io.vertx.core.net.NetClientOptions;
import io.vertx.pgclient.PgBuilder;
import io.vertx.pgclient.PgConnectOptions;
import io.vertx.pgclient.PgConnection;
import io.vertx.sqlclient.Pool;
import io.vertx.sqlclient.PoolOptions;
import io.vertx.sqlclient.Row;
import io.vertx.sqlclient.RowSet;
import io.vertx.sqlclient.SqlConnection;
import io.vertx.sqlclient.Tuple;
import io.vertx.sqlclient.codec.SocketConnectionBase;
import io.vertx.sqlclient.internal.SqlConnectionInternal;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.TimeoutException;
import org.jspecify.annotations.Nullable;

/**
 * Some connections for one kind of statement, and the time that such a statement may take. Each statement has an outcome
 * within that time, whatever the database does. Thread-safe: the state belongs to the pool's event loop.
 */
final class TimedPool {
    private static final int CONNECT_SECONDS = 5;
    private static final int IDLE_SECONDS = 20;
    /** Connections are made anew now and then, so that they follow a host name to a new primary. */
    private static final int LIFETIME_SECONDS = 300;
    /** Time is counted in beats, so that a stall of this process is not taken for one of the database. */
    private static final int BEATS_PER_SECOND = 4;
    /** The database's own timeout comes this much sooner, since its error proves that nothing was committed. */
    private static final int GRACE_SECONDS = 2;

    private final Vertx vertx;
    private final Context context;
    private final Pool connections;
    private final int seconds;
    private final Set<Call> calls = new HashSet<>();
    private boolean beating;

    /** The statement never left this process, and never will. */
    static final class NotSentException extends RuntimeException {
        private static final long serialVersionUID = 1L;

        NotSentException(Throwable cause) {
            super(null, cause, false, false);
        }
    }

    private static final class Call {
        final Promise<RowSet<Row>> outcome = Promise.promise();
        int beats;

        @Nullable
        SqlConnection connection;
    }

    TimedPool(Vertx vertx, PgConnectOptions options, int size, int seconds) {
        this.vertx = vertx;
        this.context = vertx.getOrCreateContext();
        this.seconds = seconds;
        this.connections = PgBuilder.pool()
                .using(vertx)
                .connectingTo(
                        new PgConnectOptions(options).addProperty("statement_timeout", (seconds - GRACE_SECONDS) + "s"))
                .with(new PoolOptions()
                        .setMaxSize(size)
                        .setConnectionTimeout(seconds + GRACE_SECONDS)
                        .setIdleTimeout(IDLE_SECONDS)
                        .setMaxLifetime(LIFETIME_SECONDS))
                // Only a connection that hangs as it logs in is left for this timeout to end.
                .with(new NetClientOptions()
                        .setConnectTimeout(CONNECT_SECONDS * 1000)
                        .setIdleTimeout(Math.max(seconds, IDLE_SECONDS) + CONNECT_SECONDS))
                .build();
    }

    /** Runs a task on the thread that the futures complete on. */
    void execute(Runnable task) {
        context.runOnContext(unused -> task.run());
    }

    Future<?> pause(long millis) {
        return vertx.timer(millis);
    }

    /** Without arguments the text may be several statements, which are then one transaction. */
    Future<RowSet<Row>> run(String statement, @Nullable Tuple arguments) {
        Call call = new Call();
        execute(() -> {
            calls.add(call);
            keepTime();
            connections.getConnection().onComplete((connection, error) -> {
                if (error != null) {
                    calls.remove(call);
                    call.outcome.tryFail(new NotSentException(error));
                } else if (calls.contains(call)) {
                    send(call, connection, statement, arguments);
                } else {
                    connection.close();
                }
            });
        });
        return call.outcome.future();
    }

    private void send(Call call, SqlConnection connection, String statement, @Nullable Tuple arguments) {
        call.connection = connection;
        Future<RowSet<Row>> rows = arguments == null
                ? connection.query(statement).execute()
                : connection.preparedQuery(statement).execute(arguments);
        rows.onComplete(outcome -> {
            connection.close();
            if (calls.remove(call)) {
                call.outcome.handle(outcome);
            }
        });
    }

    private void keepTime() {
        if (beating || calls.isEmpty()) {
            return;
        }
        beating = true;
        vertx.setTimer(1000 / BEATS_PER_SECOND, timer -> {
            beating = false;
            for (Call call : List.copyOf(calls)) {
                if (++call.beats > seconds * BEATS_PER_SECOND) {
                    giveUp(call, new TimeoutException("it gave no answer for " + seconds + " seconds"));
                }
            }
            keepTime();
        });
    }

    /** Fails every statement that is under way. */
    void giveUpAll(Throwable cause) {
        execute(() -> List.copyOf(calls).forEach(call -> giveUp(call, cause)));
    }

    private void giveUp(Call call, Throwable cause) {
        calls.remove(call);
        if (call.connection != null) {
            sever(call.connection);
        }
        call.outcome.tryFail(call.connection == null ? new NotSentException(cause) : cause);
    }

    /**
     * The client's own close waits for the statement's answer, so this goes past it to the socket. A backend that waits
     * does not notice a closed socket, so it is told to stop as well.
     */
    @SuppressWarnings("FutureReturnValueIgnored") // The client learns of the close, and frees the place in the pool.
    private static void sever(SqlConnection connection) {
        PgConnection.cast(connection).cancelRequest();
        SocketConnectionBase socket = (SocketConnectionBase)
                ((SqlConnectionInternal) connection).unwrap().unwrap();
        Channel channel = socket.socket().channelHandlerContext().channel();
        if (channel.isActive()) {
            // What is still unsent is dropped, and does not arrive when the network is back.
            channel.config().setOption(ChannelOption.SO_LINGER, 0);
            channel.pipeline().firstContext().close();
        }
    }
}
