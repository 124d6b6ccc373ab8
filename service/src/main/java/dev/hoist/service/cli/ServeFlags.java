package dev.hoist.service.cli;

import static dev.hoist.service.cli.FlagChecks.addresses;
import static dev.hoist.service.cli.FlagChecks.checkPort;
import static dev.hoist.service.cli.FlagChecks.require;

import dev.hoist.service.http.AccessPolicy;
import dev.hoist.service.http.ServerOptions;
import dev.hoist.service.metrics.Metrics;
import dev.hoist.service.postgres.PostgresStore;
import dev.hoist.service.postgres.PostgresUrl;
import dev.hoist.service.store.SqliteStore;
import dev.hoist.service.store.Store;
import java.net.InetAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** The flags of {@code hoist serve}, and their checks. Checking opens neither a port nor the store. */
final class ServeFlags {
    static final String TOKEN_VARIABLE = "HOIST_TOKEN";
    private static final int MAX_PING_SECONDS = 300;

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

    /** The flags once they have passed their checks. The store is the database, or if that is null the folder. */
    record Checked(ServerOptions server, @Nullable PostgresUrl database, Path folder, boolean fsync) {
        Store openStore(Metrics metrics) {
            return database != null ? PostgresStore.open(database, metrics) : SqliteStore.open(folder, fsync, metrics);
        }
    }

    Checked check(Terminal terminal) {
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
        ServerOptions.Tls tls = tlsCertificate == null || tlsKey == null
                ? null
                : new ServerOptions.Tls(TickSource.readable(tlsCertificate), TickSource.readable(tlsKey));
        PostgresUrl database = stores.database(terminal).orElse(null);
        ServerOptions server = new ServerOptions(
                host,
                port,
                new AccessPolicy(loopback, token, hosts, allowedOrigins),
                tls,
                models,
                cluster.options(host, database != null),
                limitOptions.limits(terminal),
                Duration.ofSeconds(idleSeconds),
                Duration.ofSeconds(pingSeconds));
        return new Checked(server, database, stores.data, fsync);
    }
}
