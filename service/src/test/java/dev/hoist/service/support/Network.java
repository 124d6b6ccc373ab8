package dev.hoist.service.support;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/**
 * Hosts, each a network namespace, on a bridge through which the test reaches them all. The bridge is in the namespace
 * that {@code .ci/drills} gives the test, so nothing here has a route to the machine's own network.
 */
public final class Network implements AutoCloseable {
    /** RFC 5737 keeps these addresses out of use. */
    private static final String SUBNET = "192.0.2.";

    private static final String NOBODYS_MAC = "02:00:00:00:00:01";

    private final List<Program> holders = new ArrayList<>();
    private final List<Cut> cuts = new ArrayList<>();

    /** Where a program runs: the address that it has there, and the words to put before its command. */
    public record Host(String address, List<String> launcher) {
        public static final Host LOOPBACK = new Host("127.0.0.1", List.of());
    }

    private record Cut(Host from, Host to) {}

    public Network() {
        Needs.that(
                Boolean.getBoolean("hoist.isolated"),
                "it needs network namespaces: run .ci/drills, on a Linux with iproute2 that allows them");
        ip(Host.LOOPBACK, "link add hub up type bridge");
        ip(Host.LOOPBACK, "address add " + SUBNET + "1/24 dev hub");
        // A bridge would otherwise take the address of a port, and change it as ports are added.
        ip(Host.LOOPBACK, "link set hub address 02:00:00:00:00:02");
    }

    public Host addHost() {
        // The namespace lasts as long as this process, which ends with the test's JVM at the latest.
        Program holder =
                new Program(Path.of("."), Map.of(), List.of("unshare", "--net", "sh", "-c", "echo made; exec cat"));
        holders.add(holder);
        Eventually.holds("the namespace is made", () -> holder.output().contains("made") || !holder.running());
        assertThat(holder.running()).as(holder.output()).isTrue();
        Host host =
                new Host(SUBNET + (1 + holders.size()), List.of("nsenter", "--net=/proc/" + holder.pid() + "/ns/net"));
        ip(Host.LOOPBACK, "link add v" + holder.pid() + " up master hub type veth peer eth0 netns " + holder.pid());
        ip(host, "address add " + host.address() + "/24 dev eth0");
        ip(host, "link set eth0 up");
        ip(host, "link set lo up");
        return host;
    }

    /** Loses every packet in one direction, and tells neither end: it goes to a hardware address that no host has. */
    public void drop(Host from, Host to) {
        ip(from, "neighbour replace " + to.address() + " dev eth0 nud permanent lladdr " + NOBODYS_MAC);
        cuts.add(new Cut(from, to));
    }

    /** Loses every packet between the host and these others. */
    public void cut(Host host, List<Host> others) {
        for (Host other : others) {
            drop(host, other);
            drop(other, host);
        }
    }

    public void heal() {
        cuts.forEach(cut -> ip(cut.from(), "neighbour delete " + cut.to().address() + " dev eth0"));
        cuts.clear();
    }

    private static void ip(Host host, String arguments) {
        String[] command = Stream.concat(host.launcher().stream(), Stream.of(("ip " + arguments).split(" ", -1)))
                .toArray(String[]::new);
        Program.run(Path.of("."), Map.of(), command).succeeded();
    }

    @Override
    public void close() {
        holders.forEach(Program::close);
        ip(Host.LOOPBACK, "link delete hub");
    }
}
