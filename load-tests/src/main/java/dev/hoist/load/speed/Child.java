package dev.hoist.load.speed;

import java.io.BufferedReader;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;

/** A process that this one started. It is ended on closing, when this JVM exits, or after ten minutes. */
final class Child implements AutoCloseable {
    /** A fixed heap, touched in advance: on a virtual machine a page's first touch can cost hundreds of steps. */
    static final String SETTLED_HEAP = "-Xms512m -Xmx512m -Xmn64m -XX:+AlwaysPreTouch";

    private static final long LIFE_MINUTES = 10;

    private final Process process;
    private final BufferedReader output;
    private final Thread hook = new Thread(this::end);

    Child(ProcessBuilder builder) throws IOException {
        process = builder.start();
        output = process.inputReader(StandardCharsets.UTF_8);
        Runtime.getRuntime().addShutdownHook(hook);
        CompletableFuture.delayedExecutor(LIFE_MINUTES, TimeUnit.MINUTES, Runnable::run)
                .execute(this::end);
    }

    /** The program that runs this JVM. */
    static String javaProgram() {
        return Path.of(System.getProperty("java.home"), "bin", "java").toString();
    }

    /** Another JVM with this one's classes. */
    static Child java(List<String> jvmFlags, Class<?> main, List<String> arguments) throws IOException {
        List<String> command = new ArrayList<>(List.of(javaProgram(), "-cp", System.getProperty("java.class.path")));
        command.add("-Dhoist.root=" + System.getProperty("hoist.root", "."));
        // The JVM's own messages would otherwise mix with the results.
        command.addAll(List.of("-Xlog:disable", "-Xlog:all=warning:stderr"));
        command.addAll(List.of(SETTLED_HEAP.split(" ", -1)));
        command.addAll(jvmFlags);
        command.add(main.getName());
        command.addAll(arguments);
        return new Child(new ProcessBuilder(command).redirectError(ProcessBuilder.Redirect.INHERIT));
    }

    /** How long a command takes, which must succeed. */
    static double millis(ProcessBuilder command) {
        command.redirectErrorStream(true).redirectOutput(ProcessBuilder.Redirect.DISCARD);
        long start = System.nanoTime();
        try (Child child = new Child(command)) {
            int status = child.waitFor();
            if (status != 0) {
                throw new IOException(String.join(" ", command.command()) + " exited with " + status);
            }
            return (System.nanoTime() - start) / 1e6;
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    long pid() {
        return process.pid();
    }

    /** Sends one byte. */
    void poke() throws IOException {
        process.getOutputStream().write('\n');
        process.getOutputStream().flush();
    }

    String readLine() throws IOException {
        String line = output.readLine();
        if (line == null) {
            throw new IOException("the process ended without an answer");
        }
        return line;
    }

    /** Passes all further output on to standard error, so that the process never waits to be read. */
    void forwardOutput() {
        Thread forwarder = new Thread(() -> {
            try {
                for (String line = output.readLine(); line != null; line = output.readLine()) {
                    System.err.println(line);
                }
            } catch (IOException closed) {
                // Ending the process closes its output.
            }
        });
        forwarder.setDaemon(true);
        forwarder.start();
    }

    int waitFor() throws IOException {
        try {
            return process.waitFor();
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw new IOException("interrupted", e);
        }
    }

    private void end() {
        process.destroy();
        try {
            if (!process.waitFor(20, TimeUnit.SECONDS)) {
                process.destroyForcibly();
            }
        } catch (InterruptedException e) {
            process.destroyForcibly();
            Thread.currentThread().interrupt();
        }
    }

    @Override
    public void close() {
        end();
        Runtime.getRuntime().removeShutdownHook(hook);
    }
}
