package dev.hoist.service.cli;

import dev.hoist.service.errors.Code;
import dev.hoist.service.errors.Refusal;
import dev.hoist.service.http.AccessPolicy;
import dev.hoist.service.http.Server;
import dev.hoist.service.http.ServerOptions;
import dev.hoist.service.metrics.Metrics;
import dev.hoist.service.postgres.PostgresStore;
import dev.hoist.service.store.SqliteStore;
import dev.hoist.service.store.Store;
import java.net.InetAddress;
import java.net.UnknownHostException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.Callable;
import java.util.concurrent.CountDownLatch;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.ArgSpec;
import picocli.CommandLine.Model.OptionSpec;
import picocli.CommandLine.Option;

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
    static final String TOKEN_VARIABLE = "HOIST_TOKEN";
    private static final int MAX_PING_SECONDS = 300;

    private final Terminal terminal;

    @Option(names = "--host", paramLabel = "ADDRESS", description = "Default: 127.0.0.1.")
    private String host = "127.0.0.1";

    @Option(names = "--port", paramLabel = "PORT", description = "0 takes any free one. Default: 8080.")
    private int port = 8080;

    @Mixin
    private StoreOptions stores = new StoreOptions();

    @Option(names = "--models", paramLabel = "DIR", description = "Also serve the .zls files in this folder.")
    private @Nullable Path models;

    @Option(names = "--fsync", description = "Make each commit survive a power cut, not only a killed process.")
    private boolean fsync;

    @Option(names = "--no-auth", description = "Listen beyond loopback without a token.")
    private boolean noAuth;

    @Option(names = "--tls-cert", paramLabel = "FILE", description = "A certificate chain, as PEM.")
    private @Nullable Path tlsCertificate;

    @Option(names = "--tls-key", paramLabel = "FILE", description = "Its private key, as PEM.")
    private @Nullable Path tlsKey;

    @Option(
            names = "--allow-host",
            paramLabel = "NAME",
            split = ",",
            description = "A Host to accept on loopback, as from a proxy.")
    private List<String> allowedHosts = new ArrayList<>();

    @Option(
            names = "--allow-origin",
            paramLabel = "URL",
            split = ",",
            description = "A site whose pages may open sockets.")
    private List<String> allowedOrigins = new ArrayList<>();

    @Option(
            names = "--idle-seconds",
            paramLabel = "N",
            description = "A durable session leaves memory after this long without a tick. Default: 600.")
    private int idleSeconds = 600;

    @Option(
            names = "--ping-seconds",
            paramLabel = "N",
            description = "The time between pings on a socket. Default: 30.")
    private int pingSeconds = 30;

    @Mixin
    private ClusterFlags cluster = new ClusterFlags();

    @Mixin
    private LimitOptions limitOptions = new LimitOptions();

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
        ServerOptions options = options();
        System.setProperty("java.util.logging.SimpleFormatter.format", "%1$tFT%1$tT%1$tz %4$s %5$s%6$s%n");
        Metrics metrics = new Metrics();
        Store store = stores.database(terminal)
                .<Store>map(url -> PostgresStore.open(url, metrics))
                .orElseGet(() -> SqliteStore.open(stores.data, fsync, metrics));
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
        }));
        String address = (host.contains(":") && !host.startsWith("[") ? "[" + host + "]" : host) + ":" + server.port();
        terminal.err().println("Hoist is listening on " + (options.tls() == null ? "http://" : "https://") + address);
        new CountDownLatch(1).await();
        return 0;
    }

    ServerOptions options() {
        checkPort("--port", port, 0);
        require(idleSeconds >= 1, "--idle-seconds must be at least 1, but is " + idleSeconds);
        require(
                pingSeconds >= 1 && pingSeconds <= MAX_PING_SECONDS,
                "--ping-seconds must be from 1 to " + MAX_PING_SECONDS + ", but is " + pingSeconds);
        require(
                models == null || Files.isDirectory(models),
                "--models must be a folder, but " + models + " is not one");
        require((tlsCertificate == null) == (tlsKey == null), "--tls-cert and --tls-key go together");
        String token = terminal.variable(TOKEN_VARIABLE);
        require(token == null || token.matches("[!-~]+"), TOKEN_VARIABLE + " must be printable ASCII without spaces");
        require(token == null || !noAuth, "--no-auth contradicts " + TOKEN_VARIABLE + "; drop one of them");
        boolean loopback = addresses("--host", host).stream().allMatch(InetAddress::isLoopbackAddress);
        require(
                loopback || token != null || noAuth,
                "on " + host + " other machines can reach the server, so set " + TOKEN_VARIABLE
                        + ", or give --no-auth if the network is trusted");
        List<String> hosts =
                Stream.concat(allowedHosts.stream(), Stream.of(host)).toList();
        return new ServerOptions(
                host,
                port,
                new AccessPolicy(loopback, token, hosts, allowedOrigins),
                tlsCertificate == null || tlsKey == null
                        ? null
                        : new ServerOptions.Tls(TickSource.readable(tlsCertificate), TickSource.readable(tlsKey)),
                models,
                cluster.options(host, stores.database(terminal).isPresent()),
                limitOptions.limits(terminal),
                Duration.ofSeconds(idleSeconds),
                Duration.ofSeconds(pingSeconds));
    }

    static List<InetAddress> addresses(String flag, String name) {
        require(!name.isBlank(), flag + " must be an address, but is empty");
        try {
            return List.of(InetAddress.getAllByName(name));
        } catch (UnknownHostException e) {
            throw new Refusal(Code.BAD_OPTION, flag + " " + Refusal.quote(name) + " is not a known address");
        }
    }

    static int checkPort(String what, int port, int least) {
        require(port >= least && port <= 65_535, what + " must be from " + least + " to 65535, but is " + port);
        return port;
    }

    static void require(boolean holds, String message) {
        if (!holds) {
            throw new Refusal(Code.BAD_OPTION, message);
        }
    }
}
