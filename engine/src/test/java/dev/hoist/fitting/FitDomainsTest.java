package dev.hoist.fitting;

import static dev.hoist.fitting.Fits.assertEstimate;
import static dev.hoist.fitting.Fits.estimate;
import static dev.hoist.fitting.Fits.fit;
import static dev.hoist.fitting.Fits.notes;
import static dev.hoist.fitting.Fits.ticks;
import static dev.hoist.testing.Runs.series;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.hoist.Fit;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.IntStream;
import org.apache.commons.math3.stat.StatUtils;
import org.apache.commons.math3.stat.regression.SimpleRegression;
import org.apache.commons.math3.util.MathArrays;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Models whose maximum and information have closed forms, for each way that a constant can be used. */
class FitDomainsTest {
    private static final int N = 80;

    private static String independent(String constants, String law) {
        return constants + "\nlet proba m y = 0. where () = observe (" + law + ", y)";
    }

    private static double[] gaussians(long seed, double mean, double deviation) {
        Random random = new Random(seed);
        return IntStream.range(0, N)
                .mapToDouble(i -> mean + deviation * random.nextGaussian())
                .toArray();
    }

    @ParameterizedTest
    @ValueSource(doubles = {1e-6, 1, 1e9})
    void aSpreadHoweverItIsWritten(double unit) {
        double[] y = gaussians(1, 300 * unit, 2 * unit);
        double variance = StatUtils.populationVariance(y);
        double deviation = Math.sqrt(variance);
        double relative = Math.sqrt(2.0 / N);
        Map<String, double[]> expected = Map.of(
                "s", new double[] {variance, variance * relative},
                "s *. s", new double[] {deviation, deviation * relative / 2},
                "1. /. s", new double[] {1 / variance, relative / variance},
                "exp s", new double[] {Math.log(variance), relative});
        expected.forEach((spread, answer) -> {
            Fit fit = fit(independent("let mu = 1. let s = 1.", "gaussian (mu, " + spread + ")"), ticks("y", y));
            assertEstimate(fit, "s", answer[0], answer[1]);
            assertEstimate(fit, "mu", StatUtils.mean(y), Math.sqrt(variance / N));
            double logLikelihood = -0.5 * N * (Math.log(2 * Math.PI * variance) + 1);
            assertThat(fit.aic()).isCloseTo(4 - 2 * logLikelihood, within(1e-4));
            assertThat(fit.bic()).isCloseTo(2 * Math.log(N) - 2 * logLikelihood, within(1e-4));
        });
    }

    @Test
    void aDeviationThatMultipliesStandardNoiseKeepsItsSign() {
        double[] y = gaussians(2, 0, 4000);
        double deviation = Math.sqrt(StatUtils.sumSq(y) / N);
        Fit fit = fit(independent("let s = 1.", "dirac (s *. sample (gaussian (0., 1.)))"), ticks("y", y));
        assertEstimate(fit, "s", deviation, deviation / Math.sqrt(2.0 * N));
    }

    @Test
    void ratesAndProbabilities() {
        assertEstimate(fit(independent("let r = 1.", "poisson r"), series("y", 410, 390, 380, 420)), "r", 400, 10);
        assertEstimate(
                fit(independent("let r = 1.", "exponential r"), ticks("y", 1e6, 3e6, 2e6, 2e6)), "r", 5e-7, 2.5e-7);
        List<Map<String, Object>> tosses = series("y", true, false, false, false, null, false);
        double error = Math.sqrt(0.2 * 0.8 / 5);
        assertEstimate(fit(independent("let p = 1.", "bernoulli p"), tosses), "p", 0.2, error);
        Fit opposite = fit(independent("let p = 1.", "bernoulli (1. -. p)"), tosses);
        assertEstimate(opposite, "p", 0.8, error);
        assertThat(opposite.bic() - opposite.aic()).as("a gap is no reading").isCloseTo(Math.log(5) - 2, within(1e-12));
    }

