package dev.hoist.service.blackbox;

import static org.assertj.core.api.Assertions.assertThat;

import dev.hoist.service.support.Eventually;
import dev.hoist.service.support.Examples;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The JVM treats SIGTERM as it does Ctrl-C, which a test's child may have been told to ignore. */
class InterruptedCommandDrill {
    @TempDir
    Path folder;

    @ParameterizedTest
    @ValueSource(strings = {"run", "fit"})
    void aCommandShowsProgressAndEndsTidilyOnASignal(String command) throws IOException {
        Files.writeString(folder.resolve("m.zls"), "let q = 0.2\n" + Examples.DRAWN_VOLATILITY.replace("0.2", "q"));
        Files.writeString(folder.resolve("y.csv"), "y\n" + "1\n-0.5\n".repeat(10_000));
        Path plot = Files.writeString(folder.resolve("p.svg"), "as it was");
        List<String> arguments = List.of(command, "m.zls", "y.csv", "--plot=p.svg", "--particles=20000");
        try (Jar jar = new Jar(folder, Map.of(), List.of("-Dhoist.progress=true"), arguments)) {
            Eventually.holds(
                    "there is progress", () -> jar.err().contains(command.equals("run") ? "a second" : "fitting"));
            jar.process().destroy();
            Jar.Result result = jar.finish();
            assertThat(result.status()).isEqualTo(128 + 15);
            assertThat(result.err()).endsWith("hoist: interrupted\n").contains("\r\r\033[K");
            assertThat(result.out().lines())
                    .allMatch(line -> Examples.parse(line).has("outputs"));
        }
        assertThat(plot).hasContent("as it was");
    }
}
