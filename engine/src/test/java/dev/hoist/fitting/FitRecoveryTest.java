package dev.hoist.fitting;

import static dev.hoist.fitting.Fits.assertRecovered;
import static dev.hoist.fitting.Fits.fit;
import static dev.hoist.fitting.Fits.notes;
import static dev.hoist.fitting.Fits.params;
import static dev.hoist.fitting.Fits.simulate;
import static dev.hoist.testing.Runs.logNormal;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.hoist.Fallback;
import dev.hoist.Filter;
import dev.hoist.FilterOptions;
import dev.hoist.Fit;
import dev.hoist.Method;
import dev.hoist.Model;
import dev.hoist.testing.Data;
import java.util.List;
import java.util.Map;
import java.util.function.IntFunction;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Fits to a model's own simulated readings. {@link FitRecoveryDrill} has the slow ones. */
class FitRecoveryTest {
    /** ARMA(2, 1) as its equation reads. */
    private static final String ARMA = """
            let a1 = 1.4
            let a2 = -0.6
            let b = -0.4
            let sd = 2.
            let proba arma y = x where
              rec e = sample (gaussian (0., sd ** 2.))
              and e1 = sample (gaussian (0., sd ** 2.)) fby e
              and x1 = sample (gaussian (0., 50.)) fby x
              and x2 = sample (gaussian (0., 50.)) fby x1
              and x = a1 *. x1 +. a2 *. x2 +. e +. b *. e1
              and () = observe (dirac x, y)
            """;

    /** The inputs of the bundled models that are not readings. */
    static IntFunction<Map<String, Object>> controls(String model) {
        return step -> {
            List<Double> push = List.of(0.0, 0.0, Math.sin(step));
            return switch (model) {
                case "gps-track" -> Map.of("dt", 0.5 + step % 4);
                case "drifting-regression" -> Map.of("x", 2 * Math.sin(step));
                case "event-rate" -> Map.of("exposure", 1.0 + step % 3);
                case "robot" -> Map.of("u", push, "gps", 0.0);
                case "delayed-gps" -> Map.of("u", push, "gps", List.of(step % 3, 0.0));
                case "slam" -> Map.of("command", step / 14 % 2 == 0 ? 1 : -1);
                default -> Map.of();
            };
        };
    }

    /** Fits from ones, and requires each true value within errors of at most {@code share} of it. */
    static Fit recover(
            Model model, String name, int steps, double share, FilterOptions.Builder start, String... names) {
        FilterOptions.Builder truth = params().seed(11);
        if (name.matches("gps-track|trend-season|drifting-regression")) {
            truth.param("start_variance", 100);
        }
        for (String constant : names) {
            start.param(constant, 1);
        }
        Fit fit = fit(model, start, simulate(model, truth, steps, controls(name)));
        assertThat(fit.params()).containsKeys(names);
        for (Model.Parameter parameter : model.parameters()) {
            if (fit.params().containsKey(parameter.name()) && parameter.value() instanceof Double value) {
                assertRecovered(fit, parameter.name(), value, share * Math.abs(value));
            }
        }
        return fit;
    }

    static Fit recover(String name, int steps, double share, String... names) {
        return recover(Data.model(name), name, steps, share, params(), names);
    }

    @Test
    void theExactBundledModels() {
        recover("nile", 1000, 0.25, "drift", "noise");
        recover("kalman-1d", 1000, 0.25, "drift", "noise");
        recover("wheels", 1000, 0.25, "wb", "left_noise", "right_noise");
        recover("regime-switching", 1000, 0.25, "recession_lasts", "expansion_lasts");
        recover("gps-track", 1000, 0.25, "agility", "noise");
        recover("drifting-regression", 1000, 0.25, "drift", "noise");
        recover("trend-season", 2000, 0.3, "level_drift", "slope_drift", "season_drift", "noise");
    }

    @Test
    void anArmaModel() {
        assertThat(notes(recover(Model.compile(ARMA), "", 1000, 0.25, params(), "a1", "a2", "b", "sd")))
                .isEmpty();
    }

    /** The variance of the last noise falls through the subnormal numbers, between the steps 290 and 330. */
    @ParameterizedTest
    @ValueSource(doubles = {-0.29, -0.31})
    void aNoiselessReadingStaysRightAsAVarianceUnderflows(double b) {
        Model model = Model.compile(ARMA);
        Filter filter = model.newFilter(params("b", b).build());
        double[] past = new double[3];
        for (Map<String, Object> tick : simulate(model, params(), 350, controls(""))) {
            double x = Data.number(tick, "y");
            past = new double[] {x, past[0], x - 1.4 * past[0] + 0.6 * past[1] - b * past[2]};
            double found = filter.step(tick).logLikelihood();
            if (filter.steps() > 50) {
                assertThat(found).isCloseTo(logNormal(past[2], 0, 4), within(1e-9));
            }
        }
    }

    @Test
    void momentsAreUsedWhereTheyServe() {
        Fit fit = recover(
                Data.model("outlier"), "outlier", 300, 0.4, params().particles(100), "drift", "noise", "nonsense");
        assertThat(fit.likelihood()).isEqualTo(Fit.Likelihood.MOMENTS);
        assertThat(fit.options().fallback()).isEqualTo(Fallback.MOMENTS);
        assertThat(notes(fit)).containsExactly("approximate");
    }

    @Test
    void particlesComeCloseToTheExactFit() {
        Model nile = Data.model("nile");
        Fit exact = fit(nile, params(), Data.ticks("nile"));
        Fit drawn = fit(nile, params("drift", 1, "noise", 1).method(Method.PF), Data.ticks("nile"));
        assertThat(drawn.likelihood()).isEqualTo(Fit.Likelihood.PARTICLES);
        assertThat(drawn.converged()).as("%s", drawn).isTrue();
        for (Fit.Estimate expected : exact.estimates()) {
            Fit.Estimate found = Fits.estimate(drawn, expected.name());
            assertThat(found.value()).isCloseTo(expected.value(), within(0.5 * expected.standardError()));
            assertThat(found.standardError())
                    .isCloseTo(expected.standardError(), within(0.3 * expected.standardError()));
        }
    }

    @Test
    void particlesTooNameConstantsThatCannotBeToldApart() {
        Model model = Model.compile("""
                let a = 1.
                let b = 2.
                let proba m y = x where
                  rec x = value (sample (gaussian (0. -> 0.5 *. pre x, 0.3)))
                  and () = observe (gaussian (x, a +. b), y)
                """);
        Fit fit = fit(model, params().particles(200), simulate(model, params(), 60, controls("")));
        assertThat(fit.likelihood()).isEqualTo(Fit.Likelihood.PARTICLES);
        assertThat(notes(fit)).containsExactly("not_identified a b", "approximate");
    }
}
