package dev.hoist;

import static dev.hoist.testing.Data.number;
import static dev.hoist.testing.Runs.assertExact;
import static dev.hoist.testing.Runs.assertMoments;
import static dev.hoist.testing.Runs.options;
import static dev.hoist.testing.Runs.run;
import static dev.hoist.testing.Runs.steps;
import static dev.hoist.testing.Runs.vectorOf;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.hoist.testing.Data;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The paper's listings and benchmarks, against ProbZelus's answers. */
class PaperBenchmarksTest {
    private static final String FIGURE_1 = """
            let omega_var = 2500.
            let vel_var = 2500.
            let wb = 2.
            let sensor_err = 1.
            let proba wheels (left_rate, right_rate) = (vel, omega) where
              rec init omega = 0. and init vel = 0.
              and omega = sample (gaussian (last omega, omega_var))
              and vel = sample (gaussian (last vel, vel_var))
              and () = observe (gaussian (vel -. wb *. omega, sensor_err), left_rate)
              and () = observe (gaussian (vel +. wb *. omega, sensor_err), right_rate)
            """;

    private static final String DELAYED_GPS_LISTING = """
            let x0 = [| 50.; 0.; 0.5 |]
            let a = [| [| 1.; 0.1; 0. |]; [| 0.; 1.; 0.1 |]; [| 0.; 0.; 0. |] |]
            let b = eye 3
            let noise = diag [| 0.01; 0.01; 0.01 |]
            let project_0 = [| [| 1.; 0.; 0. |] |]
            let project_2 = [| [| 0.; 0.; 1. |] |]
            let acc_noise = 0.1
            let gps_noise = 0.001
            let max_delay = 5
            let proba model (u, acc, gps) = x where
              rec x = sample (mv_gaussian (last mu, noise))
              and init mu = x0
              and mu = (a *@ x) +@ (b *@ u)
              and () = observe (gaussian (project_2 *@ x, acc_noise), acc)
              and buff_x = buffer(max_delay, x)
              and present gps(pos_delay, pos) -> do () =
                observe (gaussian (project_0 *@ get(buff_x, pos_delay), gps_noise), pos) done
            """;

    private static List<Map<String, Object>> ticks(String name, String extension) {
        return Data.inputsOf(Data.model(name), Data.shared("benchmarks/" + name + "/ticks." + extension));
    }

    @Test
    void figureOneRunsAsPrinted() {
        Posterior left = run(FIGURE_1, List.of(Map.of("left_rate", -1.0))).get(0);
        assertExact(left, "omega", 2 * 2500.0 / 12501, 2500.0 * 2501 / 12501);

        // The two readings' difference and sum bear on omega and on vel alone.
        Posterior both = run(FIGURE_1, List.of(Map.of("left_rate", -1.0, "right_rate", 3.0)))
                .get(0);
        assertExact(both, "vel", 2 / (2 + 1 / 2500.0), 1 / (2 + 1 / 2500.0));
        assertExact(both, "omega", 8 / (8 + 1 / 2500.0), 1 / (8 + 1 / 2500.0));
    }

    @ParameterizedTest
    @ValueSource(strings = {"beta-bernoulli", "kalman-1d", "tree", "wheels"})
    void scalarModelsMatchProbZelus(String name) {
        Model model = Data.model(name);
        List<Posterior> got = run(model, options(), ticks(name, "csv"));
        List<Map<String, Object>> expected = Data.shared("benchmarks/" + name + "/expected.csv");
        assertThat(got).hasSameSizeAs(expected).allMatch(Posterior::exact);
        for (int i = 0; i < got.size(); i++) {
            for (Model.Output output : model.outputs()) {
                String x = output.name();
                assertThat(got.get(i).mean(x)).isCloseTo(number(expected.get(i), x + "_mean"), within(1e-9));
                assertThat(got.get(i).variance(x)).isCloseTo(number(expected.get(i), x + "_var"), within(1e-9));
            }
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"robot", "delayed-gps"})
    void vectorModelsMatchProbZelus(String name) {
        assertMatchesVectors(run(Data.model(name), options().covariance(true), ticks(name, "jsonl")), name);
    }

    @Test
    void theDelayedGpsListingRunsAsPrinted() {
        // The listing applies a command at the next step, where the recorded run applies it at its own.
        List<Map<String, Object>> ticks = ticks("delayed-gps", "jsonl");
        for (int i = 0; i + 1 < ticks.size(); i++) {
            ticks.get(i).put("u", ticks.get(i + 1).get("u"));
        }
        assertMatchesVectors(run(Model.compile(DELAYED_GPS_LISTING), options().covariance(true), ticks), "delayed-gps");
    }

