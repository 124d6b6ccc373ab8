package dev.hoist.service.cli;

import static dev.hoist.service.cli.Outcome.number;
import static dev.hoist.service.cli.Outcome.succeeded;
import static dev.hoist.service.support.Examples.WALK;
import static dev.hoist.service.support.Examples.assertMoments;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import com.fasterxml.jackson.databind.JsonNode;
import dev.hoist.service.support.Examples;
import dev.hoist.service.support.Needs;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.List;
import java.util.stream.Stream;
import org.apache.commons.csv.CSVRecord;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class FitAndSmoothTest {
    private static final String SWITCHING = """
            let p00 = 0.5
            let p10 = 0.5
            let mean0 = -1.
            let mean1 = 1.
            let variance0 = 1.
            let variance1 = 1.
            let proba switching y = first where
              rec first = sample (bernoulli (p10 /. (1. -. p00 +. p10) -> if pre first then p00 else p10))
              and () = observe (gaussian ((if first then mean0 else mean1), if first then variance0 else variance1), y)
            """;

    /** For {@link #READINGS} the estimates are their mean, 3, and their mean squared deviation, 2. */
    private static final String INDEPENDENT = """
            let mu = 1.   (* of a reading *)
            let noise = 1.
            let proba independent y = x where
              rec x = sample (gaussian (0., 1.))
              and () = observe (gaussian (mu, noise), y)
            """;

    private static final String READINGS = "y\n1\n2\n3\nNA\n4\n5\n";

    @TempDir
    Path folder;

    private Path file(String name, String text) throws IOException {
        return Files.writeString(folder.resolve(name), text);
    }

    private static void assertFit(Outcome outcome, Path reference) throws IOException {
        JsonNode fit = outcome.json().get(0);
        JsonNode expected = Examples.parse(Files.readString(reference.resolve("fit.json")));
        assertThat(fit.get("log_likelihood").doubleValue())
                .isCloseTo(expected.get("log_likelihood").doubleValue(), within(0.001));
        assertThat(fit.get("converged").asBoolean()).isTrue();
        assertThat(fit.get("params")).hasSameSizeAs(expected.get("params"));
        expected.get("standard_errors").properties().forEach(error -> {
            double size = error.getValue().doubleValue();
            assertThat(fit.at("/standard_errors/" + error.getKey()).doubleValue())
                    .isCloseTo(size, withinPercentage(5));
            assertThat(fit.at("/params/" + error.getKey()).doubleValue())
                    .isCloseTo(expected.at("/params/" + error.getKey()).doubleValue(), within(size / 20));
        });
        assertThat(fit.at("/verdict/status").asText()).isEqualTo("ok");
    }

    private static void assertColumn(Outcome smoothed, String column, Path reference, String expectedColumn)
            throws IOException {
        List<CSVRecord> rows = smoothed.csv();
        List<CSVRecord> expected = Outcome.csv(Files.readString(reference.resolve("smoothed.csv")));
        assertThat(rows).hasSameSizeAs(expected);
        for (int i = 0; i < rows.size(); i++) {
            assertThat(number(rows.get(i), column))
                    .isCloseTo(number(expected.get(i), expectedColumn), withinPercentage(1e-6));
        }
    }

    @Test
    void theNileMeetsItsReferences() throws IOException {
        Path reference = Needs.referenceCase("nile");
        Path ticks = reference.resolve("ticks.csv");
        assertFit(
                succeeded(
                        "",
                        "fit",
                        "nile",
                        ticks,
                        "--map=flow=y",
                        "--param=drift=1",
                        "--param=noise=1",
                        "--format=json"),
                reference);
        Outcome smoothed = succeeded("", "smooth", "nile", ticks, "--map=flow=y", "--format=csv");
        assertColumn(smoothed, "level_mean", reference, "level_mean");
        assertColumn(smoothed, "level_var", reference, "level_var");
    }

    @Test
    void markovSwitchingMeetsItsReferences() throws IOException {
        Path reference = Needs.referenceCase("markov-switching");
        Path ticks = reference.resolve("ticks.csv");
        Path model = file("m.zls", SWITCHING);
        assertFit(succeeded("", "fit", model, ticks, "--format=json"), reference);
        Path params = file(
                "p.json",
                Examples.json("{'p00':0.75,'p10':0.1,'mean0':-0.2,'mean1':1.2,'variance0':0.95,'variance1':0.6}"));
        assertColumn(
                succeeded("", "smooth", model, ticks, "--params", params, "--format=csv"),
                "first_p",
                reference,
                "is_regime0_mean");
    }

    @Test
    void smoothTakesTheOptionsOfRun() throws IOException {
        Outcome smoothed = succeeded(
                "t,y\na,1\nb,2\n",
                "smooth",
                file("m.zls", WALK),
                "--tag=t",
                "--predictions",
                "--forecast=1",
                "--quantiles=0.5");
        List<JsonNode> replies = smoothed.json();
        // The precision of the two states is [[3, -1], [-1, 2]].
        assertMoments(replies.get(0).at("/outputs/x"), 0.8, 0.4);
        assertThat(replies.get(0).at("/outputs/x/quantiles/0").doubleValue()).isCloseTo(0.8, within(1e-6));
        assertMoments(replies.get(1).at("/predicted/y"), 0.5, 2.5);
        assertMoments(replies.get(2).at("/outputs/x"), 1.4, 1.6);
        assertThat(replies).map(reply -> reply.path("tag").asText()).containsExactly("a", "b", "");
        assertThat(smoothed.err()).contains("2 steps, 0 gaps");
    }

    @Test
    void smoothPrintsNothingForAFileWithABadTick() throws IOException {
        Outcome smoothed = Outcome.of("dt,y\n1,1\n-1,2\n", "smooth", file("m.zls", Examples.UNEVEN));
        assertThat(smoothed.status()).isEqualTo(1);
        assertThat(smoothed.out()).isEmpty();
        assertThat(smoothed.err()).contains("line 3: bad_parameter");
        assertThat(succeeded("y\n", "smooth", file("m.zls", WALK)).err()).contains("no ticks");
    }

    @Test
    void fitPrintsATableAndTheVerdictAtTheFittedValues() throws IOException {
        Outcome fit = succeeded(READINGS, "fit", file("m.zls", INDEPENDENT));
        // The errors are sqrt(2/5) and 2 sqrt(2/5). The log likelihoods are -2.5 (log 4 pi + 1) and -2.5 log 2 pi - 15.
        assertThat(fit.out().replaceAll(" +", " "))
                .containsPattern("mu 3 0\\.63\\d 1\nnoise 2 1\\.2[67] 1")
                .contains("log likelihood -8.828, from -19.595", "AIC 21.655, BIC 20.874")
                .contains("The search converged, on the exact likelihood");
        assertThat(fit.err()).contains("6 steps, 1 gap, log likelihood -8.828");
    }

    @Test
    void fitSaysInBothFormatsThatItDidNotConverge() throws IOException {
        Path model = file("m.zls", INDEPENDENT);
        assertThat(succeeded(READINGS, "fit", model, "--limit=fit_passes=5").out())
                .contains("did not converge");
        Outcome json = succeeded(READINGS, "fit", model, "--limit=fit_passes=5", "--format=json");
        assertThat(json.json().get(0).get("converged").asBoolean()).isFalse();
        assertThat(json.err()).contains("fit_passes");
    }

    @Test
    void aFitsJsonGivesOtherCommandsItsValuesAndThoseThatItHeld() throws IOException {
        Path model = file("m.zls", INDEPENDENT);
        String json = succeeded(READINGS, "fit", model, "--fit=noise", "--param=mu=2", "--format=json")
                .out();
        Path params = Files.write(folder.resolve("fit.json"), ("\uFEFF" + json).getBytes(UTF_16LE));
        JsonNode predicted = succeeded("y\n0\n", "run", model, "--params", params, "--predictions")
                .json()
                .get(0)
                .at("/predicted/y");
        assertThat(predicted.get("mean").doubleValue()).isEqualTo(2);
        assertThat(predicted.get("variance").doubleValue()).isCloseTo(3, within(1e-4));
        assertThat(succeeded("", "simulate", model, "--steps=1", "--params", params, "--param=noise=1e-30")
                        .json()
                        .get(0)
                        .get("y")
                        .doubleValue())
                .isCloseTo(2, within(1e-9));
    }

    @Test
    void writeReplacesTheModelThroughALinkAndKeepsItsPermissions() throws IOException {
        Path model = file("m.zls", INDEPENDENT);
        Files.setPosixFilePermissions(model, PosixFilePermissions.fromString("rw-------"));
        Path link = Files.createSymbolicLink(folder.resolve("link.zls"), model);
        assertThat(Outcome.of("y\n1\noops\n", "fit", link, "--write", link).status())
                .isEqualTo(1);
        assertThat(model).hasContent(INDEPENDENT);

        succeeded(READINGS, "fit", link, "--write", link);
        assertThat(succeeded(READINGS, "run", model).err()).contains("log likelihood -8.828");
        assertThat(model).content().contains("(* of a reading *)");
        assertThat(link).isSymbolicLink();
        assertThat(PosixFilePermissions.toString(Files.getPosixFilePermissions(model)))
                .isEqualTo("rw-------");
        try (Stream<Path> files = Files.list(folder)) {
            assertThat(files).containsExactlyInAnyOrder(model, link);
        }
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            fit nile @data.csv --write @data.csv   | the command reads it
            fit nile --write @data.csv             | is not a .zls file
            fit nile --write @                     | it is a folder
            fit nile --write @absent/m.zls         | folder does not exist
            fit nile --fit nois                    | nois
            run nile --plot @data.csv              | ends in .svg
            smooth nile --plot @absent/p.svg       | folder does not exist
            run nile --forecast -1                 | negative
            smooth nile --forecast 10001           | --limit forecast_steps=10001
            run nile --params @absent.json         | no such file
            check nile --params @data.csv          | JSON is malformed
            run nile --params @null.json           | noise' is null
            """)
    void aWrongCallIsRefusedAndHarmsNoFile(String call, String cause) throws IOException {
        Path data = file("data.csv", "flow\n1\n2\n");
        file("null.json", "{\"params\":{\"noise\":null}}");
        Outcome refused = Outcome.of(
                "flow\n1\n2\n",
                Stream.of(call.split(" ", -1))
                        .map(word -> word.replace("@", folder + "/"))
                        .toArray());
        assertThat(refused.status()).isEqualTo(2);
        assertThat(refused.err()).contains(cause);
        assertThat(refused.out()).isEmpty();
        assertThat(data).hasContent("flow\n1\n2\n");
    }
}
