package dev.hoist.service.cluster;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.hazelcast.config.Config;
import com.hazelcast.instance.EndpointQualifier;
import com.hazelcast.internal.serialization.SerializationService;
import com.hazelcast.internal.serialization.impl.DefaultSerializationServiceBuilder;
import com.hazelcast.spi.exception.RetryableHazelcastException;
import dev.hoist.service.errors.Code;
import dev.hoist.service.errors.Refusal;
import java.io.File;
import java.net.InetAddress;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import org.junit.jupiter.api.Test;

class MemberConfigTest {
    private final Config config = MemberConfig.of(
            new ClusterOptions(InetAddress.getLoopbackAddress(), 5701, 0, List.of("127.0.0.1:5702")),
            new UUID(1, 2),
            Map.of());

    @Test
    void onlyListedClassesAreDeserialised() {
        SerializationService service = new DefaultSerializationServiceBuilder()
                .setConfig(config.getSerializationConfig())
                .build();
        RetryableHazelcastException listed = service.toObject(service.toData(new RetryableHazelcastException("later")));
        assertThat(listed).hasMessage("later");
        for (Object unlisted : List.of(new File("x"), new java.util.Random(1), new Refusal(Code.INTERNAL, "x"))) {
            assertThatThrownBy(() -> service.toObject(service.toData(unlisted)))
                    .hasStackTraceContaining("is not allowed");
        }
    }

    @Test
    void itTalksToTheListedNodesAlone() {
        var network = config.getAdvancedNetworkConfig();
        assertThat(network.getJoin().getMulticastConfig().isEnabled()).isFalse();
        assertThat(network.getJoin().isAutoDetectionEnabled()).isFalse();
        assertThat(network.getEndpointConfigs()).containsOnlyKeys(EndpointQualifier.MEMBER);
        assertThat(config.getProperty(com.hazelcast.spi.properties.ClusterProperty.PHONE_HOME_ENABLED.getName()))
                .isEqualTo("false");
    }
}
