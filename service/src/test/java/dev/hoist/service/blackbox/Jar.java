package dev.hoist.service.blackbox;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.hoist.service.support.Eventually;
import dev.hoist.service.support.Network.Host;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** The packaged jar, run as a child process whose output goes to files. */
public final class Jar implements AutoCloseable {
    public static final Path BUILT = Path.of("target/hoist.jar").toAbsolutePath();

    private static final Pattern LISTENING = Pattern.compile("listening on (\\S+)\n");

    private final Process process;
    private final Path out;
    private final Path err;

    record Result(int status, String out, String err) {}

    Jar(Path folder, Map<String, String> environment, List<String> jvmFlags, List<String> arguments) {
        this(BUILT, folder, environment, jvmFlags, arguments);
    }

    public Jar(Path jar, Path folder, Map<String, String> environment, List<String> jvmFlags, List<String> arguments) {
        this(Host.LOOPBACK, jar, folder, environment, jvmFlags, arguments);
    }

    private Jar(
            Host host,
            Path jar,
            Path folder,
            Map<String, String> environment,
            List<String> jvmFlags,
            List<String> arguments) {
        List<String> command = new ArrayList<>(host.launcher());
        command.addAll(List.of(
                tool("java"),
                "-XX:TieredStopAtLevel=1",
                "-XX:+UseSerialGC",
                "-XX:-UsePerfData",
                "-Djava.io.tmpdir=" + folder));
        command.addAll(jvmFlags);
        command.addAll(List.of("-jar", jar.toString()));
        command.addAll(arguments);
        try {
            out = Files.createTempFile(folder, "out", ".txt");
            err = Files.createTempFile(folder, "err", ".txt");
            ProcessBuilder builder = new ProcessBuilder(command)
                    .directory(folder.toFile())
                    .redirectOutput(out.toFile())
                    .redirectError(err.toFile());
            builder.environment().keySet().removeIf(name -> name.startsWith("HOIST_"));
            builder.environment().putAll(environment);
            process = builder.start();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    public static String tool(String name) {
        return Path.of(System.getProperty("java.home"), "bin", name).toString();
    }

    static Jar start(Path folder, String... arguments) {
        return new Jar(folder, Map.of(), List.of(), List.of(arguments));
    }

    static Result run(Path folder, String... arguments) {
        return start(folder, arguments).finish();
    }

    /** A server on a free loopback port, with its data in the folder. */
    static Jar serve(Path folder, Map<String, String> environment, String... flags) {
        return serve(Host.LOOPBACK, folder, environment, flags);
    }

    static Jar serve(Host host, Path folder, Map<String, String> environment, String... flags) {
        Map<String, String> all = new HashMap<>(environment);
        all.putIfAbsent("HOIST_PORT", "0");
        if (!host.equals(Host.LOOPBACK)) {
            all.putAll(Map.of("HOIST_HOST", host.address(), "HOIST_NO_AUTH", "true"));
        }
        return new Jar(
                host,
                BUILT,
                folder,
                all,
                List.of("-Xmx256m"),
                Stream.concat(Stream.of("serve"), Stream.of(flags)).toList());
    }

    /** Waits until the server is listening. */
    public URI url() {
        Eventually.holds("the server listens", () -> LISTENING.matcher(err()).find() || !process.isAlive());
        Matcher line = LISTENING.matcher(err());
        assertThat(line.find()).as(err()).isTrue();
        return URI.create(line.group(1));
    }

    Api api() {
        return new Api(url(), null);
    }

    public Process process() {
        return process;
    }

    String out() {
        return read(out);
    }

    String err() {
        return read(err);
    }

    Result finish() {
        try (Jar running = this) {
            running.process.getOutputStream().close();
            Eventually.holds("the process ends", () -> !process.isAlive());
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        return new Result(process.exitValue(), out(), err());
    }

    private static String read(Path file) {
        try {
            return new String(Files.readAllBytes(file), UTF_8);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** Kills the process, with no chance to tidy up. */
    @Override
    public void close() {
        process.destroyForcibly().onExit().join();
    }
}