    @Test
    void probabilitiesThatAddUpToOne() {
        List<Map<String, Object>> counts = series("y", 0, 0, 0, 0, 0, 1, 1, 1, 2, 2);
        Fit vector = fit(independent("let p = [| 0.25; 0.25; 0.25; 0.25; 0. |]", "categorical p"), counts);
        Fit scalars = fit(independent("let a = 1. let b = 1. let c = 1.", "categorical [| a; b; c |]"), counts);
        double[] shares = {0.5, 0.3, 0.2};
        for (int i = 0; i < 3; i++) {
            double error = Math.sqrt(shares[i] * (1 - shares[i]) / 10);
            assertEstimate(vector, "p[" + i + "]", shares[i], error);
            assertEstimate(scalars, "abc".substring(i, i + 1), shares[i], error);
        }
        assertThat(notes(vector)).containsExactly("at_bound p[3]");
        assertThat(vector.estimates()).hasSize(4);
        assertThat(scalars.aic() + 2 * scalars.logLikelihood()).isCloseTo(4, within(1e-9));
    }

    @Test
    void aCovarianceAsAMatrixAndAsACorrelation() {
        double[] a = gaussians(3, 0, 2);
        double[] b = gaussians(4, 0, 100);
        Arrays.setAll(b, i -> b[i] - 70 * a[i]);
        List<Map<String, Object>> pairs = IntStream.range(0, N)
                .mapToObj(i -> Map.<String, Object>of("y", List.of(a[i], b[i])))
                .toList();
        double aa = StatUtils.sumSq(a) / N;
        double ab = MathArrays.linearCombination(a, b) / N;
        double bb = StatUtils.sumSq(b) / N;

        Fit matrix = fit(independent("let c = [| [| 1.; 1. |]; [| 1.; 1. |] |]", "mv_gaussian (zeros 2, c)"), pairs);
        assertEstimate(matrix, "c[0][1]", ab, Math.sqrt((aa * bb + ab * ab) / N));
        assertEstimate(matrix, "c[1][1]", bb, bb * Math.sqrt(2.0 / N));
        assertThat(matrix.estimates()).hasSize(3);

        String law = "mv_gaussian (zeros 2, [| [| s *. s; rho *. s *. t |]; [| rho *. s *. t; t *. t |] |])";
        double rho = ab / Math.sqrt(aa * bb);
        Fit parts = fit(independent("let s = 1. let t = 1. let rho = 1.", law), pairs);
        assertEstimate(parts, "rho", rho, (1 - rho * rho) / Math.sqrt(N));
    }

    @ParameterizedTest
    @ValueSource(doubles = {0, 2000, 1.7e9})
    void aLineHoweverFarFromItsIntercept(double origin) {
        double[] noise = gaussians(5, 0, 1.5);
        SimpleRegression line = new SimpleRegression();
        List<Map<String, Object>> ticks = new ArrayList<>();
        for (int i = 0; i < N; i++) {
            double t = origin + 200.0 * i;
            line.addData(t, 5 - 0.002 * t + noise[i]);
            ticks.add(Map.of("t", t, "y", 5 - 0.002 * t + noise[i]));
        }
        Fit fit = fit(
                "let a = 1. let b = 1. let r = 1.\nlet proba m (t, y) = t where () = observe (gaussian (a +. b *. t, r), y)",
                ticks);

        double unbiased = Math.sqrt((N - 2.0) / N);
        assertEstimate(fit, "a", line.getIntercept(), line.getInterceptStdErr() * unbiased);
        assertEstimate(fit, "b", line.getSlope(), line.getSlopeStdErr() * unbiased);
        assertThat(notes(fit)).isEqualTo(origin > 1e6 ? List.of("correlated a b") : List.of());
    }

    @ParameterizedTest
    @ValueSource(strings = {"extra", "extra ** 2."})
    void anOptimumAtZeroHasNoStandardError(String term) {
        double[] y = gaussians(6, 3, 0.5);
        Fit fit = fit(independent("let mu = 1. let extra = 1.", "gaussian (mu, 2. +. " + term + ")"), ticks("y", y));
        assertThat(estimate(fit, "extra")).isEqualTo(new Fit.Estimate("extra", 1, 0, Double.NaN));
        assertThat(notes(fit)).containsExactly("at_bound extra");
        assertEstimate(fit, "mu", StatUtils.mean(y), Math.sqrt(2.0 / N));
    }

