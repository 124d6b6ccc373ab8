package dev.hoist.fallback;

import static dev.hoist.testing.Runs.assertMoments;
import static dev.hoist.testing.Runs.last;
import static dev.hoist.testing.Runs.options;
import static dev.hoist.testing.Runs.run;
import static dev.hoist.testing.Runs.series;
import static dev.hoist.testing.Runs.steps;
import static org.assertj.core.api.Assertions.assertThat;

import dev.hoist.Fallback;
import dev.hoist.Filter;
import dev.hoist.FilterOptions;
import dev.hoist.Method;
import dev.hoist.Model;
import dev.hoist.Posterior;
import dev.hoist.Simulation;
import dev.hoist.testing.Data;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Each warning comes when it should, ends when it should, and gives advice that works. */
class WarningsTest {
    private static final Model WALK = Data.model("recipes/gaps");

    private static List<List<String>> codes(List<Posterior> posteriors) {
        return posteriors.stream()
                .map(posterior -> posterior.warnings().stream()
                        .map(Posterior.Warning::code)
                        .toList())
                .toList();
    }

    private static long count(List<Posterior> posteriors, String code) {
        return codes(posteriors).stream().filter(some -> some.contains(code)).count();
    }

    @Test
    void anExactModelWarnsOfOneEnormousSurpriseAndThenStops() {
        Model level = Model.compile(
                "let proba m y = x where rec x = sample (gaussian ((0., 1.) -> (pre x, 1e-4))) and () = observe (gaussian (x, 1.), y)");
        Object[] readings = IntStream.range(0, 60)
                .mapToObj(i -> i == 51 ? null : Integer.valueOf(i == 50 ? 9 : i % 2 * 2 - 1))
                .toArray();
        List<Posterior> got = run(level, options(), series("y", readings));
        assertThat(got).allMatch(Posterior::exact);
        assertThat(count(got, "misfit")).isEqualTo(1);
        assertThat(got.get(50).warnings().get(0).message())
                .contains("units", "`student_t`")
                .doesNotContain("lost");
    }

    @Test
    void aRunOfSmallSurprisesIsAMisfitUntilTheNoiseIsRaised() {
        Random random = new Random(1);
        List<Map<String, Object>> ticks = series(
                "y",
                random.doubles(500)
                        .mapToObj(unused -> 4 * random.nextGaussian())
                        .toArray());
        Model model = Data.model("kalman-1d");
        assertThat(count(run(model, options(), ticks), "misfit")).isGreaterThan(50);
        assertThat(count(run(model, options().param("noise", 16), ticks), "misfit"))
                .isZero();
    }

    @ParameterizedTest
    @CsvSource(delimiter = '#', textBlock = """
            init p = sample (gamma (2., 1.))                      # poisson p                                # 3   # 60
            init p = sample (gamma (2., 1.))                      # exponential p                            # 1   # 90
            init p = sample (beta (1., 1.))                       # binomial (100, p)                        # 20  # 70
            init p = sample (inverse_gamma (2., 1.))              # gaussian (0., p)                         # 1   # 20
            p = if sample (bernoulli 0.3) then 10. else 0.        # gaussian (p, 1.)                         # 0.5 # 18
            p = sample (gaussian ((0., 1.) -> (pre p, 0.01)))     # poisson (exp p)                          # 3   # 60
            p = sample (gaussian ((0., 1.) -> (pre p, 0.01)))     # gaussian (p *. p, 0.01)                  # 1   # -1
            p = sample (gaussian ((0., 1.) -> (pre p, 0.01)))     # dirac (floor p)                          # 0   # 3
            """)
    void everyKindOfReadingIsJudged(String state, String law, double usual, double wild) {
        Object[] readings =
                IntStream.range(0, 101).mapToObj(i -> i < 100 ? usual : wild).toArray();
        List<Posterior> got = run(
                "let proba m y = p where rec " + state + " and () = observe (" + law + ", y)", series("y", readings));
        assertThat(count(got, "misfit")).isEqualTo(1);
        assertThat(codes(got).get(100)).containsExactly("misfit");
    }

    @Test
    void aLowEssIsToldAtOnceAndOutlastsAGap() {
        List<Map<String, Object>> ticks = series("y", 0, 500, null);
        List<Posterior> lost = run(WALK, options().method(Method.PF), ticks);
        assertThat(codes(lost).get(0)).isEmpty();
        assertThat(codes(lost).get(1)).contains("low_ess");
        assertThat(codes(lost).get(2)).contains("low_ess");
        assertThat(lost.get(1).warnings().get(0).message()).contains("the method `ssi`");
        assertThat(count(run(WALK, options(), ticks), "low_ess")).isZero();
    }

    @Test
    void aHealthyFilterThatDrawsIsNotSaidToHaveCollapsed() {
        Model model = Model.compile(
                "let proba m y = x where rec x = sample (gaussian ((3., 1.) -> (pre x, 0.02))) and () = observe (negative_binomial (5., 5. /. (5. +. exp x)), y)");
        Simulation world = model.simulate(FilterOptions.defaults());
        Filter filter = model.newFilter(options().fallback(Fallback.DRAW).build());
        assertThat(Stream.generate(() -> filter.step(world.next(model.newTick()).observations()))
                        .limit(1000))
                .allMatch(posterior -> posterior.warnings().isEmpty());
    }

    @Test
    void theAdviceToUseAutoMendsACollapsedConstant() {
        Model model = Model.compile("""
                let proba m y = noise where
                  rec init noise = sample (lognormal (0., 5.))
                  and () = observe (gaussian (0., noise), y)
                """);
        List<Map<String, Object>> ticks = Collections.nCopies(20_000, Map.of("y", 3));
        Posterior drawn =
                last(steps(model.newFilter(options().fallback(Fallback.DRAW).build()), ticks));
        assertThat(drawn.warnings()).singleElement().satisfies(warning -> {
            assertThat(warning.code()).isEqualTo("collapsed");
            assertThat(warning.message()).contains("`noise` (line 2)", "the fallback `auto`");
        });
        List<Posterior> auto = steps(model.newFilter(), ticks);
        assertThat(codes(auto)).allMatch(List::isEmpty);
        assertMoments(last(auto).mean(0) - 9, last(auto).variance(0), 0, 2 * 81 / 20_000.0, 0.3);
    }
}
