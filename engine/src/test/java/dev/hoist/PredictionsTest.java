package dev.hoist;

import static dev.hoist.testing.Runs.options;
import static dev.hoist.testing.Runs.steps;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.List;
import java.util.Map;
import org.apache.commons.math3.distribution.NormalDistribution;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** What a filter expected of each reading, against closed forms. */
class PredictionsTest {
    private static final NormalDistribution NORMAL = new NormalDistribution(null, 0, 1);

    private static final String WALK = """
            let proba walk y = x where
              rec x = sample (gaussian ((1., 9.) -> (pre x, 2.)))
              and () = observe (gaussian (x, 3.), y)
            """;

    private static Filter filter(String source) {
        return Model.compile(source).newFilter(options().predictions(true).build());
    }

    private static Prediction only(Posterior posterior) {
        assertThat(posterior.predicted()).hasSize(1);
        return posterior.predicted().get(0);
    }

    @Test
    void aWalkPredictsAsAKalmanFilterDoesThroughGaps() {
        Filter filter = filter(WALK);
        double mean = 1;
        double variance = 9;
        for (double y : new double[] {4, -2, Double.NaN, 0.5, 70, 3, 3, 3, 3, 3, 3, Double.NaN, 3}) {
            Prediction got = only(filter.step(Double.isNaN(y) ? Map.of() : Map.of("y", y)));
            assertThat(got.name()).isEqualTo("y");
            assertThat(got.mean()).isCloseTo(mean, within(1e-12));
            assertThat(got.variance()).isCloseTo(variance + 3, within(1e-12));
            double z = (y - mean) / Math.sqrt(variance + 3);
            if (Double.isNaN(y)) {
                assertThat(List.of(got.z(), got.below(), got.above())).allMatch(each -> each.isNaN());
            } else {
                assertThat(got.z()).isCloseTo(z, within(1e-12));
                assertThat(got.below() / NORMAL.cumulativeProbability(z)).isCloseTo(1, within(1e-9));
                assertThat(got.above() / NORMAL.cumulativeProbability(-z)).isCloseTo(1, within(1e-9));
                mean += variance / (variance + 3) * (y - mean);
                variance *= 3 / (variance + 3);
            }
            variance += 2;
        }
    }

    @Test
    void eachReadingOfATickIsPredictedFromEarlierTicksAlone() {
        Filter filter = filter("""
                let proba two (u, fix, gps) = x where
                  rec x = sample (gaussian (u, 4.))
                  and () = observe (mv_gaussian ([| x; 2. *. x |], eye 2), fix)
                  and present gps(scale, position) -> do () = observe (gaussian (scale *. x, 1.), position) done
                """);
        List<Prediction> got = filter.step(Map.of("u", 1.0, "fix", Arrays.asList(9.0, null), "gps", List.of(3.0, 7.0)))
                .predicted();
        assertThat(got).extracting(Prediction::name).containsExactly("fix[0]", "fix[1]", "gps[1]");
        assertThat(got).extracting(Prediction::input).containsExactly("fix", "fix", "gps");
        assertThat(got).extracting(Prediction::reading).containsExactly(9.0, Double.NaN, 7.0);
        assertThat(got).extracting(Prediction::mean).containsExactly(1.0, 2.0, 3.0);
        assertThat(got).extracting(Prediction::variance).containsExactly(5.0, 17.0, 37.0);
        assertThat(filter.step(Map.of("u", 1.0)).predicted()).hasSize(2);
    }

    @Test
    void aFormulaIsNamedByItsLineAndAConstraintIsNoReading() {
        Filter filter = filter("""
                let proba growth y = x where
                  rec x = sample (gaussian (1., 4.))
                  and () = observe (gaussian (x, 1.), log y)
                  and () = observe (gaussian (x, 100.), 0.)
                """);
        Prediction got = only(filter.step(Map.of("y", Math.exp(3))));
        assertThat(got.input()).isEmpty();
        assertThat(got.name()).isEqualTo("line 3");
        assertThat(got.z()).isCloseTo(2 / Math.sqrt(5), within(1e-12));
        assertThat(only(filter.step(Map.of())).reading()).isNaN();
    }

