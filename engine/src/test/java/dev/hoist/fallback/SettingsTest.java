package dev.hoist.fallback;

import static dev.hoist.testing.Runs.assertMoments;
import static dev.hoist.testing.Runs.assertRefused;
import static dev.hoist.testing.Runs.bits;
import static dev.hoist.testing.Runs.last;
import static dev.hoist.testing.Runs.options;
import static dev.hoist.testing.Runs.run;
import static dev.hoist.testing.Runs.series;
import static dev.hoist.testing.Runs.silence;
import static dev.hoist.testing.Runs.steps;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.hoist.ErrorCode;
import dev.hoist.Fallback;
import dev.hoist.Filter;
import dev.hoist.FilterOptions;
import dev.hoist.Forecast;
import dev.hoist.MemoryBudget;
import dev.hoist.MemoryBudgetException;
import dev.hoist.Method;
import dev.hoist.Model;
import dev.hoist.Posterior;
import dev.hoist.Summary;
import dev.hoist.testing.Data;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What each fallback promises, whatever the numbers. */
class SettingsTest {
    private static final String COUNTS = """
            let proba m y = x where
              rec x = sample (gaussian ((0., 1.) -> (pre x, 0.1)))
              and () = observe (poisson (exp x), y)
            """;

    @Test
    void theDefaultFollowsTheMethodAndOnlySsiHasAChoice() {
        assertThat(FilterOptions.defaults().fallback()).isEqualTo(Fallback.AUTO);
        assertThat(FilterOptions.defaults().toBuilder()
                        .method(Method.PF)
                        .build()
                        .fallback())
                .isEqualTo(Fallback.DRAW);
        assertRefused(
                () -> options().method(Method.DS).fallback(Fallback.MOMENTS).build(),
                ErrorCode.BAD_OPTION,
                "moments needs the method ssi");
    }

    @ParameterizedTest
    @ValueSource(strings = {"nile", "delayed-gps", "regime-switching", "recipes/unknown-noise"})
    void anExactModelHasTheSameBitsUnderEach(String name) {
        Model model = Data.model(name);
        assertThat(Stream.of(Fallback.values())
                        .map(fallback -> bits(steps(
                                model.newFilter(options().fallback(fallback).build()), Data.ticks(name))))
                        .distinct())
                .hasSize(1);
    }

    @ParameterizedTest
    @EnumSource(Fallback.class)
    void requiringExactnessRefusesTheSameModels(Fallback fallback) {
        assertRefused(
                () -> Model.compile(COUNTS)
                        .newFilter(
                                options().fallback(fallback).requireExact(true).build()),
                ErrorCode.WOULD_SAMPLE,
                "the model draws `x`");
    }

    @ParameterizedTest
    @ValueSource(strings = {"outlier", "slam", "range-bearing", "stochastic-volatility"})
    void momentsDoesNotDependOnTheSeedAndSurvivesASnapshot(String name) {
        Model model = Data.model(name);
        List<Map<String, Object>> ticks = Data.ticks(name).subList(0, 30);
        List<Posterior> whole = run(model, options().fallback(Fallback.MOMENTS).seed(1), ticks);
        Filter other =
                model.newFilter(options().fallback(Fallback.MOMENTS).seed(2).build());
        steps(other, ticks.subList(0, 15));
        Filter restored = model.restore(other.snapshot(), new MemoryBudget(Long.MAX_VALUE));
        assertThat(restored.options().fallback()).isEqualTo(Fallback.MOMENTS);
        assertThat(bits(steps(restored, ticks.subList(15, 30)))).isEqualTo(bits(whole.subList(15, 30)));
    }

    @Test
    void momentsRefusesADrawAndChangesNothing() {
        Filter filter = Data.model("gaussian-gaussian")
                .newFilter(options().fallback(Fallback.MOMENTS).build());
        assertRefused(() -> filter.step(Map.of("y", 1)), ErrorCode.WOULD_SAMPLE, "`sigma`", "try the fallback `auto`");
        assertThat(filter.steps()).isZero();

        Filter counting = Model.compile(
                        "let proba m () = n where rec n = (0 fby (2 * n)) + (if value (sample (bernoulli 0.5)) then 1 else 0)")
                .newFilter(options().fallback(Fallback.MOMENTS).particles(8).build());
        assertThat(last(steps(counting, silence(3))).mean(0)).isCloseTo(3.5, within(1e-12));
        assertRefused(() -> counting.step(Map.of()), ErrorCode.WOULD_SAMPLE, "cannot merge");
        assertThat(counting.steps()).isEqualTo(3);
    }

