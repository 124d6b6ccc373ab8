package dev.hoist.service.cluster;

import com.hazelcast.config.AdvancedNetworkConfig;
import com.hazelcast.config.ClassFilter;
import com.hazelcast.config.Config;
import com.hazelcast.config.JavaSerializationFilterConfig;
import com.hazelcast.config.JoinConfig;
import com.hazelcast.config.SerializationConfig;
import com.hazelcast.config.ServerSocketEndpointConfig;
import com.hazelcast.instance.EndpointQualifier;
import com.hazelcast.spi.MemberAddressProvider;
import java.net.InetSocketAddress;
import java.util.Map;
import java.util.UUID;

/** Hazelcast as Hoist uses it: members and partitions, no data, no clients, and no traffic but to other nodes. */
final class MemberConfig {
    static final int PARTITIONS = 271;
    /** A node that is silent for this long is dropped. */
    static final int SILENCE_SECONDS = 5;

    /** Raised with any change to what nodes send each other. Nodes that differ in it form separate clusters. */
    private static final int PROTOCOL = 1;

    private static final Map<String, String> PROPERTIES = Map.ofEntries(
            Map.entry("phone.home.enabled", "false"),
            Map.entry("shutdownhook.enabled", "false"),
            Map.entry("logging.type", "jdk"),
            Map.entry("logging.details.enabled", "false"),
            Map.entry("health.monitoring.level", "OFF"),
            Map.entry("socket.bind.any", "false"),
            Map.entry("partition.count", String.valueOf(PARTITIONS)),
            Map.entry("heartbeat.interval.seconds", "1"),
            Map.entry("max.no.heartbeat.seconds", String.valueOf(SILENCE_SECONDS)),
            // Hazelcast also uses this as its number of tries. With too few, a new master drops the members that have
            // not yet noticed that the old master is gone.
            Map.entry("mastership.claim.timeout.seconds", "30"),
            Map.entry("operation.call.timeout.millis", String.valueOf(1000 * SILENCE_SECONDS)),
            Map.entry("partition.migration.timeout", String.valueOf(SILENCE_SECONDS)),
            Map.entry("member.list.publish.interval.seconds", "2"),
            Map.entry("partition.table.send.interval", "2"),
            Map.entry("socket.connect.timeout.seconds", "2"),
            Map.entry("wait.seconds.before.join", "0"),
            Map.entry("merge.first.run.delay.seconds", "1"),
            Map.entry("merge.next.run.delay.seconds", "2"),
            Map.entry("graceful.shutdown.max.wait", "3"),
            Map.entry("io.thread.count", "1"),
            Map.entry("event.thread.count", "1"),
            Map.entry("operation.thread.count", "2"),
            Map.entry("operation.generic.thread.count", "2"));

    private MemberConfig() {}

    /** The store is part of the cluster's name, so nodes on different databases never join. */
    static Config of(ClusterOptions options, UUID store, Map<String, String> attributes) {
        Config config = new Config().setClusterName("hoist-" + PROTOCOL + "-" + store);
        PROPERTIES.forEach((name, value) -> config.setProperty("hazelcast." + name, value));
        attributes.forEach(config.getMemberAttributeConfig()::setAttribute);
        config.getMetricsConfig().setEnabled(false);
        config.getJetConfig().setEnabled(false);

        // With endpoints named one by one, there is none for Hazelcast's clients.
        AdvancedNetworkConfig network = config.getAdvancedNetworkConfig()
                .setEnabled(true)
                .setMemberEndpointConfig(new ServerSocketEndpointConfig()
                        .setPort(options.port())
                        .setPortAutoIncrement(false)
                        .setReuseAddress(true));
        network.getMemberAddressProviderConfig()
                .setEnabled(true)
                .setImplementation(new OneAddress(new InetSocketAddress(options.address(), options.port())));
        JoinConfig join = network.getJoin();
        join.getMulticastConfig().setEnabled(false);
        join.getAutoDetectionConfig().setEnabled(false);
        join.getTcpIpConfig().setEnabled(true).setConnectionTimeoutSeconds(3).setMembers(options.seeds());

        restrict(config.getSerializationConfig());
        return config;
    }

    /** Members send each other exceptions by Java serialisation, and those are made of these classes. */
    private static void restrict(SerializationConfig serialization) {
        ClassFilter allowed = new ClassFilter()
                .addPackages(
                        "com.hazelcast.core",
                        "com.hazelcast.spi.exception",
                        "com.hazelcast.partition",
                        "com.hazelcast.internal.partition")
                .addClasses(
                        "java.lang.Throwable",
                        "java.lang.Exception",
                        "java.lang.RuntimeException",
                        "java.lang.IllegalStateException",
                        "java.lang.IllegalArgumentException",
                        "java.lang.StackTraceElement",
                        "[Ljava.lang.StackTraceElement;",
                        "java.util.ArrayList",
                        "java.util.Collections$EmptyList");
        JavaSerializationFilterConfig filter =
                new JavaSerializationFilterConfig().setDefaultsDisabled(true).setWhitelist(allowed);
        serialization.setJavaSerializationFilterConfig(filter);
    }

    private record OneAddress(InetSocketAddress address) implements MemberAddressProvider {
        @Override
        public InetSocketAddress getBindAddress() {
            return address;
        }

        @Override
        public InetSocketAddress getBindAddress(EndpointQualifier endpoint) {
            return address;
        }

        @Override
        public InetSocketAddress getPublicAddress() {
            return address;
        }

        @Override
        public InetSocketAddress getPublicAddress(EndpointQualifier endpoint) {
            return address;
        }
    }
}
