package dev.hoist.service.blackbox;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import dev.hoist.service.support.Examples;
import dev.hoist.service.support.Needs;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The main job, end to end, on real data. */
@ExtendWith(Target.class)
class NileIT {
    @TempDir
    Path folder;

    @ParameterizedTest
    @ValueSource(strings = {"nile", "nile-gaps"})
    void socketAndCommandLineGiveTheReferenceAnswers(String name, Api api) throws IOException {
        Path reference = Needs.referenceCase(name).toAbsolutePath();
        List<String> replies = new ArrayList<>();
        try (Wire wire = api.open(api.create("nile") + "/stream")) {
            for (String[] row : rows(reference.resolve("ticks.csv"))) {
                replies.add(wire.send("{'inputs':{'flow':" + (row[1].isEmpty() ? "null" : row[1]) + "}}")
                        .text());
            }
        }
        List<String[]> expected = rows(reference.resolve("expected.csv"));
        assertThat(replies).hasSize(100).hasSameSizeAs(expected);
        for (int i = 0; i < replies.size(); i++) {
            String[] row = expected.get(i);
            assertPosterior(
                    replies.get(i),
                    i + 1,
                    Double.parseDouble(row[1]),
                    Double.parseDouble(row[2]),
                    Double.parseDouble(row[3]));
        }
        Jar.Result run =
                Jar.run(folder, "run", "nile", reference.resolve("ticks.csv").toString(), "--map", "flow=y");
        assertThat(run.status()).as(run.err()).isZero();
        assertThat(run.out().lines()).containsExactlyElementsOf(replies);
    }

    @Test
    void theBundledSampleGivesTheKalmanRecursionWithoutLoadingTheServer() throws IOException {
        Path sample = Path.of("../models/nile.csv").toAbsolutePath();
        Jar.Result run = new Jar(
                        folder,
                        Map.of(),
                        List.of("-Xlog:class+load:file=classes.txt"),
                        List.of("run", "nile", sample.toString()))
                .finish();
        List<String> replies = run.out().lines().toList();
        assertThat(replies).as(run.err()).hasSize(100);
        int flow = List.of(Files.readAllLines(sample).get(0).split(",", -1)).indexOf("flow");
        List<String[]> rows = rows(sample);
        double mean = 0;
        double variance = 1e7;
        for (int i = 0; i < rows.size(); i++) {
            double surprise = Double.parseDouble(rows.get(i)[flow]) - mean;
            double spread = variance + 15_099;
            mean += variance / spread * surprise;
            variance *= 15_099 / spread;
            assertPosterior(
                    replies.get(i),
                    i + 1,
                    mean,
                    variance,
                    -0.5 * (Math.log(2 * Math.PI * spread) + surprise * surprise / spread));
            variance += 1469.1;
        }
        assertThat(Files.readString(folder.resolve("classes.txt")))
                .contains("dev.hoist.Model")
                .doesNotContain("io.vertx", "io.netty", "io.micrometer", "org.sqlite");
    }

    @Test
    void aSampledModelGivesTheSameBitsByFileByPostAndBySocket(Api api) throws IOException {
        String model = api.upload(Examples.DRAWN_VOLATILITY);
        String[] settings = {"'seed':7", "'particles':200", "'quantiles':[0.05,0.95]", "'covariance':true"};
        JsonNode ticks = Examples.parse(Examples.steps(1, 60));
        Files.writeString(folder.resolve("m.zls"), Examples.DRAWN_VOLATILITY);
        Files.writeString(folder.resolve("ticks.csv"), "y\n" + String.join("\n", ticks.findValuesAsText("y")));
        List<String> byFile = Jar.run(
                        folder,
                        "run",
                        "m.zls",
                        "ticks.csv",
                        "--seed",
                        "7",
                        "--particles",
                        "200",
                        "--quantiles",
                        "0.05,0.95",
                        "--covariance")
                .out()
                .lines()
                .toList();
        assertThat(byFile).hasSize(60).allMatch(reply -> reply.contains("\"exact\":false"));

        String asArray = "[" + String.join(",", byFile) + "]";
        assertThat(api.post(api.create(model, settings) + "/ticks", ticks.toString())
                        .text())
                .isEqualTo(asArray);
        String posted = api.create(model, settings);
        try (Wire single = api.open(api.create(model, settings) + "/stream");
                Wire batched = api.open(api.create(model, settings) + "/stream")) {
            assertThat(batched.send(ticks.toString()).text()).isEqualTo(asArray);
            ticks.forEach(tick -> single.send(tick.toString()));
            for (int i = 0; i < ticks.size(); i++) {
                assertThat(single.text()).isEqualTo(byFile.get(i));
                assertThat(api.post(posted + "/ticks", ticks.get(i).toString()).text())
                        .isEqualTo(byFile.get(i));
            }
        }
    }

    private static void assertPosterior(String reply, int step, double mean, double variance, double logLikelihood) {
        JsonNode posterior = Examples.parse(reply);
        assertThat(posterior.get("step").asInt()).isEqualTo(step);
        assertThat(posterior.get("exact").asBoolean()).isTrue();
        assertThat(posterior.at("/outputs/level/mean").doubleValue())
                .isCloseTo(mean, within(1e-9 * (Math.abs(mean) + Math.sqrt(variance))));
        assertThat(posterior.at("/outputs/level/variance").doubleValue()).isCloseTo(variance, within(1e-9 * variance));
        assertThat(posterior.get("log_likelihood").doubleValue()).isCloseTo(logLikelihood, within(1e-9));
    }

    private static List<String[]> rows(Path csv) throws IOException {
        return Files.readAllLines(csv).stream()
                .skip(1)
                .map(line -> line.split(",", -1))
                .toList();
    }
}
