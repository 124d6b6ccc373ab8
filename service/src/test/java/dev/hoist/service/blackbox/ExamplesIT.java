package dev.hoist.service.blackbox;

import static org.assertj.core.api.Assertions.assertThat;

import dev.hoist.service.support.Needs;
import dev.hoist.service.support.Program;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Runs the clients in examples/ and the commands of the tutorial. */
class ExamplesIT {
    private static final Path ROOT = Path.of("..").toAbsolutePath().normalize();
    /** A block of commands, and the block of output that may follow it. */
    private static final Pattern STEP = Pattern.compile("(?s)```sh\n(.*?)```\n(?:\n```text\n(.*?)```)?");

    private static final String TOKEN = "s3cret?";

    @TempDir
    static Path folder;

    private static Jar guarded;

    @BeforeAll
    static void start() {
        guarded = Jar.serve(folder, Map.of("HOIST_TOKEN", TOKEN), "--data=guarded");
    }

    @AfterAll
    static void stop() {
        guarded.close();
    }

    /** The clients' four readings through a Kalman filter. */
    private static String levels() {
        StringBuilder lines = new StringBuilder();
        double[] flows = {1120, 1160, Double.NaN, 1210};
        double mean = 0;
        double variance = 1e7;
        for (int i = 0; i < flows.length; i++) {
            if (!Double.isNaN(flows[i])) {
                double gain = variance / (variance + 15099);
                mean += gain * (flows[i] - mean);
                variance *= 1 - gain;
            }
            lines.append(
                    String.format(Locale.ROOT, "step %d: level %.1f, sd %.1f\n", i + 1, mean, Math.sqrt(variance)));
            variance += 1469.1;
        }
        return lines.toString();
    }

    private void checkClient(String file, String... command) throws IOException {
        Map<String, String> environment =
                new HashMap<>(Map.of("HOIST_URL", guarded.url().toString()));
        Program.Result refused = Program.run(ROOT, environment, command);
        assertThat(refused.status()).isNotZero();
        assertThat(refused.output()).contains("needs its token");
        environment.put("HOIST_TOKEN", TOKEN);
        assertThat(Program.run(ROOT, environment, command).succeeded()).isEqualTo(levels());
        assertThat(ROOT.resolve("docs/clients.md")).content().contains(levels(), Files.readString(ROOT.resolve(file)));
    }

    private static boolean works(String... command) {
        return Program.run(ROOT, Map.of(), command).status() == 0;
    }

    @Test
    void theJavaScriptClientFiltersItsReadings() throws IOException {
        String node = Program.needed("node");
        Path lent = Files.writeString(folder.resolve("ws.cjs"), "globalThis.WebSocket = require('ws');");
        Optional<String> flag = Stream.of("--experimental-websocket", "--require=" + lent)
                .filter(candidate -> works(node, candidate, "-e", "WebSocket"))
                .findFirst();
        Needs.that(flag.isPresent(), "this Node.js has no WebSocket, nor the package ws");
        checkClient("examples/client.mjs", node, "--no-warnings", flag.orElseThrow(), "examples/client.mjs");
    }

    @Test
    void thePythonClientFiltersItsReadings() throws IOException {
        Optional<String> python = Program.onPath("python3")
                .map(Path::toString)
                .filter(candidate -> works(candidate, "-c", "from websocket import create_connection"))
                .findFirst();
        Needs.that(python.isPresent(), "no python3 has the package websocket-client");
        checkClient("examples/client.py", python.orElseThrow(), "examples/client.py");
    }

    @Test
    void theTutorialsCommandsPrintWhatItShows() throws IOException {
        String bash = Program.needed("bash");
        Needs.program("curl");
        Path launcher = Files.writeString(
                folder.resolve("hoist"),
                "#!/bin/sh\nexec '%s' -XX:TieredStopAtLevel=1 -XX:+UseSerialGC -jar '%s' \"$@\"\n"
                        .formatted(Jar.tool("java"), ROOT.resolve("service/target/hoist.jar")));
        assertThat(launcher.toFile().setExecutable(true)).isTrue();
        List<MatchResult> steps = STEP.matcher(Files.readString(ROOT.resolve("docs/tutorial.md")))
                .results()
                .filter(step -> !step.group(1).equals("./hoist serve\n"))
                .toList();
        assertThat(steps).hasSizeGreaterThan(4);
        try (Jar server = Jar.serve(folder, Map.of())) {
            for (MatchResult step : steps) {
                String commands = step.group(1)
                        .replace("http://127.0.0.1:8080", server.url().toString());
                String output =
                        Program.run(folder, Map.of(), bash, "-ec", commands).succeeded();
                if (step.group(2) != null) {
                    assertThat(rounded(output)).as(commands).isEqualTo(rounded(step.group(2)));
                }
            }
        }
    }

    /** The last digits of a logarithm may differ from one machine to another. */
    private static String rounded(String text) {
        return text.strip().replaceAll("(\\.\\d{8})\\d+", "$1");
    }
}
