package dev.hoist.service.postgres;

import java.util.List;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/** An empty database for one test: on the server that HOIST_TEST_POSTGRES names, or else on one that the tests start. */
public final class ScratchDatabase implements AutoCloseable {
    private static @Nullable String server = System.getenv("HOIST_TEST_POSTGRES");

    private final String name = "hoist_test_" + UUID.randomUUID().toString().replace("-", "");

    public ScratchDatabase() {
        this("ENCODING 'UTF8'");
    }

    ScratchDatabase(String settings) {
        run(server(), "CREATE DATABASE " + name + " TEMPLATE template0 " + settings);
    }

    private static synchronized String server() {
        if (server == null) {
            LocalPostgres own = new LocalPostgres();
            Runtime.getRuntime().addShutdownHook(new Thread(own::close));
            server = own.url();
        }
        return server;
    }

    public String url() {
        return server().replaceFirst("(@[^/]+/)[^?]+", "$1" + name);
    }

    /** Returns the first column of the first statement's rows. */
    public List<Object> run(String statements) {
        return run(url(), statements);
    }

    private static List<Object> run(String url, String statements) {
        try (Client client = new Client(url)) {
            return client.run(statements);
        }
    }

    @Override
    public void close() {
        run(server(), "DROP DATABASE " + name + " WITH (FORCE)");
    }
}
