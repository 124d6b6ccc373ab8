package dev.hoist.smoothing;

import static dev.hoist.testing.Runs.assertExact;
import static dev.hoist.testing.Runs.assertMoments;
import static dev.hoist.testing.Runs.floatOf;
import static dev.hoist.testing.Runs.logNormal;
import static dev.hoist.testing.Runs.options;
import static dev.hoist.testing.Runs.series;
import static dev.hoist.testing.Runs.smooth;
import static dev.hoist.testing.Runs.smoothBothWays;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.hoist.Model;
import dev.hoist.Posterior;
import dev.hoist.Summary;
import dev.hoist.testing.Data;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.IntStream;
import org.apache.commons.math3.linear.CholeskyDecomposition;
import org.apache.commons.math3.linear.MatrixUtils;
import org.apache.commons.math3.linear.RealMatrix;
import org.apache.commons.math3.linear.RealVector;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Models that are smoothed exactly, against reference data and closed forms. */
class ExactSmoothingTest {
    @ParameterizedTest
    @CsvSource({"nile, nile, flow, level, level", "markov-switching, regime-switching, y, recession, is_regime0"})
    void matchesTheReference(String folder, String model, String input, String output, String column) {
        List<Map<String, Object>> expected = Data.shared("cases/" + folder + "/smoothed.csv");
        Object[] readings = Data.shared("cases/" + folder + "/ticks.csv").stream()
                .map(row -> row.get("y"))
                .toArray();
        List<Posterior> got = smoothBothWays(Data.model(model), options(), series(input, readings));
        assertThat(got).hasSameSizeAs(expected).allMatch(Posterior::exact);
        for (int t = 0; t < got.size(); t++) {
            assertMoments(
                    got.get(t).mean(output),
                    got.get(t).variance(output),
                    Data.number(expected.get(t), column + "_mean"),
                    Data.number(expected.get(t), column + "_var"),
                    1e-8);
        }
    }

    /** Its state becomes certain, and the textbook smoother then doubles its rounding errors at each step back. */
    @ParameterizedTest
    @ValueSource(doubles = {0.5, -0.1, 0.013, 0.95, 3})
    void aMovingAverageWithoutNoiseStaysAccurate(double theta) {
        int steps = 250;
        Random random = new Random(1);
        List<Integer> seen = IntStream.range(0, steps)
                .filter(t -> t != 3 && t != 200)
                .boxed()
                .toList();
        // The readings are this matrix times the shocks, of which the first comes before step 1.
        RealMatrix weights = MatrixUtils.createRealMatrix(seen.size(), steps + 1);
        Object[] readings = new Object[steps];
        double[] centred = random.doubles(seen.size(), -2, 2).toArray();
        for (int i = 0; i < seen.size(); i++) {
            weights.setEntry(i, seen.get(i), theta);
            weights.setEntry(i, seen.get(i) + 1, 1);
            readings[seen.get(i)] = 1000 + centred[i];
        }
        RealMatrix gain = new CholeskyDecomposition(weights.multiply(weights.transpose()))
                .getSolver()
                .solve(weights)
                .transpose();
        double[] means = gain.operate(centred);

        Model model = Model.compile("""
                let theta = 0.
                let proba average y = e where
                  rec e = sample (gaussian (0., 1.))
                  and () = observe (gaussian (1000. +. e +. theta *. (sample (gaussian (0., 1.)) fby e), 0.), y)
                """);
        List<Posterior> got = smooth(model, options().param("theta", theta), series("y", readings));
        for (int t = 0; t < steps; t++) {
            double variance = 1 - gain.getRowVector(t + 1).dotProduct(weights.getColumnVector(t + 1));
            assertThat(got.get(t).mean(0)).isCloseTo(means[t + 1], within(1e-9));
            assertThat(got.get(t).variance(0)).isCloseTo(variance, within(1e-9));
        }
    }

    @Test
    void aStateThatDecaysWithoutNoiseKeepsItsStart() {
        int steps = 3000;
        Model model = Model.compile("""
                let proba cooling y = x where
                  rec x = sample (gaussian (50., 100.)) -> 0.5 *. pre x +. 10.
                  and () = observe (gaussian (x, 1.), y)
                """);
        double[] readings = new Random(2).doubles(steps, 19, 21).toArray();
        double precision = 0.01;
        double sum = 0.01 * 30;
        for (int t = 0; t < steps; t++) {
            precision += Math.pow(0.25, t);
            sum += Math.pow(0.5, t) * (readings[t] - 20);
        }
        List<Posterior> got = smooth(model, options(), ticksOf(readings));
        for (int t = 0; t < 100; t++) {
            assertExact(got.get(t), "x", 20 + Math.pow(0.5, t) * sum / precision, Math.pow(0.25, t) / precision);
        }
    }

