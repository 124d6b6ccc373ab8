package dev.hoist.service.cli;

import dev.hoist.service.errors.Code;
import dev.hoist.service.errors.Refusal;
import dev.hoist.service.metrics.Metrics;
import dev.hoist.service.postgres.PostgresStore;
import dev.hoist.service.postgres.PostgresUrl;
import dev.hoist.service.store.Migration;
import dev.hoist.service.store.SqliteStore;
import dev.hoist.service.store.Store;
import java.nio.file.Files;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;

/** Copies a data folder into PostgreSQL. */
@Command(
        description = {
            "Copy the models and sessions of a data folder into PostgreSQL.",
            "Stop the folder's server first. The folder is left as it is, and a copy that was cut short can be run again."
        },
        footer = "  hoist migrate --data hoist-data --store postgresql://hoist@127.0.0.1:5432/hoist")
final class MigrateCommand implements Callable<Integer> {
    private final Terminal terminal;

    @Mixin
    private StoreOptions stores = new StoreOptions();

    MigrateCommand(Terminal terminal) {
        this.terminal = terminal;
    }

    @Override
    public Integer call() {
        PostgresUrl url = stores.database(terminal)
                .orElseThrow(() -> new Refusal(Code.BAD_OPTION, "give the database to copy into with --store"));
        FlagChecks.require(
                Files.isRegularFile(SqliteStore.fileIn(stores.data)),
                stores.data + " is not a data folder; give one with --data");
        Migration.Outcome outcome;
        try (Metrics metrics = new Metrics();
                Store from = SqliteStore.open(stores.data, false, metrics);
                Store to = PostgresStore.open(url, metrics);
                ProgressLine progress = new ProgressLine(terminal, "sessions", System::nanoTime)) {
            outcome = new Migration(from, to).run(progress::tick);
        }
        terminal.notice("copied to " + url + ": models " + outcome.models() + ", sessions " + outcome.sessions()
                + (outcome.present() == 0 ? "" : "; there already: " + outcome.present()));
        return 0;
    }
}
