package dev.hoist.fallback;

import static dev.hoist.testing.Runs.assertMoments;
import static dev.hoist.testing.Runs.assertRefused;
import static dev.hoist.testing.Runs.last;
import static dev.hoist.testing.Runs.logNormal;
import static dev.hoist.testing.Runs.options;
import static dev.hoist.testing.Runs.run;
import static dev.hoist.testing.Runs.series;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.hoist.ErrorCode;
import dev.hoist.Fallback;
import dev.hoist.Filter;
import dev.hoist.Model;
import dev.hoist.Posterior;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.IntStream;
import org.apache.commons.math3.special.Gamma;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/** One reading of one Gaussian, of each kind and in several units, against a closed form or a fine sum. */
class ReadingsTest {
    private static Posterior read(Fallback fallback, double mean, double variance, String condition, double y) {
        return last(run(
                Model.compile("let proba m y = x where rec x = sample (gaussian ((" + mean + "), " + variance
                        + ")) and () = " + condition),
                options().fallback(fallback),
                series("y", y)));
    }

    /** Sums prior times likelihood over a range that holds all the posterior. */
    private static void check(
            double mean,
            double variance,
            String condition,
            double y,
            double low,
            double high,
            DoubleUnaryOperator logLikelihood) {
        int points = 400_000;
        double step = (high - low) / points;
        double[] x = IntStream.range(0, points)
                .mapToDouble(i -> low + (i + 0.5) * step)
                .toArray();
        double[] logs = Arrays.stream(x)
                .map(at -> logNormal(at, mean, variance) + logLikelihood.applyAsDouble(at))
                .toArray();
        double top = Arrays.stream(logs).max().orElseThrow();
        double[] weights = Arrays.stream(logs).map(log -> Math.exp(log - top)).toArray();
        double total = Arrays.stream(weights).sum();
        double centre = low
                + IntStream.range(0, points)
                                .mapToDouble(i -> weights[i] * (x[i] - low))
                                .sum()
                        / total;
        double spread = IntStream.range(0, points)
                        .mapToDouble(i -> weights[i] * Math.pow(x[i] - centre, 2))
                        .sum()
                / total;
        for (Fallback fallback : List.of(Fallback.AUTO, Fallback.MOMENTS)) {
            Posterior got = read(fallback, mean, variance, condition, y);
            assertThat(got.mean(0)).as(condition).isCloseTo(centre, within(0.005 * Math.sqrt(spread)));
            assertThat(got.variance(0)).as(condition).isCloseTo(spread, within(0.01 * spread));
            assertThat(got.logLikelihood()).as(condition).isCloseTo(top + Math.log(total * step), within(0.003));
            assertThat(got.exact()).isFalse();
            assertThat(got.ess()).hasValue(1000);
        }
    }

    private static double logOf(boolean holds) {
        return holds ? 0 : Double.NEGATIVE_INFINITY;
    }

    @Test
    void counts() {
        check(0, 100, "observe (poisson (exp x), y)", 0, -70, 6, x -> -Math.exp(x));
        check(
                0,
                1e4,
                "observe (poisson (exp x), y)",
                1e6,
                13.8,
                13.83,
                x -> 1e6 * x - Math.exp(x) - Gamma.logGamma(1e6 + 1));
        // The prior has mass where the rate is negative, and the reading rules that out.
        check(1, 4, "observe (poisson x, y)", 2, 0, 20, x -> 2 * Math.log(x) - x - Math.log(2));
        check(
                0,
                9,
                "observe (binomial (5, 1. /. (1. +. exp (-. x))), y)",
                5,
                -10,
                25,
                x -> -5 * Math.log1p(Math.exp(-x)));
        check(1, 4, "observe (bernoulli (1. /. (1. +. exp (-. x))), y)", 0, -15, 15, x -> -Math.log1p(Math.exp(x)));
    }

    @Test
    void heavyTailsWithOnePeakOrTwo() {
        for (double y : new double[] {0.5, 9, 1000}) {
            check(
                    0,
                    4,
                    "observe (student_t (x, 0.01, 1.), y)",
                    y,
                    -20,
                    20,
                    x -> Math.log(0.1 / Math.PI / (0.01 + (y - x) * (y - x))));
        }
    }

    @Test
    void spreadsAndRates() {
        check(0, 2, "observe (gaussian (0., exp x), y)", 0.01, -15, 12, x -> logNormal(0.01, 0, Math.exp(x)));
        check(0, 2, "observe (exponential (exp x), y)", 30, -15, 5, x -> x - 30 * Math.exp(x));
        check(0, 25, "observe (uniform_float (x -. 0.1, x +. 0.1), y)", 3.3, 3.2, 3.4, x -> Math.log(5));
    }

    @Test
    void aReadingFarOutInThePriorOrFarNarrowerThanIt() {
        check(0, 1, "observe (gaussian (x *. x *. x, 1.), y)", 1e6, 99.999, 100.001, x -> logNormal(1e6, x * x * x, 1));
        // The function is flat wherever the prior has any mass to speak of.
        check(-5, 1, "observe (gaussian (max 0. x, 0.01), y)", 2, 1, 3, x -> logNormal(2, x, 0.01));
        check(
                5e6,
                1e12,
                "observe (gaussian (sqrt x, 1e-6), y)",
                2000,
                4e6 - 40,
                4e6 + 40,
                x -> logNormal(2000, Math.sqrt(x), 1e-6));
        check(
                1e-9,
                1e-18,
                "observe (gaussian (sin (1e9 *. x), 0.01), y)",
                0.5,
                -8e-9,
                1e-8,
                x -> logNormal(0.5, Math.sin(1e9 * x), 0.01));
    }

