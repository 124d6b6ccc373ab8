package dev.hoist;

import static dev.hoist.testing.Runs.assertExact;
import static dev.hoist.testing.Runs.assertMoments;
import static dev.hoist.testing.Runs.last;
import static dev.hoist.testing.Runs.logNormal;
import static dev.hoist.testing.Runs.options;
import static dev.hoist.testing.Runs.run;
import static dev.hoist.testing.Runs.series;
import static dev.hoist.testing.Runs.silence;
import static dev.hoist.testing.Runs.steps;
import static dev.hoist.testing.Runs.vectorOf;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** Conjugate models as users write them, against their textbook posteriors; and the draws where no rule applies. */
class ExactFamiliesTest {
    private static List<Posterior> fixed(String prior, String reading, Object... readings) {
        return run(
                "let proba m y = p where rec init p = sample (" + prior + ") and () = observe (" + reading + ", y)",
                series("y", readings));
    }

    private static void assertBeta(Posterior got, double a, double b) {
        assertExact(got, "p", a / (a + b), a * b / ((a + b) * (a + b) * (a + b + 1)));
    }

    @Test
    void betaWithItsThreeChildren() {
        assertBeta(last(fixed("beta (2., 3.)", "bernoulli p", true, null, false, true)), 4, 4);
        assertBeta(last(fixed("beta (2., 3.)", "binomial (10, p)", 7, 0)), 9, 16);
        assertBeta(last(fixed("beta (2., 3.)", "negative_binomial (2, p)", 5, 0)), 6, 8);
        assertThat(last(fixed("beta (1., 1.)", "binomial (10, p)", 7)).logLikelihood())
                .isCloseTo(-Math.log(11), within(1e-12));
    }

    @Test
    void gammaWithItsThreeChildren() {
        assertExact(last(fixed("gamma (0.5, 2.)", "poisson (3. *. p)", 4, 0)), "p", 4.5 / 8, 4.5 / 64);
        assertExact(last(fixed("gamma (0.5, 2.)", "exponential p", 1.5, 0.5)), "p", 2.5 / 4, 2.5 / 16);
        assertExact(last(fixed("gamma (0.5, 2.)", "gaussian (1., 1. /. p)", 3, 0)), "p", 1.5 / 4.5, 1.5 / 4.5 / 4.5);
    }

    @Test
    void dirichletWithCategorical() {
        Posterior got = last(fixed("dirichlet [| 1.; 2.; 3. |]", "categorical p", 0, 2, 0, 1));
        assertThat(got.exact()).isTrue();
        assertThat(got.logLikelihood()).isCloseTo(Math.log(2 / 9.0), within(1e-12));
        assertMoments(
                vectorOf(got, "p").get(2).mean(), vectorOf(got, "p").get(2).variance(), 0.4, 0.24 / 11, 1e-12);
    }

    @Test
    void unknownMeanAndPrecisionTogether() {
        Posterior got = last(run("""
                let proba m y = (mu, tau, variance) where
                  rec init tau = sample (gamma (2., 1.)) and init mu = sample (gaussian (1., 1. /. (2. *. tau)))
                  and () = observe (gaussian (mu, 1. /. tau), y)
                  and variance = 1. /. tau
                """, series("y", 2, 6)));
        double rate = 1 + 0.5 * 8 + 2 * 2 * 9 / (2.0 * 4);
        assertExact(got, "mu", 2.5, rate / 2 / 4);
        assertExact(got, "tau", 3 / rate, 3 / rate / rate);
        assertExact(got, "variance", rate / 2, rate * rate / 4);
    }

    @Test
    void theDifferenceOfTwoRates() {
        Posterior got = last(run("""
                let proba rate y = p where rec init p = sample (beta (1., 1.)) and () = observe (bernoulli p, y)
                let proba m (a, b) = lift where rec lift = rate a -. rate b
                """, List.of(Map.of("a", true, "b", false))));
        assertExact(got, "lift", 1 / 3.0, 1 / 9.0);
    }

    @Test
    void aFixedChoiceBetweenTwoKalmanFiltersIsExact() {
        Posterior got = last(run("""
                let proba m y = (noisy, x) where
                  rec init noisy = sample (bernoulli 0.5)
                  and x = sample (gaussian ((0., 1.) -> (pre x, 1.)))
                  and () = observe (gaussian (x, if noisy then 3. else 1.), y)
                """, series("y", 1, 2)));
        double quiet = Math.exp(logNormal(1, 0, 2) + logNormal(2, 0.5, 2.5));
        double noisy = Math.exp(logNormal(1, 0, 4) + logNormal(2, 0.25, 4.75));
        double p = noisy / (noisy + quiet);
        double mean = 0.25 + 1.75 * 1.75 / 4.75;
        assertExact(got, "noisy", p, p * (1 - p));
        assertExact(
                got,
                "x",
                p * mean + (1 - p) * 1.4,
                p * 3 * 1.75 / 4.75 + (1 - p) * 0.6 + p * (1 - p) * Math.pow(mean - 1.4, 2));
    }

