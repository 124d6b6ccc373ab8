package dev.hoist;

import static dev.hoist.testing.Runs.assertMoments;
import static dev.hoist.testing.Runs.assertRefused;
import static dev.hoist.testing.Runs.bits;
import static dev.hoist.testing.Runs.floatOf;
import static dev.hoist.testing.Runs.last;
import static dev.hoist.testing.Runs.options;
import static dev.hoist.testing.Runs.run;
import static dev.hoist.testing.Runs.series;
import static dev.hoist.testing.Runs.silence;
import static dev.hoist.testing.Runs.steps;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.hoist.testing.Data;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.apache.commons.math3.distribution.NormalDistribution;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What users ask a filter for beyond its moments: quantiles, covariance, forecasts, its state and its warnings. */
class AnswersTest {
    private static final double Z95 = 1.6448536269514722;

    private static void assertSummary(Summary got, double mean, double variance, double tolerance) {
        assertMoments(((Summary.OfFloat) got).mean(), ((Summary.OfFloat) got).variance(), mean, variance, tolerance);
    }

    @Test
    void quantilesOfExactOutputs() {
        Posterior got = last(run(Model.compile("""
                let proba m () = (sum, p, flipped, fixed, coin) where
                  rec x = sample (gaussian (1., 1.)) and sum = x +. sample (gaussian (x, 5.))
                  and p = sample (beta (2., 1.)) and flipped = 1. -. sample (exponential 1.)
                  and fixed = 4. and coin = if sample (bernoulli 0.5) then 1. else -1.
                """), options().quantiles(List.of(0.05, 0.95)), silence(1)));
        assertThat(got.exact()).isTrue();
        Map.of(
                        "sum",
                        new double[] {2 - 3 * Z95, 2 + 3 * Z95},
                        "p",
                        new double[] {Math.sqrt(0.05), Math.sqrt(0.95)},
                        "flipped",
                        new double[] {1 + Math.log(0.05), 1 + Math.log(0.95)},
                        "fixed",
                        new double[] {4, 4},
                        "coin",
                        new double[] {-1, 1})
                .forEach((output, expected) -> assertThat(floatOf(got, output).quantiles().stream()
                                .mapToDouble(q -> q)
                                .toArray())
                        .as(output)
                        .containsExactly(expected, within(1e-10)));
    }

    @ParameterizedTest
    @CsvSource({"z, 1e-9", "value z, 0.01"})
    void quantilesAreThoseOfTheMixture(String choice, double tolerance) {
        List<Double> levels = List.of(0.05, 0.5, 0.75, 0.95);
        Model model =
                Model.compile("let proba m () = x where rec z = sample (bernoulli 0.3) and x = sample (gaussian ((if "
                        + choice + " then 10. else -10.), 1.))");
        Posterior got = model.newFilter(
                        options().quantiles(levels).particles(40_000).build())
                .step(Map.of());
        NormalDistribution normal = new NormalDistribution();
        for (int i = 0; i < levels.size(); i++) {
            double q = floatOf(got, "x").quantiles().get(i);
            assertThat(0.7 * normal.cumulativeProbability(q + 10) + 0.3 * normal.cumulativeProbability(q - 10))
                    .isCloseTo(levels.get(i), within(tolerance));
        }
    }

    @ParameterizedTest
    @EnumSource(Method.class)
    void covarianceNamesEveryFloat(Method method) {
        Posterior.Covariance got = Model.compile("""
                let proba m () = (a, n, v) where
                  rec a = sample (gaussian (5., 1.)) and n = 3
                  and v = [| sample (gaussian (2. *. a, 1.)); -. a |]
                """)
                .newFilter(options()
                        .method(method)
                        .covariance(true)
                        .particles(100_000)
                        .build())
                .step(Map.of())
                .covariance()
                .orElseThrow();
        assertThat(got.names()).containsExactly("a", "v[0]", "v[1]");
        assertThat(got.matrix().stream()
                        .flatMap(List::stream)
                        .mapToDouble(x -> x)
                        .toArray())
                .containsExactly(
                        new double[] {1, 2, -1, 2, 5, -2, -1, -2, 1}, within(method == Method.SSI ? 1e-12 : 0.08));
    }

    @ParameterizedTest
    @CsvSource({"SSI, 1e-12", "PF, 0.02"})
    void aForecastPredictsOutputsAndReadingsAndChangesNothing(Method method, double tolerance) {
        Model walk = Data.model("recipes/gaps");
        FilterOptions options = options().method(method).particles(200_000).build();
        Filter filter = walk.newFilter(options);
        steps(filter, series("y", 1, 2, 3));
        List<Forecast> ahead = filter.forecast(Collections.nCopies(3, walk.newTick()));
        for (int i = 0; i < 3; i++) {
            assertThat(ahead.get(i).step()).isEqualTo(4 + i);
            assertThat(ahead.get(i).exact()).isEqualTo(method == Method.SSI);
            assertSummary(ahead.get(i).outputs().get("level"), 31 / 13.0, (21 + 13 * i) / 13.0, tolerance);
            assertSummary(ahead.get(i).observations().get("y"), 31 / 13.0, (34 + 13 * i) / 13.0, tolerance);
        }
        assertThat(bits(steps(filter, series("y", 4, 5))))
                .isEqualTo(bits(steps(walk.newFilter(options), series("y", 1, 2, 3, 4, 5))
                        .subList(3, 5)));
    }

