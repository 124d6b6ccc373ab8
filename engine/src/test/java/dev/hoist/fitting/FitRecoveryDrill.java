package dev.hoist.fitting;

import static dev.hoist.fitting.FitRecoveryTest.controls;
import static dev.hoist.fitting.FitRecoveryTest.recover;
import static dev.hoist.fitting.Fits.assertRecovered;
import static dev.hoist.fitting.Fits.estimate;
import static dev.hoist.fitting.Fits.fit;
import static dev.hoist.fitting.Fits.params;
import static dev.hoist.fitting.Fits.simulate;
import static org.assertj.core.api.Assertions.assertThat;

import dev.hoist.FilterOptions;
import dev.hoist.Fit;
import dev.hoist.Model;
import dev.hoist.testing.Data;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The rest of the bundled models, and whether the standard errors are true to their name. */
class FitRecoveryDrill {
    @Test
    void theApproximatedModels() {
        recover("stochastic-volatility", 1000, 0.5, "usual", "persistence", "shock");
        recover("range-bearing", 60, 1, "agility", "range_noise", "bearing_noise");
        // A sensor that is nearly always wrong is as likely, with the colours swapped, so `wrong` starts below a half.
        recover(Data.model("slam"), "slam", 150, 0.5, params("wrong", 0.4), "slip");
    }

    @Test
    void aVarianceAHundredthOfTheNoise() {
        recover("tree", 400_000, 0.4, "b_variance", "noise");
    }

    @ParameterizedTest
    @ValueSource(strings = {"robot", "delayed-gps"})
    void theRobots(String name) {
        Fit fit = recover(name, 4000, 0.5, "acc_noise", "gps_noise");
        for (int i = 0; i < 3; i++) {
            assertRecovered(fit, "noise[" + i + "][" + i + "]", 0.01, i < 2 ? 0.003 : 0.03);
        }
    }

    /** These have nothing but a prior, of which a series shows one draw, so the errors are as large as its spread. */
    @ParameterizedTest
    @CsvSource({"beta-bernoulli, heads, 1, 30", "event-rate, time, 0.5, 3", "gaussian-gaussian, mu_start, 0, 4"})
    void aPriorThatIsNamed(String name, String constant, double truth, double most) {
        Model model = Data.model(name);
        Fit fit = fit(model, params(constant, 1), simulate(model, params().seed(11), 200, controls(name)), constant);
        assertRecovered(fit, constant, truth, most);
    }

    /**
     * The model observes its inputs through a shuffle, and so cannot simulate them. Its sample ticks were drawn from
     * it.
     */
    @Test
    void theTracker() {
        FilterOptions.Builder start =
                params("birth_rate", 0.03, "clutter_rate", 3).particles(200);
        Fit fit = fit(Data.model("mtt"), start, Data.ticks("mtt"), "birth_rate", "clutter_rate");
        assertThat(fit.likelihood()).isEqualTo(Fit.Likelihood.PARTICLES);
        assertRecovered(fit, "birth_rate", 0.1, 0.1);
        assertRecovered(fit, "clutter_rate", 1, 0.3);
    }

    @Test
    void twoStandardErrorsCoverTheTruthNineteenTimesInTwenty() {
        Model arma = Model.compile(Fits.ARMA);
        Map<String, Double> truth = Map.of("mu", 50.0, "phi", 0.7, "theta", -0.3, "q", 4.0);
        int covered = 0;
        for (int seed = 0; seed < 150; seed++) {
            FilterOptions.Builder options = params().seed(seed);
            truth.forEach(options::param);
            Fit fit = fit(arma, params("phi", 1), simulate(arma, options, 600, controls("")));
            for (Map.Entry<String, Double> each : truth.entrySet()) {
                Fit.Estimate found = estimate(fit, each.getKey());
                covered += Math.abs(found.value() - each.getValue()) < 1.96 * found.standardError() ? 1 : 0;
            }
        }
        assertThat(covered / 600.0).isBetween(0.92, 0.98);
    }
}
