package dev.hoist;

import static dev.hoist.testing.Runs.assertExact;
import static dev.hoist.testing.Runs.assertRefused;
import static dev.hoist.testing.Runs.bits;
import static dev.hoist.testing.Runs.floatOf;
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

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Small cases on which filters commonly go wrong. Each answer can be checked by hand. */
class HardInputsTest {
    private static final Model WALK = Model.compile("""
            let m = 0. let v = 1. let q = 1. let r = 1.
            let proba walk y = x where
              rec x = sample (gaussian ((m, v) -> (pre x, q)))
              and () = observe (gaussian (x, r), y)
            """);

    private static List<Posterior> walk(FilterOptions.Builder options, Object... readings) {
        return run(WALK, options, series("y", readings));
    }

    @Test
    void plain() {
        List<Posterior> got = walk(options(), 1, 2, 3);
        assertExact(got.get(0), "x", 0.5, 0.5);
        assertExact(got.get(1), "x", 1.4, 0.6);
        assertExact(got.get(2), "x", 31 / 13.0, 8 / 13.0);
        assertThat(got.stream().mapToDouble(Posterior::logLikelihood).toArray())
                .containsExactly(new double[] {-1.515512123, -1.827083899, -1.889001948}, within(1e-9));
        assertThat(got).allMatch(posterior -> posterior.ess().isEmpty());
    }

    @Test
    void aPerfectSensor() {
        List<Posterior> got = walk(options().param("r", 0), 1, 2);
        assertExact(got.get(0), "x", 1, 0);
        assertExact(got.get(1), "x", 2, 0);

        Filter still = WALK.newFilter(options().param("r", 0).param("q", 0).build());
        still.step(Map.of("y", 1));
        assertRefused(() -> still.step(Map.of("y", 2)), ErrorCode.IMPOSSIBLE_OBSERVATION, "line 4");
        Posterior again = still.step(Map.of("y", 1));
        assertExact(again, "x", 1, 0);
        assertThat(again.step()).isEqualTo(2);
    }

    @ParameterizedTest
    @ValueSource(doubles = {1e20, 1e100, 1e300})
    void aVaguePrior(double variance) {
        List<Posterior> got = walk(options().param("v", variance), 5, 7);
        assertExact(got.get(0), "x", 5, 1);
        assertExact(got.get(1), "x", 19 / 3.0, 2 / 3.0);
    }

    @ParameterizedTest
    @ValueSource(doubles = {0, -0.0, 1e-12, 1e-200})
    void aZeroCoefficient(double a) {
        Posterior got = last(run("""
                let proba m (a, y) = x where
                  rec x = sample (gaussian (0.3, 1.)) and () = observe (gaussian (a *. x +. 1., 1.), y)
                """, List.of(Map.of("a", a, "y", 2))));
        assertExact(got, "x", 0.3, 1);
    }

    @Test
    void farFromZero() {
        Object[] readings = {1e9 + 1, 1e9 + 2, 1e9 + 3};
        assertExact(last(walk(options().param("m", 1e9), readings)), "x", 1e9 + 31 / 13.0, 8 / 13.0);
        Filter sampled = WALK.newFilter(
                options().param("m", 1e9).method(Method.PF).particles(100_000).build());
        assertThat(last(steps(sampled, series("y", readings))).variance("x")).isCloseTo(8 / 13.0, within(0.02));
    }

    @Test
    void weightsThatWouldUnderflow() {
        Posterior exact = last(walk(options(), 1000));
        assertExact(exact, "x", 500, 0.5);
        assertThat(exact.logLikelihood()).isCloseTo(-250001.2655, within(1e-4));

        Posterior sampled = last(walk(options().method(Method.PF), 1000));
        assertThat(sampled.mean("x")).isBetween(2.0, 6.0);
        assertThat(sampled.variance("x")).isBetween(0.0, 0.1);
        assertThat(sampled.ess().orElseThrow()).isCloseTo(1, within(0.01));
    }

    @Test
    void aFiniteParentFarFromItsOnlyPossibleValue() {
        Posterior got = last(run("""
                let proba m (p, y) = z where
                  rec z = sample (bernoulli p) and () = observe (gaussian ((if z then 1000. else 0.), 1.), y)
                """, List.of(Map.of("p", 0, "y", 1000))));
        assertExact(got, "z", 0, 0);
        assertThat(got.logLikelihood()).isCloseTo(logNormal(1000, 0, 1), within(1e-9));
    }

