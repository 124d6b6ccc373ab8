package dev.hoist.service.cli;

import dev.hoist.service.postgres.PostgresUrl;
import java.nio.file.Path;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The flags that say where models and sessions are kept. */
final class StoreOptions {
    private static final String PASSWORD_VARIABLE = "HOIST_STORE_PASSWORD";

    @Option(
            names = "--data",
            paramLabel = "DIR",
            description = "The folder that keeps models and sessions. Default: hoist-data.")
    Path data = Path.of("hoist-data");

    @Option(
            names = "--store",
            paramLabel = "URL",
            description = "A database to keep them in instead: postgresql://user@host:port/database. "
                    + "Its password is read from " + PASSWORD_VARIABLE + ".")
    private @Nullable String store;

    Optional<PostgresUrl> database(Terminal terminal) {
        return Optional.ofNullable(store).map(url -> PostgresUrl.parse(url, terminal.variable(PASSWORD_VARIABLE)));
    }
}
