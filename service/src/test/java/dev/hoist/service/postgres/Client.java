package dev.hoist.service.postgres;

import dev.hoist.service.loops.EventLoops;
import io.vertx.core.Vertx;
import io.vertx.pgclient.PgConnection;
import java.util.List;

/** One connection to a database, as another program would have. A transaction that it begins stays open. */
public final class Client implements AutoCloseable {
    private final Vertx vertx = Vertx.vertx(EventLoops.options(1));
    private final PgConnection connection;

    public Client(String url) {
        connection = PgConnection.connect(vertx, PostgresUrl.parse(url, null).options())
                .await();
    }

    /** Returns the first column of the first statement's rows. */
    public List<Object> run(String statements) {
        return connection.query(statements).execute().await().stream()
                .map(row -> row.getValue(0))
                .toList();
    }

    @Override
    public void close() {
        connection.close().await();
        EventLoops.close(vertx);
    }
}
