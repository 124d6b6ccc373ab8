package dev.hoist.load.speed;

import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.OptionalInt;
import java.util.TreeMap;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** Nodes on the loopback address, with a database of their own. */
final class LocalCluster implements AutoCloseable {
    private static final int FIRST_PORT = 25_701;
    private static final int SETTLE_SECONDS = 60;

    final ScratchDatabase database = new ScratchDatabase();
    private final int size;
    private final boolean coreEach;
    private final Map<Integer, LocalServer> nodes = new TreeMap<>();

    LocalCluster(int size, boolean coreEach) throws IOException {
        this.size = size;
        this.coreEach = coreEach;
    }

    /** Starts the nodes that are not running, and waits until all have their share of the sessions. */
    void fill() throws IOException {
        String seeds = IntStream.range(0, size)
                .mapToObj(slot -> "127.0.0.1:" + (FIRST_PORT + slot))
                .collect(Collectors.joining(","));
        for (int slot = 0; slot < size; slot++) {
            if (!nodes.containsKey(slot)) {
                nodes.put(
                        slot,
                        LocalServer.onDatabase(
                                database.url(),
                                coreEach ? OptionalInt.of(slot) : OptionalInt.empty(),
                                List.of("--cluster", seeds, "--cluster-port", String.valueOf(FIRST_PORT + slot))));
            }
        }
        for (int second = 0, calm = 0; calm < 2; second++) {
            if (second == SETTLE_SECONDS) {
                throw new IOException("the nodes did not form one cluster");
            }
            LockSupport.parkNanos(TimeUnit.SECONDS.toNanos(1));
            calm++;
            for (LocalServer node : nodes.values()) {
                calm = Math.abs(node.metric("hoist_owned_ratio") * size - 1) < 0.15 ? calm : 0;
            }
        }
    }

    LocalServer node(int slot) {
        return Objects.requireNonNull(nodes.get(slot));
    }

    void kill(int slot) throws IOException {
        try (LocalServer node = node(slot)) {
            nodes.remove(slot);
            node.signal("KILL");
        }
    }

    @Override
    public void close() throws IOException {
        try (database) {
            for (int slot : List.copyOf(nodes.keySet())) {
                kill(slot);
            }
        }
    }
}
