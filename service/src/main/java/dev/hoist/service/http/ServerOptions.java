package dev.hoist.service.http;

import dev.hoist.service.cluster.ClusterOptions;
import dev.hoist.service.limits.ServiceLimits;
import java.nio.file.Path;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/**
 * How to run a server.
 *
 * @param port 0 for any free one
 * @param models a folder of further models
 * @param cluster null for a server that stands alone
 * @param idle how long a durable session stays in memory without a tick
 */
public record ServerOptions(
        String host,
        int port,
        AccessPolicy access,
        @Nullable Tls tls,
        @Nullable Path models,
        @Nullable ClusterOptions cluster,
        ServiceLimits limits,
        Duration idle,
        Duration pingInterval) {
    /** A certificate chain and its private key, as PEM files. */
    public record Tls(Path certificate, Path key) {}
}