    @Test
    void anOptimumAtOneAtAWallOrAtInfinity() {
        Fit certain = fit(independent("let p = 0.5", "bernoulli p"), series("y", true, true, true));
        assertThat(estimate(certain, "p")).isEqualTo(new Fit.Estimate("p", 0.5, 1, Double.NaN));

        Fit ends = fit(independent("let a = 1. let b = 1.", "uniform_float (a, b)"), ticks("y", 52, 70, 50, 61, 66));
        assertThat(estimate(ends, "a").value()).isCloseTo(50, within(0.01));
        assertThat(estimate(ends, "b").value()).isCloseTo(70, within(0.01));
        assertThat(notes(ends)).containsExactly("at_bound a", "at_bound b");

        // Uniform readings have lighter tails than any Student's t.
        double[] y = IntStream.range(0, N).mapToDouble(i -> i * 37 % N).toArray();
        Fit light = fit(independent("let mu = 1. let s = 1. let nu = 1.", "student_t (mu, s, nu)"), ticks("y", y));
        assertThat(notes(light)).containsExactly("at_bound nu");
        assertEstimate(light, "mu", StatUtils.mean(y), Math.sqrt(StatUtils.populationVariance(y) / N));
    }

    @ParameterizedTest
    @ValueSource(strings = {"a +. b", "a *. b", "a /. b"})
    void constantsThatTheDataCannotTellApartAreNamed(String variance) {
        double[] y = gaussians(7, 3, 5);
        Fit fit =
                fit(independent("let a = 1. let mu = 1. let b = 1.", "gaussian (mu, " + variance + ")"), ticks("y", y));
        assertThat(notes(fit)).containsExactly("not_identified a b");
        assertThat(fit.standardErrors()).containsEntry("a", Double.NaN).containsEntry("b", Double.NaN);
        assertEstimate(fit, "mu", StatUtils.mean(y), Math.sqrt(StatUtils.populationVariance(y) / N));
    }

    @Test
    void aConstantThatTheseReadingsDoNotTouchKeepsItsValue() {
        Fit fit = fit("""
                let seen = 1. let unseen = 7.
                let proba m (y, z) = 0. where
                  rec () = observe (gaussian (0., seen), y)
                  and () = observe (gaussian (0., unseen), z)
                """, ticks("y", 3, -3, 3, 3, -3, 3, -3, 3));
        assertThat(estimate(fit, "unseen")).isEqualTo(new Fit.Estimate("unseen", 7, 7, Double.NaN));
        assertThat(notes(fit)).containsExactly("not_identified unseen");
        assertEstimate(fit, "seen", 9, 4.5);
    }

    @Test
    void theHigherOfTwoMaximaIsFoundFromTheLower() {
        // A narrow Cauchy's likelihood has a maximum at each cluster. The larger is symmetric about 100.
        Fit fit = fit(
                independent("let mu = 0.", "student_t (mu, 0.01, 1.)"),
                ticks("y", -0.05, 0, 0.05, 99.9, 100, 100, 100.1));
        assertThat(fit.converged()).isTrue();
        assertThat(estimate(fit, "mu").value()).isCloseTo(100, within(1e-3));
    }

    @Test
    void whatHasNoSmoothMaximumIsNotCalledConverged() {
        Fit perfect = fit(independent("let mu = 1. let v = 1.", "gaussian (mu, v)"), ticks("y", 5, 5, 5, 5));
        Fit stepped = fit(
                "let edge = 0.45\nlet proba m (x, y) = x where () = observe (gaussian ((if x > edge then 3. else 0.), 1.), y)",
                IntStream.range(0, 10)
                        .mapToObj(i -> Map.<String, Object>of("x", i / 10.0, "y", i < 5 ? 0.1 : 3.1))
                        .toList());
        for (Fit fit : List.of(perfect, stepped)) {
            assertThat(fit.converged()).as("%s", fit).isFalse();
            assertThat(notes(fit)).containsExactly("not_converged");
            assertThat(fit.estimates()).allMatch(estimate -> Double.isNaN(estimate.standardError()));
        }
        assertThat(perfect.notes().get(0).message()).contains("without limit as 'v' shrinks");
    }
}
