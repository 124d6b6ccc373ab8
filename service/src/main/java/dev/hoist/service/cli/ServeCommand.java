package dev.hoist.service.cli;

import dev.hoist.service.errors.Refusal;
import dev.hoist.service.http.Server;
import dev.hoist.service.http.ServerOptions;
import dev.hoist.service.metrics.Metrics;
import dev.hoist.service.store.Store;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.Callable;
import java.util.concurrent.CountDownLatch;
import java.util.logging.LogManager;
import java.util.logging.Logger;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.ArgSpec;
import picocli.CommandLine.Model.OptionSpec;

/** Runs the server until the process is told to stop. */
@Command(
        description = {
            "Serve models and sessions over HTTP and WebSockets.",
            "Each flag is also read from a variable, such as HOIST_PORT or HOIST_NO_AUTH=true. "
                    + "With HOIST_TOKEN set, callers must present that token."
        },
        footer = {
            "  hoist serve",
            "  HOIST_TOKEN=$(cat token.txt) hoist serve --host 0.0.0.0 --data /var/lib/hoist --fsync",
            "  hoist serve --store postgresql://hoist@127.0.0.1:5432/hoist --cluster 127.0.0.1:5701,127.0.0.1:5702"
        })
final class ServeCommand implements Callable<Integer> {
    private final Terminal terminal;

    @Mixin
    private ServeFlags flags = new ServeFlags();

    ServeCommand(Terminal terminal) {
        this.terminal = terminal;
    }

    /** The value that the environment gives a flag of this command, or of migrate. */
    static @Nullable String fromEnvironment(ArgSpec argument, Terminal terminal) {
        if (!(argument instanceof OptionSpec option)
                || !List.of("serve", "migrate").contains(argument.command().name())
                || option.usageHelp()
                || option.versionHelp()) {
            return null;
        }
        String value = terminal.variable(
                "HOIST_" + option.longestName().substring(2).replace('-', '_').toUpperCase(Locale.ROOT));
        if (value == null || option.type() != boolean.class) {
            return value;
        }
        return value.equals("1") ? "true" : value.equals("0") ? "false" : value;
    }

    @Override
    public Integer call() throws InterruptedException {
        openLog();
        ServeFlags.Checked checked = flags.check(terminal);
        ServerOptions options = checked.server();

        Metrics metrics = new Metrics();
        Store store = checked.openStore(metrics);
        Server server;
        try {
            server = Server.start(options, store, metrics);
        } catch (Refusal refusal) {
            store.close();
            throw refusal;
        }
        Runtime.getRuntime().addShutdownHook(new Thread(() -> {
            server.close();
            store.close();
            if (LogManager.getLogManager() instanceof ServerLogManager log) {
                log.closeHandlers();
            }
        }));
        String host = options.host();
        String address = (host.contains(":") && !host.startsWith("[") ? "[" + host + "]" : host) + ":" + server.port();
        terminal.err().println("Hoist is listening on " + (options.tls() == null ? "http://" : "https://") + address);
        new CountDownLatch(1).await();
        return 0;
    }

    /** It must run before anything logs, since the JDK reads these properties once. */
    private static void openLog() {
        System.setProperty("java.util.logging.SimpleFormatter.format", "%1$tFT%1$tT%1$tz %4$s %5$s%6$s%n");
        System.getProperties().putIfAbsent("java.util.logging.manager", ServerLogManager.class.getName());
        // Handlers are made at their first use, but no longer once the JVM has begun to exit.
        var unused = Logger.getLogger("").getHandlers();
    }
}
