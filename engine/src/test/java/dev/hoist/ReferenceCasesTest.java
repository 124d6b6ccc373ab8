package dev.hoist;

import static dev.hoist.testing.Data.number;
import static dev.hoist.testing.Runs.assertMoments;
import static dev.hoist.testing.Runs.options;
import static dev.hoist.testing.Runs.steps;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.hoist.testing.Data;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.function.IntFunction;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Real and hard data, against the answers of statsmodels, SciPy, FilterPy, mpmath and particles. */
class ReferenceCasesTest {
    private static List<Posterior> filter(
            Model model, String folder, UnaryOperator<Map<String, Object>> rename, int particles) {
        List<Map<String, Object>> rows = Data.shared("cases/" + folder + "/ticks.csv").stream()
                .map(rename)
                .toList();
        return steps(model.newFilter(options().particles(particles).build()), Data.inputsOf(model, rows));
    }

    private static void assertMatches(List<Posterior> posteriors, String folder, double tolerance, String... outputs) {
        List<Map<String, Object>> expected = Data.shared("cases/" + folder + "/expected.csv");
        assertThat(posteriors).hasSameSizeAs(expected).allMatch(Posterior::exact);
        for (int i = 0; i < expected.size(); i++) {
            Posterior got = posteriors.get(i);
            Map<String, Object> row = expected.get(i);
            assertThat(got.logLikelihood()).isCloseTo(number(row, "log_likelihood"), within(tolerance));
            for (String output : outputs) {
                String column = output.equals("recession") ? "is_regime0" : output;
                assertMoments(
                        got.mean(output),
                        got.variance(output),
                        number(row, column + "_mean"),
                        number(row, column + "_var"),
                        tolerance);
            }
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"nile", "nile-gaps"})
    void nile(String folder) {
        assertMatches(
                filter(Data.model("nile"), folder, row -> Collections.singletonMap("flow", row.get("y")), 1),
                folder,
                1e-9,
                "level");
    }

    @Test
    void fleet() {
        List<Posterior> got = filter(Data.sharedModel("cases/fleet/model.zls"), "fleet", row -> row, 1);
        List<Map<String, Object>> expected = Data.shared("cases/fleet/expected.csv");
        assertThat(got).hasSameSizeAs(expected).allMatch(Posterior::exact);
        for (int i = 0; i < got.size(); i++) {
            for (String output : List.of("parent", "first")) {
                assertMoments(
                        got.get(i).mean(output),
                        got.get(i).variance(output),
                        number(expected.get(i), output + "_mean"),
                        number(expected.get(i), output + "_var"),
                        1e-7);
            }
        }
    }

    @Test
    void coal() {
        assertMatches(
                filter(Data.model("event-rate"), "coal", row -> Map.of("exposure", 1, "count", row.get("count")), 1),
                "coal",
                1e-9,
                "rate");
    }

    @Test
    void gpsTrack() {
        assertMatches(
                filter(
                        Model.compile(
                                Data.source("gps-track").replace("1e14", "100.").replace("1e4", "4.")),
                        "gps-track",
                        row -> row,
                        1),
                "gps-track",
                1e-8,
                "x",
                "vx",
                "y",
                "vy");
    }

    @Test
    void markovSwitching() {
        assertMatches(
                filter(Data.model("regime-switching"), "markov-switching", row -> row, 1),
                "markov-switching",
                1e-9,
                "recession",
                "mu");
    }

    @ParameterizedTest
    @ValueSource(strings = {"""
            let proba m y = (position, velocity) where
              rec init velocity = sample (gaussian (0., 1e12))
              and position = sample (gaussian (0., 1e12)) -> pre position +. 0.01 *. velocity
              and () = observe (gaussian (position, 1e-8), y)
            """, """
            let proba m y = (position, velocity) where
              rec s = sample (mv_gaussian (
                (zeros 2, 1e12 $* eye 2) -> ([| [| 1.; 0.01 |]; [| 0.; 1. |] |] *@ pre s, 0. $* eye 2)))
              and position = s.(0) and velocity = s.(1)
              and () = observe (gaussian (position, 1e-8), y)
            """})
    void illConditioned(String source) {
        // Far tighter than the case asks: 1e-3 standard deviations is about 3e-8 of a mean here.
        assertMatches(
                filter(Model.compile(source), "ill-conditioned", row -> row, 1),
                "ill-conditioned",
                1e-9,
                "position",
                "velocity");
    }

    @ParameterizedTest
    @CsvSource({"1000, 0.5, 0.4, 0.4, 3", "1000000, 0.04, 0.04, 0.03, 0.2"})
    void rangeAndBearing(int particles, double meanSds, double variance, double logLikelihood, double total) {
        List<Posterior> got = filter(Data.model("range-bearing"), "range-bearing", row -> row, particles);
        List<Map<String, Object>> expected = Data.shared("cases/range-bearing/expected.csv");
        for (String output : List.of("x", "y", "vx", "vy")) {
            IntFunction<Double> trueVariance = i -> number(expected.get(i), output + "_var");
            assertThat(rms(i -> (got.get(i).mean(output) - number(expected.get(i), output + "_mean"))
                            / Math.sqrt(trueVariance.apply(i))))
                    .isLessThan(meanSds);
            assertThat(rms(i -> got.get(i).variance(output) / trueVariance.apply(i) - 1))
                    .isLessThan(variance);
        }
        assertThat(rms(i -> got.get(i).logLikelihood() - number(expected.get(i), "log_likelihood")))
                .isLessThan(logLikelihood);
        assertThat(got.stream().mapToDouble(Posterior::logLikelihood).sum()).isCloseTo(-64.616, within(total));
    }

    private static double rms(IntFunction<Double> error) {
        return Math.sqrt(IntStream.range(0, 40)
                .mapToDouble(i -> Math.pow(error.apply(i), 2))
                .average()
                .orElseThrow());
    }
}
