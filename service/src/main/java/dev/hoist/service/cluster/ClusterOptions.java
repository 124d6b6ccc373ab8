package dev.hoist.service.cluster;

import dev.hoist.service.errors.Code;
import dev.hoist.service.errors.Refusal;
import java.net.InetAddress;
import java.util.List;

/**
 * How a node meets the others.
 *
 * @param address the one address that it listens on and calls from
 * @param port Hazelcast's
 * @param busPort the event bus's; 0 for any free one
 * @param seeds where to look for other nodes, each as host:port
 */
public record ClusterOptions(InetAddress address, int port, int busPort, List<String> seeds) {
    Refusal cannotListen(int takenPort, String flag) {
        return new Refusal(
                Code.UNAVAILABLE,
                "cannot listen on " + address.getHostAddress() + ":" + takenPort
                        + " for the cluster; choose another address with " + flag + " or --cluster-host");
    }
}
