package dev.hoist.load.speed;

import dev.hoist.load.socket.Echo;
import dev.hoist.load.socket.Remote;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Comparator;
import java.util.List;
import java.util.OptionalInt;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A server on the loopback address, in a process of its own, with a client for it. */
final class LocalServer implements AutoCloseable {
    private static final Pattern ADDRESS = Pattern.compile("http://127\\.0\\.0\\.1:\\d+");

    final Remote remote;
    private final Child child;
    private final @Nullable Path data;

    private LocalServer(Child child, @Nullable Path data) throws IOException {
        this.child = child;
        this.data = data;
        Matcher address = ADDRESS.matcher("");
        for (String line = child.readLine(); !address.reset(line).find(); line = child.readLine()) {
            System.err.println(line);
        }
        child.forwardOutput();
        remote = new Remote(URI.create(address.group()));
    }

    static LocalServer echo() throws IOException {
        return new LocalServer(Child.java(List.of(), Echo.class, List.of()), null);
    }

    /** {@code hoist serve}, as its launcher starts it, on an empty data folder. */
    static LocalServer hoist(String javaOptions) throws IOException {
        Path data = Files.createTempDirectory("hoist-load");
        ProcessBuilder serve = launcher("serve", "--host", "127.0.0.1", "--port", "0", "--data", data.toString());
        return start(serve, javaOptions, data);
    }

    /** A server on a database, with further flags. It keeps to one core if that is given. */
    static LocalServer onDatabase(String url, OptionalInt core, List<String> flags) throws IOException {
        ProcessBuilder serve = launcher("serve", "--host", "127.0.0.1", "--port", "0");
        serve.command().addAll(flags);
        core.ifPresent(number -> serve.command().addAll(0, List.of("taskset", "-c", String.valueOf(number))));
        serve.environment().put("HOIST_STORE", url);
        return start(serve, Child.SETTLED_HEAP, null);
    }

    private static LocalServer start(ProcessBuilder serve, String javaOptions, @Nullable Path data) throws IOException {
        serve.environment().merge("HOIST_JAVA_OPTS", javaOptions, (given, more) -> given + " " + more);
        return new LocalServer(new Child(serve.redirectErrorStream(true)), data);
    }

    /** The project's launcher, run from its folder on this JVM's Java. */
    static ProcessBuilder launcher(String... arguments) {
        Path root = Path.of(System.getProperty("hoist.root", ".")).toAbsolutePath();
        ProcessBuilder builder = new ProcessBuilder(root.resolve("hoist").toString()).directory(root.toFile());
        builder.command().addAll(List.of(arguments));
        builder.environment().put("JAVA_HOME", System.getProperty("java.home"));
        return builder;
    }

    /** Sends it a signal, such as KILL. */
    void signal(String name) throws IOException {
        try (Child kill = new Child(new ProcessBuilder("sh", "-c", "kill -" + name + " " + child.pid()))) {
            kill.waitFor();
        }
    }

    /** The sum of the series whose lines start with this. */
    double metric(String start) throws IOException {
        return remote.call("GET", "/metrics", "")
                .lines()
                .filter(line -> line.startsWith(start))
                .mapToDouble(line -> Double.parseDouble(line.substring(line.lastIndexOf(' '))))
                .sum();
    }

    double cpuMicros() {
        return cpuMicros(child.pid());
    }

    static double cpuMicros(long pid) {
        return ProcessHandle.of(pid)
                        .flatMap(process -> process.info().totalCpuDuration())
                        .orElse(Duration.ZERO)
                        .toNanos()
                / 1e3;
    }

    /** The bytes that survive a full collection: the last line of the JDK's class histogram. */
    long liveBytes() throws IOException {
        String jcmd = Path.of(Child.javaProgram()).resolveSibling("jcmd").toString();
        try (Child histogram = new Child(new ProcessBuilder(jcmd, Long.toString(child.pid()), "GC.class_histogram"))) {
            String line = histogram.readLine();
            while (!line.startsWith("Total")) {
                line = histogram.readLine();
            }
            return Long.parseLong(line.substring(line.lastIndexOf(' ') + 1));
        }
    }

    @Override
    public void close() throws IOException {
        try (child) {
            remote.close();
        }
        if (data != null) {
            try (Stream<Path> files = Files.walk(data)) {
                for (Path file : files.sorted(Comparator.reverseOrder()).toList()) {
                    Files.delete(file);
                }
            }
        }
    }
}