    @Test
    void aValueObservedThatIsItselfRandomAndAFactor() {
        check(
                3,
                1,
                "observe (gaussian (0., 0.04), atan2 (sin (y -. x), cos (y -. x)))",
                -3,
                -6,
                12,
                x -> logNormal(Math.IEEEremainder(-3 - x, 2 * Math.PI), 0, 0.04));
        check(0, 1, "factor (-. abs (x -. y))", 1, -9, 9, x -> -Math.abs(x - 1));
    }

    @Test
    void aTableLookedUpByAGaussian() {
        double[] table = {3, 3.5, 3.6, 4.2};
        check(
                2,
                1,
                "observe (gaussian ([| 3.; 3.5; 3.6; 4.2 |].(int_of_float (max 0. (min 3. x))), 0.01), y)",
                3.5,
                -5,
                9,
                x -> logNormal(3.5, table[(int) Math.max(0, Math.min(3, x))], 0.01));
    }

    @ParameterizedTest
    @ValueSource(doubles = {0.3, 40})
    void aStateWithHeavyTailsFollowsAJump(double y) {
        Posterior got = last(run(
                "let proba m y = x where rec x = sample (student_t (0., 0.01, 1.)) and () = observe (gaussian (x, 1.), y)",
                series("y", y)));
        double[] x =
                IntStream.range(-60_000, 60_000).mapToDouble(i -> i / 1000.0).toArray();
        DoubleUnaryOperator density = at -> Math.exp(logNormal(y, at, 1)) * 0.1 / Math.PI / (0.01 + at * at);
        double total = Arrays.stream(x).map(density).sum();
        double mean = Arrays.stream(x).map(at -> at * density.applyAsDouble(at)).sum() / total;
        double variance = Arrays.stream(x)
                        .map(at -> (at - mean) * (at - mean) * density.applyAsDouble(at))
                        .sum()
                / total;
        assertMoments(got.mean(0) - mean, got.variance(0), 0, variance, 0.01);
        assertThat(got.logLikelihood()).isCloseTo(Math.log(total / 1000), within(0.01));
    }

    @Test
    void clippedAndRoundedSensorsNameIntervals() {
        check(0, 4, "observe (dirac (min x 1.), y)", 1, 1, 20, x -> 0);
        check(0, 4, "observe (dirac (max 0. (min x 1.)), y)", 0, -20, 0, x -> 0);
        check(0, 1e6, "observe (dirac (0.1 *. floor (10. *. x +. 0.5)), y)", 0.3, 0.25, 0.35, x -> 0);
        check(0, 1, "observe (dirac (floor x), y)", 12, 12, 13, x -> 0);
        check(0.5, 4, "observe (dirac (floor (abs x)), y)", 2, -4, 4, x -> logOf(Math.floor(Math.abs(x)) == 2));
        check(0, 4, "observe (dirac (x > 1.), y > 0.)", -1, -20, 1, x -> 0);
    }

    @Test
    void anyOtherNoiselessReadingNamesPoints() {
        Posterior clipped = read(Fallback.AUTO, 0, 4, "observe (dirac (min x 1.), y)", 0.999999999);
        assertThat(clipped.mean(0)).isCloseTo(0.999999999, within(1e-11));
        assertThat(clipped.variance(0)).isZero();
        assertThat(clipped.logLikelihood()).isCloseTo(logNormal(1, 0, 4), within(1e-6));

        Posterior square = read(Fallback.AUTO, 1, 1, "observe (dirac (x *. x), y)", 4);
        double right = Math.exp(logNormal(2, 1, 1));
        double left = Math.exp(logNormal(-2, 1, 1));
        assertThat(square.mean(0)).isCloseTo(2 * (right - left) / (right + left), within(1e-6));
        assertThat(square.logLikelihood()).isCloseTo(Math.log((right + left) / 4), within(1e-5));
    }

    @ParameterizedTest
    @EnumSource(names = {"AUTO", "MOMENTS"})
    void aReadingThatCannotHappenIsRefused(Fallback fallback) {
        for (String sensor : List.of("min x 1.", "floor x")) {
            Filter filter = Model.compile(
                            "let proba m y = x where rec x = sample (gaussian (0., 1.)) and () = observe (dirac ("
                                    + sensor + "), y)")
                    .newFilter(options().fallback(fallback).build());
            assertRefused(() -> filter.step(Map.of("y", 2.5)), ErrorCode.IMPOSSIBLE_OBSERVATION, "line 1");
            assertThat(filter.step(Map.of("y", 1)).step()).isEqualTo(1);
        }
    }

    @Test
    void aFormulaWithNoValueAnywhereNamesItsFault() {
        assertRefused(
                () -> read(Fallback.AUTO, -1000, 1, "observe (gaussian (sqrt x, 1.), y)", 2),
                ErrorCode.BAD_PARAMETER,
                "`sqrt` needs");
    }
}
