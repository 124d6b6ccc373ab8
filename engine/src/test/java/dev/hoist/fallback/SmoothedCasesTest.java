package dev.hoist.fallback;

import static dev.hoist.testing.Runs.last;
import static dev.hoist.testing.Runs.logNormal;
import static dev.hoist.testing.Runs.options;
import static dev.hoist.testing.Runs.smooth;
import static org.assertj.core.api.Assertions.assertThat;

import dev.hoist.Fallback;
import dev.hoist.FilterOptions;
import dev.hoist.Method;
import dev.hoist.Model;
import dev.hoist.Posterior;
import dev.hoist.Summary;
import dev.hoist.testing.Data;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.DoubleBinaryOperator;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Smoothing where no rule applies, against sums over a fine grid. */
class SmoothedCasesTest {
    private static final int STEPS = 200;

    /** A model of one state: its range, the log of its first density, its next mean and drift, and its log likelihood. */
    private record Scalar(
            double low,
            double high,
            DoubleUnaryOperator prior,
            DoubleUnaryOperator next,
            double drift,
            DoubleBinaryOperator score) {}

    private static Scalar scalar(String name, double[] y) {
        double middle = Arrays.stream(y).sorted().toArray()[y.length / 2];
        return switch (name) {
            case "counts" ->
                new Scalar(
                        Math.log(middle + 1) - 4,
                        Math.log(middle + 1) + 4,
                        x -> logNormal(x, 0, 100),
                        x -> x,
                        0.01,
                        (x, n) -> n * x - Math.exp(x));
            case "spikes" ->
                new Scalar(
                        middle - 5,
                        middle + 5,
                        x -> logNormal(x, 20, 25),
                        x -> x,
                        0.01,
                        (x, v) -> Math.log(
                                0.002 * Math.exp(logNormal(v, 0, 1e4)) + 0.998 * Math.exp(logNormal(v, x, 0.25))));
            case "heavy-tails" ->
                new Scalar(
                        middle - 12,
                        middle + 12,
                        x -> 0,
                        x -> x,
                        0.05,
                        (x, v) -> -2 * Math.log1p((v - x) * (v - x) / 3));
            case "two-modes" ->
                new Scalar(
                        -8,
                        8,
                        x -> logNormal(x, 1, 9),
                        x -> 0.98 * x + 0.03,
                        0.04,
                        (x, v) -> logNormal(v, x * x / 4, 0.09));
            case "nile" ->
                new Scalar(300, 1700, x -> logNormal(x, 0, 1e7), x -> x, 1469.1, (x, v) -> logNormal(v, x, 15099));
            default ->
                new Scalar(
                        -6,
                        4,
                        x -> logNormal(x, -1, 0.03 / (1 - 0.97 * 0.97)),
                        x -> -1 + 0.97 * (x + 1),
                        0.03,
                        (x, v) -> logNormal(v, 0, Math.exp(x)));
        };
    }

    @ParameterizedTest
    @CsvSource({
        "counts, auto, 0.05",
        "counts, moments, 0.05",
        "spikes, auto, 0.05",
        "spikes, moments, 0.05",
        "heavy-tails, auto, 0.05",
        "heavy-tails, moments, 0.1",
        "two-modes, auto, 0.1",
        "stochastic-volatility, auto, 0.05",
        "stochastic-volatility, moments, 0.1",
        "stochastic-volatility, draw, 0.15",
        "nile, pf, 0.2"
    })
    void aScalarStateIsCloseToTheGrid(String name, String how, double tolerance) {
        boolean bundled = Data.modelNames().contains(name);
        Model model = bundled ? Data.model(name) : Data.sharedModel("cases/" + name + "/model.zls");
        List<Map<String, Object>> all =
                bundled ? Data.ticks(name) : Data.inputsOf(model, Data.shared("cases/" + name + "/ticks.csv"));
        List<Map<String, Object>> ticks = all.subList(0, Math.min(STEPS, all.size()));
        double[] readings = readingsOf(ticks, model.inputs().get(0).name());
        double[][] truth = onGrid(scalar(name, readings), readings);
        FilterOptions.Builder options = how.equals("pf")
                ? options().method(Method.PF)
                : options().fallback(Fallback.valueOf(how.toUpperCase(Locale.ROOT)));
        for (int seed = 1; seed <= (how.equals("moments") ? 1 : 2); seed++) {
            List<Posterior> got = smooth(model, options.seed(seed), ticks);
            Accuracy accuracy = Accuracy.of(got, 1, 0, (step, output, moment) -> truth[step][moment]);
            assertThat(accuracy.error()).isLessThan(tolerance);
            assertThat(accuracy.shareOfGoodSds()).isGreaterThanOrEqualTo(0.98);
            assertThat(got).noneMatch(Posterior::exact);
            assertThat(got.get(0).warnings().stream()
                            .anyMatch(warning -> warning.code().equals("limited_lag")))
                    .as("lag")
                    .isEqualTo(how.equals("pf") || how.equals("draw"));
        }
    }