    @Test
    void aForecastTakesFutureInputsAndFeedsPredictedReadingsBack() {
        Model model = Model.compile(
                "let proba m (push, y) = mean where rec mean = push +. 0.5 *. (0. fby y) and () = observe (gaussian (mean, 1.), y)");
        Filter filter = model.newFilter();
        filter.step(Map.of("push", 0, "y", 8));
        assertRefused(() -> filter.forecast(List.of(model.newTick())), ErrorCode.MISSING_INPUT, "`push`");
        List<Forecast> ahead = filter.forecast(
                List.of(model.newTick().set("push", 1), model.newTick().set("push", 2)));
        assertThat(ahead.get(1).observations()).containsOnlyKeys("y");
        assertSummary(ahead.get(0).observations().get("y"), 5, 1, 1e-12);
        assertSummary(ahead.get(1).observations().get("y"), 4.5, 1.25, 1e-12);
    }

    @ParameterizedTest
    @ValueSource(strings = {"log y", "y +. 1.", "2. *. y"})
    void aFunctionOfAReadingIsNotTakenForTheReading(String observed) {
        Model model = Model.compile(
                "let proba m y = x where rec x = sample (gaussian (0., 1.)) and () = observe (gaussian (x, 1.), "
                        + observed + ")");
        assertThat(model.newFilter().forecast(List.of(model.newTick())).get(0).observations())
                .isEmpty();
        assertRefused(
                () -> model.simulate(FilterOptions.defaults()).next(model.newTick()),
                ErrorCode.BAD_PARAMETER,
                "cannot be simulated");
    }

    @ParameterizedTest
    @CsvSource({"SSI, 1e-12", "PF, 0.03"})
    void aForecastPredictsTheRestOfAVector(Method method, double tolerance) {
        Model model = Model.compile(
                "let proba m y = x where rec x = sample (gaussian (0., 1.)) and () = observe (mv_gaussian ([| x; x |], eye 2), y)");
        Forecast ahead = model.newFilter(
                        options().method(method).particles(50_000).build())
                .forecast(List.of(model.newTick().set("y", Arrays.asList(2, null))))
                .get(0);
        assertSummary(
                ((Summary.OfVector) ahead.observations().get("y")).components().get(1), 1, 1.5, tolerance);
    }

    @Test
    void aWideIntThatHasCollapsedIsWarnedOf() {
        Model model = Model.compile(
                "let proba m y = n where rec init n = sample (uniform_int (0, 10000)) and () = observe (gaussian (float n, 4.), y)");
        assertThat(last(steps(model.newFilter(), Collections.nCopies(20, Map.of("y", 5000))))
                        .warnings())
                .extracting(Posterior.Warning::code)
                .contains("collapsed");
    }

    @Test
    void aForecastOfACountAndOfAMixtureIsExact() {
        Model rate = Data.model("event-rate");
        Summary.OfInt count =
                (Summary.OfInt) rate.newFilter(options().requireExact(true).build())
                        .forecast(List.of(rate.newTick().set("exposure", 2)))
                        .get(0)
                        .observations()
                        .get("count");
        assertMoments(count.mean(), count.variance(), 8, 8 + 32, 1e-12);

        Model regimes = Data.model("regime-switching");
        Summary y = regimes.newFilter(options().requireExact(true).build())
                .forecast(List.of(regimes.newTick()))
                .get(0)
                .observations()
                .get("y");
        assertSummary(y, 0.8, (2 * 0.95 + 5 * 0.6) / 7 + 1.4 * 1.4 * 10 / 49, 1e-12);
    }

    @Test
    void theStateShowsLawsAndParents() {
        Filter filter = Model.compile("""
                let proba m () = b where
                  rec init a = sample (gaussian (1., 2.))
                  and init b = sample (gaussian (3. *. a +. 0.5, 4.))
                  and () = observe (gaussian (a, 1.), if true then 1. else 0.)
                """).newFilter();
        assertThat(filter.state()).isEmpty();
        filter.step(Map.of());
        assertThat(filter.state())
                .containsExactlyInAnyOrder(
                        new StateVariable("a", 2, "gaussian (1, " + 2 / 3.0 + ")", List.of()),
                        new StateVariable("b", 3, "gaussian (3 * a + 0.5, 4)", List.of("a")));
    }

    @Test
    void aFixedParameterThatHasCollapsedIsWarnedOf() {
        Model coin = Data.model("beta-bernoulli");
        List<Map<String, Object>> ticks = IntStream.range(0, 20_000)
                .mapToObj(i -> Map.<String, Object>of("y", i % 3 == 0))
                .toList();
        List<Posterior> got =
                steps(coin.newFilter(options().method(Method.PF).particles(100).build()), ticks);
        assertThat(got.get(0).warnings()).isEmpty();
        assertThat(last(got).warnings()).singleElement().satisfies(warning -> {
            assertThat(warning.code()).isEqualTo("collapsed");
            assertThat(warning.message()).contains("`p` (line 6)", "the method `ssi`");
        });
    }

    @Test
    void aHealthyFilterWarnsOfNothing() {
        for (String name : List.of("outlier", "stochastic-volatility", "slam")) {
            assertThat(steps(Data.model(name).newFilter(), Data.ticks(name)))
                    .allMatch(posterior -> posterior.warnings().isEmpty());
        }
    }

    @Test
    void aStepIsCheapOnlyOnceCompiledAndWithFewParticles() {
        Model model = Data.model("outlier");
        Tick tick = model.newTick().set("y", 1);
        Filter few =
                model.newFilter(options().fallback(Fallback.DRAW).particles(50).build());
        assertThat(few.stepIfCheap(tick)).isNull();
        assertThat(few.steps()).isZero();
        steps(few, Data.ticks("outlier"));
        assertThat(few.stepIfCheap(tick)).isNotNull();
        assertThat(model.newFilter(options()
                                .fallback(Fallback.DRAW)
                                .particles(100_000)
                                .build())
                        .stepIfCheap(tick))
                .isNull();
    }
}