    @ParameterizedTest
    @EnumSource(Method.class)
    void anImpossibleReadingChangesNothing(Method method) {
        Model model = Model.compile("""
                let proba m seen = x where
                  rec x = sample (gaussian ((0., 1.) -> (pre x, 1.)))
                  and () = observe (bernoulli 0., seen)
                """);
        FilterOptions options = options().method(method).particles(100).build();
        Filter filter = model.newFilter(options);
        List<Posterior> got = new ArrayList<>();
        for (int i = 0; i < 4; i++) {
            assertRefused(() -> filter.step(Map.of("seen", true)), ErrorCode.IMPOSSIBLE_OBSERVATION, "line 3");
            got.add(filter.step(Map.of("seen", false)));
        }
        assertThat(bits(got)).isEqualTo(bits(steps(model.newFilter(options), series("seen", 0, 0, 0, 0))));
    }

    @ParameterizedTest
    @ValueSource(doubles = {0, 0.5, 1})
    void theLikelihoodDoesNotDependOnResampling(double threshold) {
        Filter filter = WALK.newFilter(options()
                .method(Method.PF)
                .particles(200_000)
                .resampleThreshold(threshold)
                .build());
        List<Posterior> got = steps(filter, series("y", 1, 2, null));
        assertThat(got.get(2).logLikelihood()).isEqualTo(0.0);
        assertThat(got.stream().anyMatch(Posterior::resampled)).isEqualTo(threshold > 0);
        filter.reset();
        steps(filter, series("y", 1, 2, 3));
        assertThat(filter.totalLogLikelihood()).isCloseTo(-5.231597971, within(0.02));
    }

    @Test
    void triesThatCameToNothingCountInTheLikelihood() {
        // The tries until a success are geometric, so 1 / tries has the mean -p ln p / (1 - p).
        Model model = Model.compile(
                "let proba m y = z where rec z = value (sample (bernoulli 0.25)) and () = observe (dirac z, y)");
        double sum = 0;
        for (int seed = 0; seed < 4000; seed++) {
            Posterior got = model.newFilter(options()
                            .fallback(Fallback.DRAW)
                            .particles(1)
                            .seed(seed)
                            .build())
                    .step(Map.of("y", true));
            assertThat(got.mean("z")).isEqualTo(1);
            sum += Math.exp(got.logLikelihood());
        }
        assertThat(sum / 4000).isCloseTo(-0.25 * Math.log(0.25) / 0.75, within(0.02));
    }

    @Test
    void outputsThatShareAVariable() {
        Posterior got = last(run("""
                let proba m () = (twice, none, sum) where
                  rec x = sample (gaussian (0., 1.)) and y = sample (gaussian (x, 1.))
                  and twice = x +. x and none = x -. x and sum = x +. y
                """, silence(1)));
        assertExact(got, "twice", 0, 4);
        assertExact(got, "none", 0, 0);
        assertExact(got, "sum", 0, 5);
    }

    @Test
    void aNonLinearOutputLeavesTheStateSymbolic() {
        Filter filter =
                Model.compile("""
                let proba m () = (product, a) where
                  rec init a = sample (gaussian (2., 1.)) and init b = sample (gaussian (3., 1.))
                  and product = a *. b
                """).newFilter(options().particles(100_000).build());
        for (Posterior got : steps(filter, silence(3))) {
            assertThat(got.exact()).isFalse();
            assertThat(got.ess()).isEmpty();
            assertThat(got.mean("product")).isCloseTo(6, within(0.05));
            assertThat(got.variance("product")).isCloseTo(14, within(0.2));
            assertThat(floatOf(got, "a")).isEqualTo(new Summary.OfFloat(2, 1, List.of()));
        }
        assertThat(filter.state())
                .extracting(StateVariable::distribution)
                .containsExactly("gaussian (2, 1)", "gaussian (3, 1)");
    }

    @Test
    void aLongSilence() {
        Filter filter = WALK.newFilter();
        silence(100_000).forEach(filter::step);
        assertExact(filter.step(Map.of("y", 3)), "x", 3 * 100001 / 100002.0, 100001 / 100002.0);
        assertThat(filter.state()).hasSize(1);
    }

    @Test
    void theFirstValueKept() {
        Filter filter = Model.compile("""
                let proba m y = (x, first) where
                  rec x = sample (gaussian ((0., 1.) -> (pre x, 1.)))
                  and init first = x
                  and () = observe (gaussian (x, 1.), y)
                """).newFilter();
        Collections.nCopies(999_999, Map.of("y", 1.0)).forEach(filter::step);
        assertExact(filter.step(Map.of("y", 1)), "first", (Math.sqrt(5) - 1) / 2, (3 - Math.sqrt(5)) / 2);
        assertThat(filter.state()).hasSize(2);
    }

    @Test
    void aRunningSum() {
        Filter filter = Model.compile("""
                let proba m () = s where
                  rec x = sample (gaussian ((0., 1.) -> (pre x, 1.))) and s = x -> pre s +. x
                """).newFilter();
        assertExact(last(steps(filter, silence(3))), "s", 0, 14);
        assertExact(last(steps(filter, silence(9997))), "s", 0, 1e4 * 10001 * 20001 / 6);
        assertThat(filter.state()).hasSize(2);
    }

