package dev.hoist.service.postgres;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.hoist.service.support.Eventually;
import dev.hoist.service.support.Needs;
import dev.hoist.service.support.Network.Host;
import dev.hoist.service.support.Ports;
import dev.hoist.service.support.Program;
import java.io.File;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.URLEncoder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** A PostgreSQL server of the test's own, from the programs that are installed. */
public final class LocalPostgres implements AutoCloseable {
    /** It has characters that a URL must escape. */
    private static final String PASSWORD = "p@ss/w%rd+1";

    private final Path programs = findPrograms();
    private final int port = Ports.free();
    private final Path folder;
    private final Host host;
    private Program server;
    private boolean frozen;

    public LocalPostgres() {
        this(Host.LOOPBACK);
    }

    public LocalPostgres(Host host) {
        this.host = host;
        try {
            folder = Files.createTempDirectory("hoist-postgres");
            Path password = Files.writeString(folder.resolve("password"), PASSWORD);
            if (isRoot()) {
                Program.run(folder, Map.of(), "chown", "-R", "nobody", ".").succeeded();
            }
            List<String> create = command(
                    "initdb",
                    "--username=hoist",
                    "--auth=scram-sha-256",
                    "--pwfile=" + password,
                    "--encoding=UTF8",
                    "--no-locale",
                    "--no-sync");
            Program.run(folder, Map.of(), create.toArray(String[]::new)).succeeded();
            Files.writeString(folder.resolve("data/pg_hba.conf"), "host all all samenet scram-sha-256\n");
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        start();
    }

    /** Debian keeps them off the PATH. */
    private static Path findPrograms() {
        Stream<Path> debian = Stream.ofNullable(new File("/usr/lib/postgresql").listFiles())
                .flatMap(Stream::of)
                .map(version -> version.toPath().resolve("bin/initdb"))
                .filter(Files::isExecutable);
        Optional<Path> found = Stream.concat(debian, Program.onPath("initdb")).findFirst();
        Needs.that(found.isPresent(), "PostgreSQL is not installed");
        return found.orElseThrow().getParent();
    }

    private static boolean isRoot() {
        return System.getProperty("user.name").equals("root");
    }

    /** PostgreSQL refuses to run as root. */
    private List<String> command(String program, String... arguments) {
        List<String> command = new ArrayList<>(host.launcher());
        if (isRoot()) {
            command.addAll(List.of(Program.needed("setpriv"), "--reuid=nobody", "--regid=65534", "--clear-groups"));
        }
        command.addAll(List.of(
                programs.resolve(program).toString(),
                "-D",
                folder.resolve("data").toString()));
        command.addAll(List.of(arguments));
        return command;
    }

    public String url() {
        return "postgresql://hoist:" + URLEncoder.encode(PASSWORD, UTF_8) + "@" + host.address() + ":" + port
                + "/postgres";
    }

    public void start() {
        server = new Program(
                folder, Map.of(), command("postgres", "-h", host.address(), "-p", String.valueOf(port), "-k", ""));
        Eventually.holds("PostgreSQL starts", () -> server.output().contains("ready to accept") || !server.running());
        assertThat(server.running()).as(server.output()).isTrue();
    }

    /** Stops all its processes. The system still takes connections and bytes for them. */
    public void freeze() {
        signalAll("STOP");
        frozen = true;
    }

    public void thaw() {
        if (frozen) {
            signalAll("CONT");
            frozen = false;
        }
    }

    /** The first process comes first, so that it starts no other meanwhile. A child that has just ended is no failure. */
    private void signalAll(String name) {
        Program.signal(name, server.pid());
        String children = ProcessHandle.of(server.pid())
                .orElseThrow()
                .children()
                .map(child -> String.valueOf(child.pid()))
                .collect(Collectors.joining(" "));
        Program.run(folder, Map.of(), Program.needed("sh"), "-c", "kill -" + name + " " + children);
    }

    /** Ends it at once, so that its next start must recover from the log. */
    public void crash() {
        thaw();
        if (server.running()) {
            Program.signal("QUIT", server.pid());
            Eventually.holds("PostgreSQL ends", () -> !server.running());
        }
        server.close();
    }

    @Override
    public void close() {
        crash();
        Program.run(folder.getParent(), Map.of(), "rm", "-r", folder.toString()).succeeded();
    }
}
