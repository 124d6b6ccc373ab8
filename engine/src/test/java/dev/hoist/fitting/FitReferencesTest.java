package dev.hoist.fitting;

import static dev.hoist.fitting.Fits.assertEstimate;
import static dev.hoist.fitting.Fits.fit;
import static dev.hoist.fitting.Fits.params;
import static dev.hoist.fitting.Fits.sample;
import static dev.hoist.fitting.Fits.ticks;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import dev.hoist.Fit;
import dev.hoist.Model;
import dev.hoist.testing.Data;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Fits from a start that knows nothing of the data, against what statsmodels finds. */
class FitReferencesTest {
    private static final ObjectMapper JSON = new ObjectMapper();
    private static final Model NILE = Data.model("nile");
    private static final Model ARMA = Model.compile(Fits.ARMA);
    private static final Model SWITCHING = Model.compile("""
            let p00 = 0.5
            let p10 = 0.5
            let mean0 = -1.
            let mean1 = 1.
            let variance0 = 1.
            let variance1 = 1.
            let proba switching y = first where
              rec first = sample (bernoulli (p10 /. (1. -. p00 +. p10) -> if pre first then p00 else p10))
              and () = observe (gaussian ((if first then mean0 else mean1), if first then variance0 else variance1), y)
            """);

    @ParameterizedTest
    @CsvSource({"1, 0", "1e-6, 0", "1e9, 0", "1, 1e9"})
    void theNileInAnyUnits(double unit, double offset) throws IOException {
        List<Map<String, Object>> ticks = shared("nile", "flow", unit, offset);
        Fit fit =
                fit(NILE, params("drift", 1, "noise", 1, "start", offset, "start_variance", 1e7 * unit * unit), ticks);

        assertMatches(fit, sharedFit("nile"), ticks.size(), unit, offset);
        assertThat(fit.notes()).isEmpty();
        assertThat(fit.likelihood()).isEqualTo(Fit.Likelihood.EXACT);
    }

    @ParameterizedTest
    @CsvSource({"1, 0", "1e-6, 0", "1e9, 0", "1, 1e6", "1e-3, -40"})
    void markovSwitchingInAnyUnits(double unit, double offset) throws IOException {
        List<Map<String, Object>> ticks = shared("markov-switching", "y", unit, offset);
        assertMatches(fit(SWITCHING, params(), ticks), sharedFit("markov-switching"), ticks.size(), unit, offset);
    }

    @Test
    void markovSwitchingFromAllOnes() throws IOException {
        List<Map<String, Object>> ticks = shared("markov-switching", "y", 1, 0);
        Fit fit = fit(SWITCHING, params("p00", 1, "p10", 1, "mean0", 1), ticks);
        assertThat(fit.logLikelihood())
                .isCloseTo(sharedFit("markov-switching").get("log_likelihood").asDouble(), within(1e-4));
    }

    @Test
    void aTrendAndASeason() throws IOException {
        Fit fit = fit(
                Data.model("trend-season"),
                params("start_variance", 1e4, "level_drift", 1, "slope_drift", 1, "season_drift", 1, "noise", 1),
                Data.ticks("trend-season"));
        assertMatches(fit, reference("trend-season"), 0, 1, 0);
    }

    @Test
    void anArmaModelFromAStartAtWhichItFails() throws IOException {
        Fit fit = fit(ARMA, params("phi", 1), ticks("y", sample("nile", "flow")));
        assertMatches(fit, reference("nile"), 0, 1, 0);
        assertThat(fit.initialLogLikelihood()).isEqualTo(Double.NEGATIVE_INFINITY);
    }

    @Test
    void anArmaModelOfChanges() throws IOException {
        double[] walk = sample("kalman-1d", "y");
        double[] changes = IntStream.range(1, walk.length)
                .mapToDouble(i -> walk[i] - walk[i - 1])
                .toArray();
        assertMatches(fit(ARMA, params(), ticks("y", changes)), reference("kalman-1d"), 0, 1, 0);
    }

    private static List<Map<String, Object>> shared(String name, String input, double unit, double offset) {
        return ticks(
                input,
                Data.shared("cases/" + name + "/ticks.csv").stream()
                        .mapToDouble(row -> unit * Data.number(row, "y") + offset)
                        .toArray());
    }

    private static JsonNode sharedFit(String name) throws IOException {
        return JSON.readTree(Data.sharedText("cases/" + name + "/fit.json"));
    }

    private static JsonNode reference(String name) throws IOException {
        return JSON.readTree(Data.read(Path.of("src/test/resources/fitting/references.json")))
                .get(name);
    }

    /** The reference is for the readings before they were multiplied by the unit, and moved by the offset. */
    private static void assertMatches(Fit fit, JsonNode expected, int readings, double unit, double offset) {
        assertThat(fit.logLikelihood() + readings * Math.log(unit))
                .as("%s", fit)
                .isCloseTo(expected.get("log_likelihood").asDouble(), within(1e-4));
        assertThat(fit.params()).hasSize(expected.get("params").size());
        for (String name : fit.params().keySet()) {
            boolean mean = name.startsWith("mean");
            double factor = name.startsWith("p") ? 1 : mean ? unit : unit * unit;
            assertEstimate(
                    fit,
                    name,
                    factor * expected.get("params").get(name).asDouble() + (mean ? offset : 0),
                    factor * expected.get("standard_errors").get(name).asDouble());
        }
    }
}
