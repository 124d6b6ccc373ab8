package dev.hoist.service.cli;

import static dev.hoist.service.cli.FlagChecks.require;

import dev.hoist.service.cluster.ClusterOptions;
import dev.hoist.service.errors.Refusal;
import java.net.InetAddress;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The flags that make a server a node of a cluster. */
final class ClusterFlags {
    private static final int DEFAULT_PORT = 5701;
    private static final Pattern SEED = Pattern.compile("([A-Za-z_][\\w.-]*|[\\d.]+|\\[[\\p{XDigit}:.]+]):(\\d{1,5})");

    @Option(
            names = "--cluster",
            paramLabel = "HOST:PORT",
            split = ",",
            description = "Join the nodes at these cluster ports. The list may include this node. It needs --store.")
    private List<String> seeds = new ArrayList<>();

    @Option(
            names = "--cluster-host",
            paramLabel = "ADDRESS",
            description = "This node's address on the cluster's private network. Default: that of --host.")
    private @Nullable String host;

    @Option(names = "--cluster-port", paramLabel = "PORT", description = "This node's cluster port. Default: 5701.")
    private @Nullable Integer port;

    @Option(
            names = "--cluster-bus-port",
            paramLabel = "PORT",
            description = "The port on which it takes requests from other nodes. Default: any free one.")
    private @Nullable Integer busPort;

    /** Null for a server that stands alone. */
    @Nullable
    ClusterOptions options(String serverHost, boolean hasDatabase) {
        if (seeds.isEmpty()) {
            require(
                    host == null && port == null && busPort == null,
                    "--cluster-host, --cluster-port and --cluster-bus-port need --cluster");
            return null;
        }
        require(hasDatabase, "--cluster needs --store, since the nodes share one PostgreSQL database");
        List<String> trimmed = seeds.stream().map(String::strip).toList();
        for (String seed : trimmed) {
            Matcher parts = SEED.matcher(seed);
            require(parts.matches(), "--cluster takes a list of host:port, but has " + Refusal.quote(seed));
            FlagChecks.checkPort("a port in --cluster", Integer.parseInt(parts.group(2)), 1);
        }
        String flag = host == null ? "--host" : "--cluster-host";
        InetAddress address = FlagChecks.addresses(flag, Objects.requireNonNullElse(host, serverHost))
                .get(0);
        require(
                !address.isAnyLocalAddress(),
                "a node needs one address at which the others reach it, and " + flag
                        + " stands for all; give its private address with --cluster-host");
        return new ClusterOptions(
                address,
                FlagChecks.checkPort("--cluster-port", Objects.requireNonNullElse(port, DEFAULT_PORT), 1),
                FlagChecks.checkPort("--cluster-bus-port", Objects.requireNonNullElse(busPort, 0), 0),
                trimmed);
    }
}
