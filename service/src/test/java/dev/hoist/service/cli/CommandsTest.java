package dev.hoist.service.cli;

import static dev.hoist.service.support.Examples.WALK;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import dev.hoist.service.http.ServerOptions;
import dev.hoist.service.support.Examples;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicLong;
import org.apache.commons.csv.CSVFormat;
import org.apache.commons.csv.CSVParser;
import org.apache.commons.csv.CSVRecord;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import picocli.CommandLine;

class CommandsTest {
    @TempDir
    Path folder;

    private final StringWriter out = new StringWriter();
    private final StringWriter err = new StringWriter();

    private Terminal terminal(String in, Map<String, String> environment, boolean progress) {
        out.getBuffer().setLength(0);
        err.getBuffer().setLength(0);
        return new Terminal(
                new ByteArrayInputStream(in.getBytes(UTF_8)), out, new PrintWriter(err, true), environment, progress);
    }

    private int hoist(String in, String... arguments) {
        return Main.run(terminal(in, Map.of(), false), arguments);
    }

    private String file(String name, String text) throws IOException {
        return Files.writeString(folder.resolve(name), text).toString();
    }

    private List<CSVRecord> csv() throws IOException {
        return CSVParser.parse(
                        out.toString(), CSVFormat.RFC4180.builder().setHeader().get())
                .getRecords();
    }

    @Test
    void runWritesCsvThatIsSafeInASpreadsheet() throws IOException {
        assertThat(hoist(
                        "t,y\n=1+1,-1\n-5,-2\n\"@a,b\",\n",
                        "run",
                        file("w.zls", WALK),
                        "--format",
                        "csv",
                        "--tag",
                        "t",
                        "--quantiles",
                        "0.5"))
                .isZero();
        assertThat(out.toString()).startsWith("step,tag,x_mean,x_var,x_q0.5,log_likelihood,exact,ess\n");
        assertThat(csv()).map(row -> row.get("tag")).containsExactly("'=1+1", "-5", "'@a,b");
        assertThat(Double.parseDouble(csv().get(1).get("x_mean"))).isCloseTo(-1.4, within(1e-12));
        assertThat(err.toString()).startsWith("hoist: 3 steps, 1 gap,");
    }

    @Test
    void runFeedsTimeStepsAndTakesParameters() throws IOException {
        assertThat(hoist(
                        "When;Reading\n1;1\n1,5;2\n11,5;3\n11,5;4\n",
                        "run",
                        file("u.zls", Examples.UNEVEN),
                        "-",
                        "--dt",
                        "when",
                        "--map",
                        "y=reading"))
                .isZero();
        Examples.assertMoments(
                Examples.parse(out.toString().lines().toList().get(3)).at("/outputs/x"), 3.397727273, 0.4772727273);
        Path saved =
                Files.write(folder.resolve("notepad.zls"), ("\uFEFF" + WALK.replace("\n", "\r\n")).getBytes(UTF_16LE));
        assertThat(hoist("y\n1\n", "run", saved.toString(), "--param", "r=3.")).isZero();
        Examples.assertMoments(Examples.parse(out.toString()).at("/outputs/x"), 0.25, 0.75);
    }

    @Test
    void runSumsUpItsWarningsEvenIfItFails() throws IOException {
        assertThat(hoist("y\n1\n500\n-500\nx\n", "run", file("w.zls", WALK))).isEqualTo(1);
        assertThat(err.toString()).contains("warning misfit at 2 of 3 steps (first 2, last 3): the readings are");
        assertThat(hoist("y\n1\n500\n", "run", file("w.zls", WALK), "--format", "csv"))
                .isZero();
        assertThat(err.toString()).contains("step 2: the readings are", "warning misfit at 1 of 2 steps (step 2)");
    }