    @Test
    void countsAndBoolsLeaveTheirOwnProbabilityOutOfBothTails() {
        Filter filter = filter("""
                let proba events (n, hit) = rate where
                  rec init rate = sample (gamma (1., 1.))
                  and init p = sample (beta (1., 3.))
                  and () = observe (poisson rate, n)
                  and () = observe (bernoulli p, hit)
                """);
        List<Prediction> got = filter.step(Map.of("n", 2, "hit", true)).predicted();
        // The count is geometric: P(n) = 2^-(n + 1).
        double[] expected = {1, 2, 0.75, 0.125, 0.25, 0.1875, 0.75, 0};
        assertThat(got.stream()
                        .flatMapToDouble(
                                p -> Arrays.stream(new double[] {p.mean(), p.variance(), p.below(), p.above()}))
                        .toArray())
                .containsExactly(expected, within(1e-12));
    }

    @ParameterizedTest
    @EnumSource(Method.class)
    void aMixtureIsPredictedByEveryMethodAndNoPosteriorChanges(Method method) {
        Model model = Model.compile("""
                let proba spiky y = x where
                  rec x = sample (gaussian ((0., 1.) -> (pre x, 1.)))
                  and () = present sample (bernoulli 0.1) -> observe (gaussian (10., 4.), y)
                    else observe (gaussian (x, 1.), y)
                """);
        List<Map<String, Object>> ticks = List.of(Map.of("y", 1.0), Map.of("y", 9.0), Map.of("y", 0.0));
        List<Posterior> got =
                steps(model.newFilter(options().method(method).predictions(true).build()), ticks);
        assertThat(got.toString())
                .isEqualTo(steps(model.newFilter(options().method(method).build()), ticks)
                        .toString());
        Prediction first = only(got.get(0));
        assertThat(first.mean()).isCloseTo(1, within(1e-9));
        assertThat(first.variance()).isCloseTo(0.9 * 2 + 0.1 * 104 - 1, within(1e-9));
        assertThat(first.below())
                .isCloseTo(
                        0.9 * NORMAL.cumulativeProbability(Math.sqrt(0.5)) + 0.1 * NORMAL.cumulativeProbability(-4.5),
                        within(1e-9));
        // The first reading was almost surely good, and left x at N(0.5, 0.5).
        assertThat(only(got.get(1)).mean()).isCloseTo(0.9 * 0.5 + 1, within(0.08));
    }

    @ParameterizedTest
    @EnumSource(Fallback.class)
    void aNonlinearReadingHasTheMomentsOfItsLaw(Fallback fallback) {
        Model model = Model.compile("""
                let proba counts n = x where
                  rec x = sample (gaussian (1., 0.25))
                  and () = observe (poisson (exp x), n)
                """);
        Filter filter =
                model.newFilter(options().fallback(fallback).predictions(true).build());
        double mean = Math.exp(1.125);
        for (int step = 0; step < 3; step++) {
            Prediction got = only(filter.step(Map.of("n", 4)));
            assertThat(got.mean() / mean).isCloseTo(1, within(0.05));
            assertThat(got.variance() / (mean + mean * mean * Math.expm1(0.25))).isCloseTo(1, within(0.15));
        }
    }

    @Test
    void aSnapshotKeepsTheSetting() {
        Filter filter = filter(WALK);
        filter.step(Map.of("y", 5.0));
        Filter restored = filter.model().restore(filter.snapshot(), new MemoryBudget(Long.MAX_VALUE));
        assertThat(restored.options().covariance()).isFalse();
        assertThat(only(restored.step(Map.of("y", 0.0))).mean()).isCloseTo(4, within(1e-12));
    }
}
