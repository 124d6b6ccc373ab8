package dev.hoist.smoothing;

import static dev.hoist.testing.Runs.assertRefused;
import static dev.hoist.testing.Runs.bits;
import static dev.hoist.testing.Runs.options;
import static dev.hoist.testing.Runs.series;
import static dev.hoist.testing.Runs.smooth;
import static dev.hoist.testing.Runs.steps;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;
import static org.assertj.core.api.Assertions.within;

import dev.hoist.ErrorCode;
import dev.hoist.Limit;
import dev.hoist.Limits;
import dev.hoist.MemoryBudget;
import dev.hoist.Model;
import dev.hoist.Posterior;
import dev.hoist.Smoother;
import dev.hoist.Tick;
import dev.hoist.testing.Data;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

/** What a smoother promises beside its numbers. */
class SmootherTest {
    private static final Model LEVEL = Data.model("kalman-1d");

    @Test
    void eachStepKeepsWhatTheFilterSaidOfItsReadings() {
        List<Map<String, Object>> ticks = series("y", 1.0, null, 2.0, 90.0, 91.0, 91.0, 91.0, 91.0, 91.0, 91.0);
        List<Posterior> filtered =
                steps(LEVEL.newFilter(options().predictions(true).build()), ticks);
        List<Posterior> got = smooth(LEVEL, options().predictions(true), ticks);
        assertThat(filtered.get(3).warnings()).isNotEmpty();
        for (int t = 0; t < ticks.size(); t++) {
            assertThat(got.get(t).step()).isEqualTo(t + 1);
            assertThat(got.get(t).logLikelihood()).isEqualTo(filtered.get(t).logLikelihood());
            assertThat(got.get(t).predicted()).isEqualTo(filtered.get(t).predicted());
            assertThat(got.get(t).warnings()).isEqualTo(filtered.get(t).warnings());
        }
        assertThat(got.get(9).mean(0)).isCloseTo(filtered.get(9).mean(0), within(1e-12));
    }

    @Test
    void aRefusedTickOrACancelledPassChangesNothingAndMoreTicksMayFollow() {
        Model model = Data.model("event-rate");
        List<Map<String, Object>> ticks =
                List.of(Map.of("exposure", 1.0, "count", 3), Map.of("exposure", 2.0, "count", 1));
        Smoother smoother = model.newSmoother(options().build());
        assertThat(smoother.smooth()).isEmpty();
        smoother.step(ticks.get(0));
        List<Posterior> first = smoother.smooth();
        assertRefused(() -> smoother.step(Map.of("count", 3)), ErrorCode.MISSING_INPUT);
        smoother.step(ticks.get(1));
        smoother.cancelWhen(() -> true);
        assertRefused(smoother::smooth, ErrorCode.CANCELLED);
        smoother.cancelWhen(null);
        assertThat(bits(smoother.smooth())).isEqualTo(bits(smooth(model, options(), ticks)));
        assertThat(first).singleElement().matches(only -> Math.abs(only.mean(0) - 5 / 1.5) < 1e-12);
        smoother.close();
        assertThatIllegalStateException().isThrownBy(smoother::smooth);
    }

    @Test
    void aMillionStepsOfALevelTakeFortyMegabytesAndGiveThemBack() {
        MemoryBudget memory = new MemoryBudget(40_000_000);
        try (Smoother smoother = LEVEL.newSmoother(options().build(), memory)) {
            Tick tick = LEVEL.newTick();
            for (int t = 0; t < 1_000_000; t++) {
                smoother.step(tick.set(0, t));
            }
            List<Double> progress = new ArrayList<>();
            List<Posterior> got = smoother.smooth(progress::add);
            assertThat(progress).hasSizeGreaterThan(10).isSorted().endsWith(1.0);
            // Far from the ends a ramp is followed without lag, and the variance is 1 / √5.
            for (int t = 100; t < 999_900; t += 997) {
                assertThat(got.get(t).mean(0)).isCloseTo(t, within(1e-7));
                assertThat(got.get(t).variance(0)).isCloseTo(1 / Math.sqrt(5), within(1e-12));
            }
        }
        assertThat(memory.usedBytes()).isZero();
    }

    @Test
    void theLimitsSayWhatWasTooLong() {
        Model bounded =
                Model.compile(Data.source("kalman-1d"), null, Limits.defaults().with(Limit.SERIES_STEPS, 1));
        Smoother one = bounded.newSmoother(options().build());
        one.step(Map.of());
        assertRefused(() -> one.step(Map.of()), ErrorCode.LIMIT_EXCEEDED, "series_steps");
        assertThat(one.smooth()).hasSize(1);

        MemoryBudget memory = new MemoryBudget(100_000);
        try (Smoother smoother = LEVEL.newSmoother(options().build(), memory)) {
            assertRefused(
                    () -> {
                        for (int t = 0; t < 100_000; t++) {
                            smoother.step(Map.of("y", 1.0));
                        }
                    },
                    ErrorCode.LIMIT_EXCEEDED,
                    "the series needs");
            assertRefused(smoother::smooth, ErrorCode.LIMIT_EXCEEDED, "memory_bytes");
        }
        assertThat(memory.usedBytes()).isZero();
    }

    @Test
    void anInexactModelIsRefusedWhereExactnessIsRequired() {
        assertRefused(
                () -> Data.model("outlier")
                        .newSmoother(options().requireExact(true).build()),
                ErrorCode.WOULD_SAMPLE);
    }

    @Test
    void ticksWithListsAreRememberedWhole() {
        Model model = Model.compile("""
                let proba pooled ys = x where
                  rec init x = sample (gaussian (0., 1.))
                  and () = List.iter (fun y -> observe (gaussian (x, 1.), y)) ys
                """);
        List<Posterior> got =
                smooth(model, options(), series("ys", List.of(1.0), List.of(), List.of(2.0, 3.0, 4.0), List.of(2.0)));
        assertThat(got).hasSize(4).allMatch(each -> Math.abs(each.mean(0) - 2) < 1e-12);
    }
}