    /** Given the faint sum, the earlier x is 1e18 times a difference that rounding has lost. */
    @Test
    void anOutputThatLeavesOnlyAFaintTraceInMemoryKeepsItsMean() {
        Model model = Model.compile("""
                let proba faint y = (before, trace) where
                  rec x = sample (gaussian (5., 1.))
                  and w = sample (gaussian (0., 1.))
                  and before = 0. fby x
                  and trace = 0. fby (3. +. 1e-18 *. before +. 1e-18 *. (0. fby w))
                  and () = observe (gaussian (x, 1.), y)
                """);
        double[] readings = {1, 3, 2, -1, 4};
        List<Posterior> got = smooth(model, options(), ticksOf(readings));
        for (int t = 1; t < readings.length; t++) {
            assertExact(got.get(t), "before", (5 + readings[t - 1]) / 2, 0.5);
        }
    }

    /** With no drift and a vague prior, the level is the least-squares line. The series spans several checkpoints. */
    @ParameterizedTest
    @ValueSource(doubles = {1e-6, 1, 1e6})
    void aLineWithAVaguePriorIsTheRegressionInAnyUnits(double unit) {
        int steps = 6000;
        Model model = Model.compile("""
                let noise = 1.
                let proba line y = level where
                  rec init slope = sample (gaussian (0., 1e18 *. noise))
                  and level = sample (gaussian (0., 1e18 *. noise)) -> pre level +. slope
                  and () = observe (gaussian (level, noise), y)
                """);
        Random random = new Random(3);
        double[] readings = IntStream.range(0, steps)
                .mapToDouble(t -> unit * (500 + 0.1 * t + random.nextGaussian()))
                .toArray();
        double middle = (steps - 1) / 2.0;
        double squares = steps * (steps * (double) steps - 1) / 12;
        double mean = IntStream.range(0, steps).mapToDouble(t -> readings[t]).sum() / steps;
        double slope = IntStream.range(0, steps)
                        .mapToDouble(t -> (t - middle) * readings[t])
                        .sum()
                / squares;
        List<Posterior> got = smooth(model, options().param("noise", unit * unit), ticksOf(readings));
        for (int t = 0; t < steps; t++) {
            double variance = unit * unit * (1.0 / steps + (t - middle) * (t - middle) / squares);
            assertExact(got.get(t), "level", mean + slope * (t - middle), variance);
        }
    }

    @Test
    void conjugateConstantsHaveTheirLastPosteriorAtEveryStep() {
        Model model = Model.compile("""
                let proba all (hit, n, side) = (p, rate, share, toss) where
                  rec init p = sample (beta (1., 2.))
                  and init rate = sample (gamma (2., 1.))
                  and init shares = sample (dirichlet [| 1.; 1.; 1. |])
                  and share = shares.(0)
                  and toss = sample (bernoulli p)
                  and () = observe (bernoulli p, hit)
                  and () = observe (poisson rate, n)
                  and () = observe (categorical shares, side)
                """);
        List<Map<String, Object>> ticks = List.of(
                Map.of("hit", true, "n", 3, "side", 0), Map.of("n", 0, "side", 2), Map.of("hit", true, "side", 0));
        for (Posterior got : smoothBothWays(model, options(), ticks)) {
            assertExact(got, "p", 0.6, 0.04);
            assertExact(got, "rate", 5 / 3.0, 5 / 9.0);
            assertExact(got, "share", 0.5, 0.25 / 7);
            assertExact(got, "toss", 0.6, 0.24);
        }
    }

    @Test
    void aWalkOfUnknownScaleHasStudentTails() {
        Model model = Model.compile("""
                let proba scaled y = x where
                  rec init v = sample (inverse_gamma (3., 2.))
                  and x = sample (gaussian ((0., 4. *. v) -> (pre x, v)))
                  and () = observe (gaussian (x, 2. *. v), y)
                """);
        double[] readings = {1, 3, 2, -1, 4};
        Walk walk = new Walk(readings, 4, 1, 2);
        double scale = (2 + walk.squares / 2) / (3 + readings.length / 2.0 - 1);
        List<Posterior> got = smoothBothWays(model, options(), ticksOf(readings));
        for (int t = 0; t < readings.length; t++) {
            assertExact(got.get(t), "x", walk.means.getEntry(t), scale * walk.covariance.getEntry(t, t));
        }
    }