    @Test
    void aCoefficientThatDecaysInAStateWithoutNoise() {
        Model cooling = Model.compile("""
         let proba cooling y = (start, room) where
           rec init start = sample (gaussian (80., 100.)) and init room = sample (gaussian (20., 25.))
           and t = start -> 0.5 *. pre t +. 0.5 *. room
           and () = observe (gaussian (t, 1.), y)
         """);
        // Each reading is a linear regression on the two unknowns, so the normal equations give the posterior.
        double[] precision = {1 / 100.0, 0, 1 / 25.0};
        double[] shift = {80 / 100.0, 20 / 25.0};
        List<Map<String, Object>> ticks = new ArrayList<>();
        for (int t = 0; t < 200; t++) {
            double a = Math.pow(0.5, t);
            double y = 18 + 70 * a + Math.sin(t);
            ticks.add(Map.of("y", y));
            precision =
                    new double[] {precision[0] + a * a, precision[1] + a * (1 - a), precision[2] + (1 - a) * (1 - a)};
            shift = new double[] {shift[0] + a * y, shift[1] + (1 - a) * y};
        }
        double determinant = precision[0] * precision[2] - precision[1] * precision[1];
        Posterior got = last(run(cooling, options(), ticks));
        assertExact(
                got,
                "start",
                (precision[2] * shift[0] - precision[1] * shift[1]) / determinant,
                precision[2] / determinant);
        assertExact(
                got,
                "room",
                (precision[0] * shift[1] - precision[1] * shift[0]) / determinant,
                precision[0] / determinant);
    }

    @ParameterizedTest
    @ValueSource(doubles = {0, 1e-15, 1e-12})
    void aVeryShortTimeStepFarFromTheOrigin(double dt) {
        // No time passes to speak of, so the velocity must stay as the earlier fixes left it.
        Map<String, Object> fix = Map.of("dt", 1, "east", 5e6, "north", 5e6);
        List<Posterior> got = run(
                dev.hoist.testing.Data.model("gps-track"),
                options().param("noise", 1e-3),
                List.of(fix, fix, fix, Map.of("dt", dt), Map.of("dt", dt)));
        assertThat(got.get(4).mean("vx")).isCloseTo(got.get(2).mean("vx"), within(1e-6));
        assertThat(got.get(4).variance("vx")).isCloseTo(got.get(2).variance("vx"), within(1e-12));
    }

    @Test
    void aSingularCovarianceAndAPartialReading() {
        Posterior got = last(run("""
                let proba m y = x where
                  rec x = sample (mv_gaussian (zeros 3, [| [| 1.; 2.; 0. |]; [| 2.; 4.; 0. |]; [| 0.; 0.; 0. |] |]))
                  and () = observe (mv_gaussian (x, [| [| 1.; 0.5; 0. |]; [| 0.5; 4.; 1. |]; [| 0.; 1.; 1. |] |]), y)
                """, List.of(Map.of("y", Arrays.asList(null, 8, null)))));
        assertThat(got.exact()).isTrue();
        assertThat(got.logLikelihood()).isCloseTo(logNormal(8, 0, 8), within(1e-12));
        assertThat(vectorOf(got, "x")).extracting(Summary.OfFloat::mean).containsExactly(2.0, 4.0, 0.0);
        assertThat(vectorOf(got, "x")).extracting(Summary.OfFloat::variance).containsExactly(0.5, 2.0, 0.0);
    }

    @Test
    void aMomentThatDoesNotExistIsSaidNotTo() {
        Posterior got = last(run("""
                let proba m () = (cauchy, heavy, mu) where
                  rec cauchy = sample (student_t (3., 1., 1.)) and heavy = sample (student_t (3., 1., 2.))
                  and tau = sample (gamma (0.5, 1.)) and mu = sample (gaussian (1., 1. /. tau))
                """, silence(1)));
        assertThat(got.mean("cauchy")).isNaN();
        assertThat(got.mean("heavy")).isEqualTo(3);
        assertThat(got.variance("heavy")).isNaN();
        assertThat(got.mean("mu")).isNaN();
    }

    @Test
    void aMissingInputIsTreatedAlikeOnBothSidesOfAConnective() {
        for (String connective : List.of("||", "&&")) {
            String source =
                    "let proba m (a, b) = p where rec init p = sample (beta (1., 1.)) and () = observe (bernoulli p, a "
                            + connective + " b)";
            boolean settles = connective.equals("||");
            for (String given : List.of("a", "b")) {
                assertThat(last(run(source, series(given, settles))).mean("p"))
                        .isCloseTo(settles ? 2 / 3.0 : 1 / 3.0, within(1e-12));
                assertThat(last(run(source, series(given, !settles))).mean("p")).isEqualTo(0.5);
            }
        }
    }
}