    @Test
    void aHiddenMarkovModelOverAnEnumerationWithPoissonReadings() {
        Posterior got = last(run("""
                type mode = Idle | Busy
                let move = [| [| 0.9; 0.1 |]; [| 0.3; 0.7 |] |]
                let proba m y = (s, mode) where
                  rec s = sample (categorical ([| 0.5; 0.5 |] -> move.(pre s)))
                  and mode = if s = 0 then Idle else Busy
                  and () = observe (poisson [| 1.; 4. |].(s), y)
                """, series("y", null, 2)));
        double busy = 0.4 * 8 * Math.exp(-4);
        double p = busy / (busy + 0.6 * 0.5 * Math.exp(-1));
        assertExact(got, "s", p, p * (1 - p));
        assertThat(((Summary.OfInt) got.outputs().get("s")).probs().get(1L)).isCloseTo(p, within(1e-12));
        assertThat(((Summary.OfEnum) got.outputs().get("mode")).probs().get("Idle"))
                .isCloseTo(1 - p, within(1e-12));
    }

    @Test
    void anIntListsItsProbabilitiesUpToSixtyFourValues() {
        Posterior got = last(run("""
                let proba m () = (dice, few, many) where
                  rec dice = sample (uniform_int (1, 6)) + sample (uniform_int (1, 6))
                  and few = sample (binomial (63, 0.5)) and many = sample (binomial (64, 0.5))
                """, silence(1)));
        assertExact(got, "dice", 7, 35 / 6.0);
        assertThat(((Summary.OfInt) got.outputs().get("dice")).probs())
                .hasSize(11)
                .allSatisfy((sum, p) -> assertThat(p).isCloseTo((6 - Math.abs(sum - 7)) / 36.0, within(1e-12)));
        assertThat(((Summary.OfInt) got.outputs().get("few")).probs()).hasSize(64);
        assertThat(((Summary.OfInt) got.outputs().get("many")).probs()).isEmpty();
    }

    @Test
    void aFaultInACellThatCannotOccurDoesNoHarm() {
        Posterior got = last(run("""
         let proba m () = (item, x) where
           rec a = sample (uniform_int (0, 3)) and b = sample (uniform_int (a, 3))
           and item = [| 0.; 1.; 2.; 3. |].(b)
           and n = sample (uniform_int (1, 3)) and k = sample (uniform_int (0, n - 1))
           and x = sample (gaussian (0., 1. /. float (n - k)))
         """, silence(1)));
        assertThat(got.mean("item")).isCloseTo(2.25, within(1e-12));
        assertExact(got, "x", 0, (1 + 1.5 / 2 + 11 / 6.0 / 3) / 3);
    }

    @Test
    void aWalkThatStopsAtAWallStaysExact() {
        List<Posterior> got = run("""
         let proba m () = height where
           rec init p = 0
           and p = last p + (if sample (bernoulli (if last p < 2 then 0.5 else 0.)) then 1 else 0)
           and height = [| 0.; 0.; 1. |].(p)
         """, silence(100));
        assertThat(got).allMatch(Posterior::exact);
        assertThat(got.get(4).mean("height")).isCloseTo(1 - 6 / 32.0, within(1e-12));
    }

    @Test
    void aBinomialWithBothParametersUnknown() {
        // Under a uniform p each count from 0 to n is equally likely, and p then has the mean (y + 1) / (n + 2).
        Posterior got = last(run("""
         let proba m y = (n, p) where
           rec init n = sample (uniform_int (1, 4)) and init p = sample (beta (1., 1.))
           and () = observe (binomial (n, p), y)
         """, series("y", 3)));
        assertExact(got, "n", 31 / 9.0, 20 / 81.0);
        assertThat(got.mean("p")).isCloseTo(5 / 9.0 * 4 / 5 + 4 / 9.0 * 4 / 6, within(1e-12));
    }

    @Test
    void aPointThatIsHitOutweighsAnyDensity() {
        List<Posterior> got = run(
                "let proba m y = z where rec z = sample (bernoulli 0.25) and () = observe (gaussian (0., if z then 0. else 0.001), y)",
                series("y", 0, 0.01));
        assertExact(got.get(0), "z", 1, 0);
        assertThat(got.get(0).logLikelihood()).isCloseTo(Math.log(0.25), within(1e-10));
        assertExact(got.get(1), "z", 0, 0);
        assertThat(got.get(1).logLikelihood()).isCloseTo(Math.log(0.75) + logNormal(0.01, 0, 0.001), within(1e-10));
    }

