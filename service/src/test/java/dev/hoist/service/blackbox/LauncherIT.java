package dev.hoist.service.blackbox;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.hoist.service.support.Needs;
import java.io.IOException;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The launcher, in a copy of the checkout whose Maven is a script that puts the real jar in place. */
class LauncherIT {
    @TempDir
    Path folder;

    @Test
    void runLoadsNoneOfTheLibrariesThatAreSlowToStart() throws IOException {
        List<String> arguments = List.of(
                "run", "nile", Path.of("../models/nile.csv").toAbsolutePath().toString());
        Jar.Result result = new Jar(folder, Map.of(), List.of("-Xlog:class+load:file=classes.txt"), arguments).finish();
        assertThat(result.status()).as(result.err()).isZero();
        assertThat(Files.readAllLines(folder.resolve("classes.txt")))
                .anyMatch(line -> line.contains("com.fasterxml.jackson.core."))
                .noneMatch(line -> line.contains("com.fasterxml.jackson.databind.") || line.contains("io.vertx."));
    }

    @Test
    void runKeepsItsResultsWhenTheHeapRunsOut() throws IOException {
        Files.writeString(folder.resolve("m.zls"), """
        let proba m y = x where
          rec x = sample (gaussian (0., 1.))
          and () = present y > 0. -> observe (gaussian (value x, 1.), y) else ()
        """);
        Files.writeString(folder.resolve("y.csv"), "y\n0\n0\n1\n");
        List<String> arguments =
                List.of("run", "m.zls", "y.csv", "--particles", "1000000", "--limit", "memory_bytes=4000000000");
        Jar.Result result = new Jar(folder, Map.of(), List.of("-Xmx24m"), arguments).finish();
        assertThat(result.status()).isEqualTo(1);
        assertThat(result.out()).hasLineCount(2);
        assertThat(result.err()).hasLineCount(1).contains("ran out of memory", "HOIST_JAVA_OPTS");
    }

    @Test
    void buildsOnceWhenStaleFromAnywhereThroughALinkAndBecomesTheJvm() throws Exception {
        Needs.program("bash");
        Path root = Files.createDirectory(folder.resolve("check out"));
        Files.copy(Path.of("../hoist"), root.resolve("hoist"), java.nio.file.StandardCopyOption.COPY_ATTRIBUTES);
        Path model =
                Files.writeString(Files.createDirectory(root.resolve("models")).resolve("m.zls"), "");
        Path bin = Files.createDirectory(folder.resolve("bin"));
        Files.createSymbolicLink(bin.resolve("hoist"), Path.of("../check out/hoist"));
        Files.writeString(
                bin.resolve("mvn"),
                "#!/bin/sh\necho built | tee -a builds\nsleep 1\ncp \"$REAL_JAR\" service/target/hoist.jar\n");
        assertThat(bin.resolve("mvn").toFile().setExecutable(true)).isTrue();

        for (Process racing : List.of(launch("--version"), launch("--version"))) {
            assertThat(new String(racing.getInputStream().readAllBytes(), UTF_8))
                    .matches("hoist \\d+\\.\\d+\\.\\d+\\S*\n");
            assertThat(racing.waitFor()).isZero();
        }
        assertThat(launch("no-such-command").waitFor()).isEqualTo(2);
        assertThat(Files.readAllLines(root.resolve("builds"))).hasSize(1);

        Files.setLastModifiedTime(model, FileTime.from(Instant.now()));
        Process piped = launch("run", "nile");
        try (Writer in = piped.outputWriter(UTF_8)) {
            in.write("flow\n1120\n");
            in.flush();
            assertThat(piped.inputReader(UTF_8).readLine()).startsWith("{\"type\":\"posterior\",\"step\":1,");
            assertThat(piped.info().command().orElseThrow()).endsWith("java");
        }
        assertThat(piped.waitFor()).isZero();
        assertThat(Files.readAllLines(root.resolve("builds"))).hasSize(2);
    }

    private Process launch(String... arguments) throws IOException {
        ProcessBuilder builder = new ProcessBuilder(
                Stream.concat(Stream.of(folder.resolve("bin/hoist").toString()), Stream.of(arguments))
                        .toList());
        builder.environment().merge("PATH", folder.resolve("bin").toString(), (old, first) -> first + ":" + old);
        builder.environment().put("JAVA_HOME", System.getProperty("java.home"));
        builder.environment()
                .put("REAL_JAR", Path.of("target/hoist.jar").toAbsolutePath().toString());
        return builder.directory(folder.toFile())
                .redirectError(ProcessBuilder.Redirect.DISCARD)
                .start();
    }
}