    @Test
    void runAndCheckTakeAFallback() throws IOException {
        assertThat(hoist("y\n1\n", "run", "gaussian-gaussian", "--fallback", "moments"))
                .isEqualTo(1);
        assertThat(err.toString()).contains("would_sample", "`sigma`");
        assertThat(hoist("", "check", "outlier", "--fallback", "guess")).isNotZero();
        assertThat(err.toString()).contains("fallback must be auto, moments or draw");
        assertThat(hoist("", "check", "outlier", "--fallback", "moments")).isZero();
        assertThat(out.toString()).contains("each value is tried");
    }

    @Test
    void runStopsAtABadTickAndKeepsWhatCameBefore() throws IOException {
        assertThat(hoist("dt,y\n1,1\n-1,2\n1,3\n", "run", file("u.zls", Examples.UNEVEN)))
                .isEqualTo(1);
        assertThat(out.toString()).hasLineCount(1);
        assertThat(err.toString()).contains("standard input: line 3: bad_parameter");
        assertThat(hoist("y\n1\n", "run", file("v.zls", Examples.VOLATILITY), "--require-exact"))
                .isEqualTo(1);
        assertThat(out.toString()).isEmpty();
    }

    @Test
    void checkGivesTheSignatureAndThePlan() throws IOException {
        assertThat(hoist("", "check", file("w.zls", WALK))).isZero();
        assertThat(out.toString()).contains("y : float", "q : float = 1.0", "plan (ssi): exact", "x (line 4) exact");
        assertThat(hoist("", "check", file("v.zls", Examples.VOLATILITY), "--format", "json"))
                .isZero();
        assertThat(Examples.parse(out.toString()).at("/plan/variables/0/reason").asText())
                .contains("exp");
    }

    @Test
    void checkPointsAtAnError() throws IOException {
        String bad = file("bad.zls", WALK.replace("pre x", "pre z"));
        assertThat(hoist("", "check", bad)).isEqualTo(1);
        assertThat(err.toString()).contains("bad.zls: line 4", "^");
        assertThat(hoist("", "check", bad, "--format", "json")).isEqualTo(1);
        assertThat(Examples.parse(out.toString()).at("/diagnostics/0/line").asInt())
                .isEqualTo(4);
    }

    @ParameterizedTest
    @ValueSource(strings = {"jsonl", "csv"})
    void simulateDrawsTicksThatRunReads(String format) throws IOException {
        String model = file("w.zls", WALK);
        assertThat(hoist("", "simulate", model, "--steps", "50", "--seed", "3", "--format", format))
                .isZero();
        String ticks = out.toString();
        hoist("", "simulate", model, "--steps", "50", "--seed", "3", "--format", format);
        assertThat(out.toString()).isEqualTo(ticks).contains("true_x");
        assertThat(hoist(ticks, "run", model)).isZero();
        assertThat(out.toString()).hasLineCount(50);
    }