    @Test
    void aCovarianceThatIsAMultipleOfAnUnknownVariance() {
        // The reading has 3 times the variance v, so v becomes inverse gamma (3.5, 2 + 9 / 6), whose mean is 1.4.
        Posterior got = last(run("""
         let proba m y = other where
           rec init v = sample (inverse_gamma (3., 2.))
           and init b = sample (mv_gaussian (zeros 2, v $* [| [| 2.; 1. |]; [| 1.; 2. |] |]))
           and () = observe (gaussian (b.(0), v), y) and other = b.(1)
         """, series("y", 3)));
        assertExact(got, "other", 1, (2 - 1 / 3.0) * 1.4);
    }

    @Test
    void aVagueInverseGammaThatIsDrawnDoesNotOverflow() {
        Filter filter = Model.compile("""
         let proba m y = mu where
           rec init t = sample (inverse_gamma (0.001, 0.001)) and init mu = sample (gaussian (0., 100.))
           and () = observe (gaussian (mu, t), y)
         """).newFilter(options().particles(20_000).build());
        assertThat(last(steps(filter, series("y", 4, 5, 6, 4, 5, 6, 4, 5, 6))).mean("mu"))
                .isCloseTo(5, within(0.02));
    }

    @Test
    void aFactorOverAFiniteVariableIsExact() {
        Posterior got = last(run(
                "let proba m () = z where rec z = sample (bernoulli 0.5) and () = factor (if z then log 3. else 0.)",
                silence(1)));
        assertExact(got, "z", 0.75, 0.1875);
        assertThat(got.logLikelihood()).isCloseTo(Math.log(2), within(1e-12));
    }

    @Test
    void aTablePastItsSizeIsDrawnFromAndSaysSo() {
        Filter filter = Model.compile("""
                let proba m y = sixth where
                  rec coins = Array.init 13 (fun _ -> sample (bernoulli 0.5))
                  and () = observe (dirac (Array.fold_left (fun n c -> if c then n + 1 else n) 0 coins), y)
                  and sixth = coins.(5)
                """).newFilter(options().particles(12).build());
        Posterior got = filter.step(Map.of("y", 4));
        assertThat(got.exact()).isFalse();
        assertThat(got.mean("sixth")).isCloseTo(4 / 13.0, within(0.03));
        assertThat(filter.sampled())
                .singleElement()
                .satisfies(draw -> assertThat(draw.reason()).contains("more than 4096 cells"));
    }

    @Test
    void aProductDrawsOneFactorAndKeepsTheOther() {
        // Given the gain g, x has the posterior mean 3g / (g² + 1) and the reading the density N(0, g² + 1).
        Filter filter = Model.compile("""
                let proba m y = x where
                  rec init gain = sample (uniform_float (1., 2.)) and init x = sample (gaussian (0., 1.))
                  and () = observe (gaussian (gain *. x, 1.), y)
                """)
                .newFilter(options().fallback(Fallback.DRAW).particles(50_000).build());
        double[] gains =
                IntStream.range(0, 1000).mapToDouble(i -> 1.0005 + i / 1000.0).toArray();
        DoubleUnaryOperator weight = g -> Math.exp(logNormal(3, 0, g * g + 1));
        double mean = Arrays.stream(gains)
                        .map(g -> weight.applyAsDouble(g) * 3 * g / (g * g + 1))
                        .sum()
                / Arrays.stream(gains).map(weight).sum();
        assertThat(filter.step(Map.of("y", 3)).mean("x")).isCloseTo(mean, within(0.002));
        assertThat(filter.sampled()).extracting(Draw::name).containsExactly("gain");
    }

    @Test
    void anExpressionThatWouldGrowIsDrawn() {
        Filter filter = Model.compile("""
                let proba m () = (product, count) where
                  rec product = sample (uniform_float (0., 2.)) *. (1. fby product)
                  and count = (0 fby count) + (if sample (bernoulli 0.25) then 1 else 0)
                """).newFilter(options().particles(4000).build());
        List<Posterior> got = steps(filter, silence(100));
        assertMoments(got.get(3).mean("product"), got.get(3).variance("product"), 1, Math.pow(4 / 3.0, 4) - 1, 0.1);
        assertMoments(got.get(99).mean("count"), got.get(99).variance("count"), 25, 18.75, 0.1);
        assertThat(filter.state()).hasSizeLessThan(4);
        assertThat(filter.sampled()).anyMatch(draw -> draw.reason().contains("`product` remembers would grow"));
    }
}
