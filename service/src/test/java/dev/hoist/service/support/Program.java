package dev.hoist.service.support;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.File;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Another program, run as a child process. Both of its output streams go to one file. */
public final class Program implements AutoCloseable {
    private final Process process;
    private final Path output;

    public record Result(int status, String output) {
        public String succeeded() {
            assertThat(status).as(output).isZero();
            return output;
        }
    }

    public Program(Path folder, Map<String, String> environment, List<String> command) {
        try {
            output = Files.createTempFile(Path.of("target"), "output", ".txt");
            ProcessBuilder builder = new ProcessBuilder(command)
                    .directory(folder.toFile())
                    .redirectErrorStream(true)
                    .redirectOutput(output.toFile());
            builder.environment().keySet().removeIf(name -> name.startsWith("HOIST_"));
            builder.environment().putAll(environment);
            process = builder.start();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    public static Result run(Path folder, Map<String, String> environment, String... command) {
        try (Program program = new Program(folder, environment, List.of(command))) {
            Eventually.holds(command[0] + " ends", () -> !program.process.isAlive());
            return new Result(program.process.exitValue(), program.output());
        }
    }

    /** Every program of that name, in the order of PATH. */
    public static Stream<Path> onPath(String name) {
        return Pattern.compile(File.pathSeparator)
                .splitAsStream(System.getenv("PATH"))
                .map(folder -> Path.of(folder, name))
                .filter(Files::isExecutable);
    }

    /** The program's path. Without it the test is skipped. */
    public static String needed(String name) {
        Needs.program(name);
        return onPath(name).findFirst().orElseThrow().toString();
    }

    public boolean running() {
        return process.isAlive();
    }

    /** Waits for a program that may outlast the deadline of {@link Eventually}. */
    public Result finish(Duration deadline) throws InterruptedException {
        assertThat(process.waitFor(deadline.toMillis(), TimeUnit.MILLISECONDS))
                .as(this::output)
                .isTrue();
        return new Result(process.exitValue(), output());
    }

    public long pid() {
        return process.pid();
    }

    /** Sends a signal, such as STOP, to a process that the test started. */
    public static void signal(String name, long pid) {
        run(Path.of("."), Map.of(), needed("sh"), "-c", "kill -" + name + " " + pid)
                .succeeded();
    }

    public String output() {
        try {
            return Files.readString(output);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    @Override
    public void close() {
        process.destroyForcibly().onExit().join();
        output.toFile().deleteOnExit();
    }
}