    @ParameterizedTest
    @EnumSource(names = {"AUTO", "MOMENTS"})
    void aForecastGoesOnFromTheApproximation(Fallback fallback) {
        Model model = Model.compile(COUNTS);
        Filter filter =
                model.newFilter(options().fallback(fallback).particles(20_000).build());
        Posterior now = last(steps(filter, series("y", 40, 45)));
        Forecast ahead =
                filter.forecast(Collections.nCopies(2, model.newTick())).get(1);
        Summary.OfFloat x = (Summary.OfFloat) ahead.outputs().get("x");
        assertMoments(x.mean(), x.variance(), now.mean(0), now.variance(0) + 0.2, 1e-6);
        assertThat(((Summary.OfInt) ahead.observations().get("y")).mean())
                .isCloseTo(Math.exp(x.mean() + x.variance() / 2), within(0.6));
        assertThat(ahead.exact()).isFalse();
        assertThat(filter.sampled())
                .singleElement()
                .satisfies(draw -> assertThat(draw.reason()).contains("`exp`", "approximated"));
    }

    @Test
    void aNonlinearOutputHasManyDrawsEvenIfOneLightBranchWins() {
        Posterior got = last(run("""
                let proba m y = square where
                  rec k = value (sample (uniform_int (1, 200)))
                  and x = sample (gaussian (0., 1.))
                  and () = observe (dirac k, y)
                  and square = x *. x
                """, series("y", 7)));
        assertMoments(got.mean(0), got.variance(0), 1, 2, 0.25);
        assertThat(got.logLikelihood()).isCloseTo(-Math.log(200), within(1e-12));
    }

    @Test
    void choicesBeyondTheTicketsAreDrawnWithoutBias() {
        Model coins = Model.compile("""
                let proba m () = heads where
                  rec coins = List.init 12 (fun _ -> value (sample (bernoulli 0.1)))
                  and heads = List.fold_left (fun n c -> if c then n + 1 else n) 0 coins
                """);
        double total = 0;
        for (int seed = 0; seed < 2000; seed++) {
            Posterior got =
                    coins.newFilter(options().particles(5).seed(seed).build()).step(Map.of());
            total += got.mean(0) * Math.exp(got.logLikelihood());
        }
        assertThat(total / 2000).isCloseTo(1.2, within(0.04));
    }

    @Test
    void particlesThatBranchAlikeDoNotAllLoseTheSameBranch() {
        Filter filter = Model.compile("""
                let proba m () = (heads, noise) where
                  rec noise = value (sample (gaussian (0., 1.)))
                  and heads = (0 fby heads) + (if value (sample (bernoulli 0.5)) then 1 else 0)
                """).newFilter();
        Posterior got = last(steps(filter, silence(20)));
        assertMoments(got.mean(0) - 10, got.variance(0), 0, 5, 0.15);
    }

    @Test
    void aStepThatRunsOutOfMemoryChangesNothing() {
        Model model = Data.model("range-bearing");
        List<Map<String, Object>> ticks = Data.ticks("range-bearing").subList(0, 8);
        List<Posterior> expected = steps(model.newFilter(), ticks);
        int refusals = 0;
        for (long room = 2000; room < 60_000; room += 1500) {
            MemoryBudget budget = new MemoryBudget(1 << 20);
            // Other filters hold all but this much of the budget until the first refusal.
            List<Filter> others = new ArrayList<>();
            while ((1 << 20) - budget.usedBytes() > room) {
                others.add(model.newFilter(FilterOptions.defaults(), budget));
            }
            others.remove(0).close();
            Filter filter = model.newFilter(FilterOptions.defaults(), budget);
            List<Posterior> got = new ArrayList<>();
            while (got.size() < ticks.size()) {
                try {
                    got.add(filter.step(ticks.get(got.size())));
                } catch (MemoryBudgetException full) {
                    assertThat(others).isNotEmpty();
                    others.forEach(Filter::close);
                    others.clear();
                    refusals++;
                }
            }
            assertThat(bits(got)).isEqualTo(bits(expected));
        }
        assertThat(refusals).isGreaterThan(10);
    }
}
