package dev.hoist.load.speed;

import java.io.IOException;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** An empty database for one row, on a PostgreSQL server of this machine. It is made and read with {@code psql}. */
final class ScratchDatabase implements AutoCloseable {
    static final String VARIABLE = "HOIST_TEST_POSTGRES";
    static final @Nullable String SERVER = System.getenv(VARIABLE);

    private final String server = Objects.requireNonNull(SERVER, VARIABLE);
    private final String name = "hoist_load_" + ProcessHandle.current().pid();

    ScratchDatabase() throws IOException {
        ask(server, "CREATE DATABASE " + name);
    }

    String url() {
        return server.replaceFirst("(@[^/]+/)[^?]+", "$1" + name);
    }

    double logBytes() throws IOException {
        return Double.parseDouble(ask(url(), "SELECT pg_current_wal_lsn() - '0/0'"));
    }

    double tickBytes() throws IOException {
        return Double.parseDouble(ask(url(), "SELECT pg_total_relation_size('hoist.ticks')"));
    }

    /** The CPU time of each of the server's processes so far. */
    Map<String, Double> cpuMicros() throws IOException {
        return Stream.of(ask(url(), "SELECT string_agg(pid::text, ' ') FROM pg_stat_activity")
                        .split(" ", -1))
                .collect(Collectors.toMap(pid -> pid, pid -> LocalServer.cpuMicros(Long.parseLong(pid))));
    }

    private static String ask(String url, String statement) throws IOException {
        try (Child psql = new Child(
                new ProcessBuilder("psql", "-XAtc", statement, url).redirectError(ProcessBuilder.Redirect.INHERIT))) {
            return psql.readLine();
        }
    }

    @Override
    public void close() throws IOException {
        ask(server, "DROP DATABASE " + name + " WITH (FORCE)");
    }
}
