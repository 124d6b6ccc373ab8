package dev.hoist.service.blackbox;

import static org.assertj.core.api.Assertions.assertThat;

import dev.hoist.service.support.Eventually;
import dev.hoist.service.support.Network.Host;
import dev.hoist.service.support.Ports;
import dev.hoist.service.support.Program;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentSkipListMap;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** Nodes of one cluster as child processes. Each has a slot, whose cluster port stays when it restarts. */
final class Fleet implements AutoCloseable {
    private static final int SLOTS = 4;

    private final Path folder;
    private final String store;
    private final List<Host> hosts;
    private final int[] ports = IntStream.generate(Ports::free).limit(SLOTS).toArray();
    private final Map<Integer, Jar> running = new ConcurrentSkipListMap<>();
    private final Map<Integer, Api> answering = new ConcurrentSkipListMap<>();
    private final List<Jar> ever = new ArrayList<>();

    Fleet(Path folder, String store) {
        this(folder, store, Collections.nCopies(SLOTS, Host.LOOPBACK));
    }

    /** The hosts are those of the slots. */
    Fleet(Path folder, String store, List<Host> hosts) {
        this.hosts = hosts;
        this.folder = folder;
        this.store = store;
    }

    /** Starts them side by side, and returns when they are one cluster with those that run already. */
    void start(int... slots) {
        String seeds = IntStream.range(0, hosts.size())
                .mapToObj(slot -> hosts.get(slot).address() + ":" + ports[slot])
                .collect(Collectors.joining(","));
        for (int slot : slots) {
            Jar node = Jar.serve(
                    hosts.get(slot),
                    folder,
                    Map.of("HOIST_STORE", store),
                    "--cluster",
                    seeds,
                    "--cluster-port",
                    String.valueOf(ports[slot]));
            running.put(slot, node);
            ever.add(node);
        }
        for (int slot : slots) {
            answering.put(slot, running.get(slot).api());
        }
        settle();
    }

    /**
     * Waits until the nodes that answer count each other, and no others, and share the sessions. Hazelcast does not always
     * spread them evenly: two nodes can be left with 60% and 40%.
     */
    void settle() {
        int count = answering.size();
        try {
            Eventually.holds("the cluster has settled at " + count + " nodes", () -> {
                List<Double> shares = shares();
                if (nodes().stream().anyMatch(node -> node.metric("hoist_cluster_nodes") != count)
                        || shares.stream().anyMatch(share -> Math.abs(share * count - 1) > 0.5)
                        || Math.abs(shares.stream().mapToDouble(share -> share).sum() - 1) > 1e-9) {
                    return false;
                }
                // The last few partitions may still be on their way.
                LockSupport.parkNanos(TimeUnit.MILLISECONDS.toNanos(700));
                return shares.equals(shares());
            });
        } catch (AssertionError unsettled) {
            throw new AssertionError("the nodes own these shares of the sessions: " + shares(), unsettled);
        }
    }

    private List<Double> shares() {
        return nodes().stream().map(node -> node.metric("hoist_owned_ratio")).toList();
    }

    Api node(int slot) {
        return answering.get(slot);
    }

    List<Api> nodes() {
        return List.copyOf(answering.values());
    }

    /** The slot of the node with the most sessions in memory. */
    int busiest() {
        return Collections.max(
                answering.keySet(), Comparator.comparing(slot -> node(slot).metric("hoist_live_sessions")));
    }

    void kill(int... slots) {
        IntStream.of(slots).forEach(slot -> running.get(slot).process().destroyForcibly());
        for (int slot : slots) {
            answering.remove(slot);
            running.remove(slot).close();
        }
    }

    /** With SIGTERM. */
    void stop(int slot) {
        answering.remove(slot);
        Jar node = running.remove(slot);
        node.process().destroy();
        assertThat(node.finish().status()).isEqualTo(143);
    }

    void freeze(int slot) {
        answering.remove(slot);
        Program.signal("STOP", running.get(slot).process().pid());
    }

    void wake(int slot) {
        Program.signal("CONT", running.get(slot).process().pid());
        answering.put(slot, running.get(slot).api());
    }

    /** The logs of every node that has run. */
    String logs() {
        return ever.stream().map(Jar::err).collect(Collectors.joining("----\n"));
    }

    @Override
    public void close() {
        running.values().forEach(Jar::close);
        assertThat(logs())
                .as("no node met a fault of its own")
                .doesNotContain("failed unexpectedly", "Unhandled exception", "Exception in thread");
    }
}