    private static void assertMatchesVectors(List<Posterior> got, String name) {
        List<Map<String, Object>> expected = Data.shared("benchmarks/" + name + "/expected.csv");
        assertThat(got).hasSameSizeAs(expected).allMatch(Posterior::exact);
        for (int t = 0; t < got.size(); t++) {
            for (int i = 0; i < 3; i++) {
                assertThat(vectorOf(got.get(t), "x").get(i).mean())
                        .isCloseTo(number(expected.get(t), "mean" + i), within(1e-9));
                for (int j = i; j < 3; j++) {
                    assertThat(got.get(t)
                                    .covariance()
                                    .orElseThrow()
                                    .matrix()
                                    .get(i)
                                    .get(j))
                            .isCloseTo(number(expected.get(t), "cov" + i + j), within(1e-9));
                }
            }
        }
    }

    /** The paper's rule: 90% of 1,000 runs come within 0.5 of the target loss, in log10. */
    @ParameterizedTest
    @CsvSource({"gaussian-gaussian, 150, 0.0224", "outlier, 65, 1.12"})
    void sampledModelsReachTheTargetLossAtThePapersCounts(String name, int particles, double target) {
        Model model = Data.model(name);
        List<Map<String, Object>> rows = Data.shared("benchmarks/" + name + "/ticks.csv");
        List<Map<String, Object>> ticks = Data.inputsOf(model, rows);
        double[] losses = new double[1000];
        for (int seed = 0; seed < losses.length; seed++) {
            List<Posterior> got = steps(
                    model.newFilter(options()
                            .fallback(Fallback.DRAW)
                            .particles(particles)
                            .seed(seed)
                            .build()),
                    ticks);
            for (int t = 0; t < got.size(); t++) {
                for (Model.Output output : model.outputs()) {
                    losses[seed] +=
                            Math.pow(got.get(t).mean(output.name()) - number(rows.get(t), "true_" + output.name()), 2)
                                    / got.size();
                }
            }
        }
        Arrays.sort(losses);
        assertThat(Math.log10(losses[899] / target)).isLessThan(0.5);
    }

    @ParameterizedTest
    @ValueSource(strings = {"beta-bernoulli", "kalman-1d", "robot"})
    void delayedSamplingIsExactOnChains(String name) {
        Model model = Data.model(name);
        List<Posterior> delayed = run(model, options().method(Method.DS).covariance(true), Data.ticks(name));
        List<Posterior> exact = run(model, options().covariance(true), Data.ticks(name));
        assertThat(delayed).allMatch(Posterior::exact);
        for (int t = 0; t < exact.size(); t++) {
            assertAlike(delayed.get(t), exact.get(t), 1e-9);
        }
    }

    @ParameterizedTest
    @CsvSource({"tree, one path", "wheels, one parent", "delayed-gps, one path"})
    void delayedSamplingDrawsWhereThePaperSaysAndConverges(String name, String limit) {
        Model model = Data.model(name);
        List<Map<String, Object>> ticks = Data.ticks(name).subList(0, 25);
        Filter delayed =
                model.newFilter(options().method(Method.DS).particles(200_000).build());
        List<Posterior> got = steps(delayed, ticks);
        assertThat(got.get(24).exact()).isFalse();
        assertThat(delayed.sampled())
                .isNotEmpty()
                .allMatch(draw -> draw.reason().contains(limit));
        assertAlike(got.get(24), steps(model.newFilter(), ticks).get(24), 0.04);
    }

    private static void assertAlike(Posterior got, Posterior exact, double tolerance) {
        for (String output : exact.outputs().keySet()) {
            List<Summary.OfFloat> mine = floats(got, output);
            for (int i = 0; i < mine.size(); i++) {
                Summary.OfFloat right = floats(exact, output).get(i);
                assertMoments(
                        mine.get(i).mean() - right.mean(), mine.get(i).variance(), 0, right.variance(), tolerance);
            }
        }
    }

    private static List<Summary.OfFloat> floats(Posterior posterior, String output) {
        return posterior.outputs().get(output) instanceof Summary.OfFloat one
                ? List.of(one)
                : vectorOf(posterior, output);
    }
}