    @Test
    void aChoiceBetweenTwoWalksIsAMixtureWithItsProbabilities() {
        Model model = Model.compile("""
                type pace = Slow | Fast
                let proba either y = (x, pace) where
                  rec init fast = sample (bernoulli 0.3)
                  and pace = if fast then Fast else Slow
                  and x = sample (gaussian ((0., 4.) -> (pre x, if fast then 9. else 0.1)))
                  and () = observe (gaussian (x, 2.), y)
                """);
        double[] readings = {1, 3, 2, -2, 4};
        Walk slow = new Walk(readings, 4, 0.1, 2);
        Walk fast = new Walk(readings, 4, 9, 2);
        double p = 1 / (1 + 0.7 / 0.3 * Math.exp(slow.logLikelihood - fast.logLikelihood));
        List<Posterior> got = smoothBothWays(model, options(), ticksOf(readings));
        for (int t = 0; t < readings.length; t++) {
            double apart = fast.means.getEntry(t) - slow.means.getEntry(t);
            assertExact(
                    got.get(t),
                    "x",
                    slow.means.getEntry(t) + p * apart,
                    p * fast.covariance.getEntry(t, t)
                            + (1 - p) * (slow.covariance.getEntry(t, t) + p * apart * apart));
            assertThat(((Summary.OfEnum) got.get(t).outputs().get("pace"))
                            .probs()
                            .get("Fast"))
                    .isCloseTo(p, within(1e-12));
        }
    }

    /** The filter is exact, but in hindsight each value is a mixture over a choice that it has summed out. */
    @Test
    void aValueThatTheNextReadingMayShowIsAMixture() {
        Model model = Model.compile("""
                let proba echo y = g where
                  rec g = sample (gaussian (0., 4.))
                  and () = observe (gaussian ((if sample (bernoulli 0.5) then 0. fby g else 0.), 1.), y)
                """);
        double[] readings = new Random(4).doubles(30, -4, 4).toArray();
        List<Posterior> got = smoothBothWays(model, options(), ticksOf(readings));
        for (int t = 0; t + 1 < readings.length; t++) {
            double y = readings[t + 1];
            double p = 1 / (1 + Math.exp(logNormal(y, 0, 1) - logNormal(y, 0, 5)));
            assertExact(got.get(t), "g", p * 0.8 * y, p * 0.8 + (1 - p) * (4 + p * 0.64 * y * y));
        }
    }

    @Test
    void quantilesListsAndNonlinearOutputsAreSmoothedToo() {
        Model model = Model.compile("""
                let proba walk y = (x, both, size) where
                  rec x = sample (gaussian ((0., 4.) -> (pre x, 1.)))
                  and both = [x; 2. *. x]
                  and size = exp (0.2 *. x)
                  and () = observe (gaussian (x, 2.), y)
                """);
        double[] readings = {1, 3, 2, -1, 4};
        Walk walk = new Walk(readings, 4, 1, 2);
        List<Posterior> got = smoothBothWays(model, options().quantiles(List.of(0.975)), ticksOf(readings));
        for (int t = 0; t < readings.length; t++) {
            double mean = walk.means.getEntry(t);
            double variance = walk.covariance.getEntry(t, t);
            assertThat(floatOf(got.get(t), "x").quantiles().get(0))
                    .isCloseTo(mean + 1.959963984540054 * Math.sqrt(variance), within(1e-9));
            Summary.OfFloat second = (Summary.OfFloat)
                    ((Summary.OfList) got.get(t).outputs().get("both")).items().get(1);
            assertMoments(second.mean(), second.variance(), 2 * mean, 4 * variance, 1e-10);
            assertThat(got.get(t).exact()).isFalse();
            assertThat(got.get(t).mean("size")).isCloseTo(Math.exp(0.2 * mean + 0.02 * variance), within(0.03));
        }
    }

    private static List<Map<String, Object>> ticksOf(double[] readings) {
        List<Map<String, Object>> ticks = new ArrayList<>();
        for (double reading : readings) {
            ticks.add(Collections.singletonMap("y", reading));
        }
        return ticks;
    }

    /** The dense posterior of a random walk from 0. */
    private static final class Walk {
        final RealVector means;
        final RealMatrix covariance;
        final double squares;
        final double logLikelihood;

        Walk(double[] readings, double start, double drift, double noise) {
            int size = readings.length;
            RealMatrix prior = MatrixUtils.createRealMatrix(size, size);
            for (int i = 0; i < size * size; i++) {
                prior.setEntry(i / size, i % size, start + drift * Math.min(i / size, i % size));
            }
            CholeskyDecomposition joint = new CholeskyDecomposition(
                    prior.add(MatrixUtils.createRealIdentityMatrix(size).scalarMultiply(noise)));
            RealVector y = MatrixUtils.createRealVector(readings);
            means = prior.operate(joint.getSolver().solve(y));
            covariance = prior.subtract(prior.multiply(joint.getSolver().solve(prior)));
            squares = y.dotProduct(joint.getSolver().solve(y));
            logLikelihood = -(squares + Math.log(joint.getDeterminant())) / 2;
        }
    }
}