    @Test
    void simulateTakesTheInputsThatTheModelNeeds() throws IOException {
        String model = file("u.zls", Examples.UNEVEN);
        assertThat(hoist("", "simulate", model, "--steps", "3")).isEqualTo(1);
        assertThat(err.toString()).contains("dt", "--inputs");
        assertThat(hoist(
                        "",
                        "simulate",
                        model,
                        "--steps",
                        "3",
                        "--inputs",
                        file("dt.csv", "dt\n0\n0\n4\n"),
                        "--format",
                        "csv"))
                .isZero();
        List<CSVRecord> rows = csv();
        assertThat(rows).map(row -> row.get("dt")).containsExactly("0", "0", "4");
        assertThat(rows.get(1).get("true_x"))
                .isEqualTo(rows.get(0).get("true_x"))
                .isNotEqualTo(rows.get(2).get("true_x"));
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            simulat                              | Did you mean
            run                                  | MODEL
            run amazon                           | neither a file nor a bundled model
            run nile absent.csv                  | no such file
            run nile --particles 0               | at least 1
            run nile --method mcmc               | ssi, ds or pf
            run nile --param nois=1              | nois
            run nile --map flo=y                 | not an input
            run nile --dt time                   | input called dt
            run nile --limit particle=1          | not a limit
            simulate nile                        | --steps
            stream localhost                     | must be a session's
            """)
    void aWrongCallExitsWith2(String call, String cause) {
        assertThat(hoist("flow\n1\n", call.split(" ", -1))).isEqualTo(2);
        assertThat(err.toString()).contains(cause);
        assertThat(out.toString()).isEmpty();
    }

    @ParameterizedTest
    @ValueSource(strings = {"serve", "run", "smooth", "fit", "check", "simulate", "stream"})
    void helpHasExamples(String command) {
        assertThat(hoist("", command, "--help")).isZero();
        assertThat(out.toString()).contains("Examples:", "hoist " + command + " ");
    }

    /** Only the options are worked out, so nothing listens. */
    private ServerOptions serveOptions(Map<String, String> environment, String... flags) {
        Terminal terminal = terminal("", environment, false);
        ServeFlags command = new ServeFlags();
        new CommandLine(command)
                .setCommandName("serve")
                .setDefaultValueProvider(argument -> ServeCommand.fromEnvironment(argument, terminal))
                .parseArgs(flags);
        return command.check(terminal).server();
    }

    @Test
    void beyondLoopbackTheServerNeedsATokenOrAWaiver() {
        assertThat(serveOptions(Map.of()).host()).isEqualTo("127.0.0.1");
        assertThatThrownBy(() -> serveOptions(Map.of("HOIST_TOKEN", ""), "--host", "0.0.0.0"))
                .hasMessageContaining("set HOIST_TOKEN");
        assertThatThrownBy(() -> serveOptions(Map.of("HOIST_HOST", "0.0.0.0", "HOIST_NO_AUTH", "false")))
                .hasMessageContaining("set HOIST_TOKEN");
        assertThat(serveOptions(Map.of("HOIST_TOKEN", "t"), "--host", "0.0.0.0").host())
                .isEqualTo("0.0.0.0");
        assertThat(serveOptions(Map.of("HOIST_NO_AUTH", "true", "HOIST_PORT", "1"), "--host", "0.0.0.0", "--port", "2")
                        .port())
                .isEqualTo(2);
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "--cluster a:1 | needs --store",
                "--cluster-port 5702 | need --cluster",
                "--store postgresql://u@h/d --cluster a | host:port",
                "--store postgresql://u@h/d --cluster 10.0.0.*:5701 | host:port",
                "--store postgresql://u@h/d --cluster a:70000 | 65535",
                "--store postgresql://u@h/d --cluster a:1 --cluster-port 0 | --cluster-port must be from 1",
                "--store postgresql://u@h/d --cluster a:1 --host 0.0.0.0 --no-auth | give its private address",
            })
    void aClusterFlagThatCannotWorkIsRefused(String flags, String hint) {
        assertThatThrownBy(() -> serveOptions(Map.of(), flags.split(" ", -1))).hasMessageContaining(hint);
    }

    @Test
    void aMisplacedUrlIsQuotedWithoutItsPassword() {
        assertThat(hoist("", "migrate", "postgresql://u:s3@cret@h/d")).isEqualTo(2);
        assertThat(err.toString()).contains("postgresql://u:***@h/d");
    }

    @Test
    void aLongRunShowsItsProgressAndWipesIt() {
        AtomicLong nanos = new AtomicLong();
        try (ProgressLine progress = new ProgressLine(terminal("", Map.of(), true), "ticks", nanos::get)) {
            for (int i = 0; i < 1000; i++) {
                assertThat(err.toString()).isEmpty();
                nanos.addAndGet(500_000);
                progress.tick();
            }
        }
        assertThat(err.toString()).contains("1,000 ticks, 2,000 a second").endsWith("\r\033[K");
    }
}