    @Test
    void drawnConstantsHaveTheirLastPosteriorAndTheLevelKnowsOfIt() {
        Model model = Data.sharedModel("cases/unknown-variances/model.zls");
        List<Map<String, Object>> ticks = Data.inputsOf(model, Data.shared("cases/unknown-variances/ticks.csv"))
                .subList(0, 300);
        double[][] truth = overVariances(readingsOf(ticks, "y"));
        for (int seed = 1; seed <= 2; seed++) {
            List<Posterior> got = smooth(model, options().seed(seed), ticks);
            Accuracy accuracy = Accuracy.of(got, 1, 0, (step, output, moment) -> truth[step][moment]);
            assertThat(accuracy.error()).isLessThan(0.15);
            assertThat(accuracy.shareOfGoodSds()).isGreaterThanOrEqualTo(0.98);
            assertThat(got)
                    .allMatch(each ->
                            each.outputs().get("q").equals(last(got).outputs().get("q")));
        }
    }

    @Test
    void aTrackerWithListsIsSmoothed() {
        List<Map<String, Object>> ticks = Data.ticks("mtt").subList(0, 12);
        List<Posterior> got = smooth(Data.model("mtt"), options().particles(50), ticks);
        for (int t = 0; t < ticks.size(); t++) {
            Summary.OfList tracks = (Summary.OfList) got.get(t).outputs().get("tracks");
            assertThat(tracks.length().mean())
                    .isBetween(0.0, (double) ((List<?>) ticks.get(t).get("detections")).size());
        }
    }

    private static double[] readingsOf(List<Map<String, Object>> ticks, String input) {
        return ticks.stream().mapToDouble(tick -> Data.number(tick, input)).toArray();
    }

    /** The forward and backward algorithm. Gives each step's mean and variance. */
    private static double[][] onGrid(Scalar model, double[] readings) {
        int size = 300;
        double[] xs = IntStream.range(0, size)
                .mapToDouble(i -> model.low + (model.high - model.low) * i / size)
                .toArray();
        double[][] moves = new double[size][size];
        for (int i = 0; i < size * size; i++) {
            moves[i / size][i % size] =
                    Math.exp(logNormal(xs[i % size], model.next.applyAsDouble(xs[i / size]), model.drift));
        }
        double[][] predicted = new double[readings.length + 1][size];
        double[][] filtered = new double[readings.length][];
        Arrays.setAll(predicted[0], i -> Math.exp(model.prior.applyAsDouble(xs[i])));
        for (int t = 0; t < readings.length; t++) {
            double[] logs = new double[size];
            for (int i = 0; i < size; i++) {
                logs[i] = Math.log(predicted[t][i]) + model.score.applyAsDouble(xs[i], readings[t]);
            }
            filtered[t] = normalised(logs);
            for (int i = 0; i < size * size; i++) {
                predicted[t + 1][i % size] += filtered[t][i / size] * moves[i / size][i % size];
            }
        }
        double[][] moments = new double[readings.length][];
        double[] later = predicted[readings.length];
        for (int t = readings.length - 1; t >= 0; t--) {
            double[] now = new double[size];
            for (int i = 0; i < size * size; i++) {
                double gain = later[i % size] == 0 ? 0 : later[i % size] / predicted[t + 1][i % size];
                now[i / size] += filtered[t][i / size] * moves[i / size][i % size] * gain;
            }
            later = normalised(Arrays.stream(now).map(Math::log).toArray());
            moments[t] = mixed(later, xs, new double[size]);
        }
        return moments;
    }

    /** A textbook smoother for each pair of variances on a grid, weighed by its likelihood and its prior. */
    private static double[][] overVariances(double[] y) {
        int side = 60;
        double[] logs = new double[side * side];
        double[][] means = new double[y.length][logs.length];
        double[][] variances = new double[y.length][logs.length];
        for (int cell = 0; cell < logs.length; cell++) {
            double q = Math.exp(-6 + 12.0 * Math.floorDiv(cell, side) / side);
            double r = Math.exp(-6 + 12.0 * (cell % side) / side);
            logs[cell] = -2 * Math.log(q * r) - 1 / q - 1 / r;
            for (int t = 0; t < y.length; t++) {
                double mean = t == 0 ? 0 : means[t - 1][cell];
                double variance = t == 0 ? 100 : variances[t - 1][cell] + q;
                logs[cell] += logNormal(y[t], mean, variance + r);
                means[t][cell] = mean + variance / (variance + r) * (y[t] - mean);
                variances[t][cell] = variance * r / (variance + r);
            }
            for (int t = y.length - 2; t >= 0; t--) {
                double gain = variances[t][cell] / (variances[t][cell] + q);
                means[t][cell] += gain * (means[t + 1][cell] - means[t][cell]);
                variances[t][cell] = gain * (q + gain * variances[t + 1][cell]);
            }
        }
        double[] weights = normalised(logs);
        return IntStream.range(0, y.length)
                .mapToObj(t -> mixed(weights, means[t], variances[t]))
                .toArray(double[][]::new);
    }

    private static double[] normalised(double[] logs) {
        double largest = Arrays.stream(logs).max().orElseThrow();
        double total = Arrays.stream(logs).map(log -> Math.exp(log - largest)).sum();
        return Arrays.stream(logs).map(log -> Math.exp(log - largest) / total).toArray();
    }

    private static double[] mixed(double[] weights, double[] means, double[] variances) {
        double mean = IntStream.range(0, weights.length)
                .mapToDouble(i -> weights[i] * means[i])
                .sum();
        double variance = IntStream.range(0, weights.length)
                .mapToDouble(i -> weights[i] * (variances[i] + (means[i] - mean) * (means[i] - mean)))
                .sum();
        return new double[] {mean, variance};
    }
}
