package dev.hoist.fitting;

import static dev.hoist.fitting.Fits.estimate;
import static dev.hoist.fitting.Fits.fit;
import static dev.hoist.fitting.Fits.notes;
import static dev.hoist.fitting.Fits.params;
import static dev.hoist.fitting.Fits.ticks;
import static dev.hoist.testing.Runs.assertRefused;
import static dev.hoist.testing.Runs.series;
import static dev.hoist.testing.Runs.silence;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.hoist.ErrorCode;
import dev.hoist.Fallback;
import dev.hoist.Filter;
import dev.hoist.FilterOptions;
import dev.hoist.Fit;
import dev.hoist.Fitter;
import dev.hoist.Limit;
import dev.hoist.Limits;
import dev.hoist.MemoryBudget;
import dev.hoist.MemoryBudgetException;
import dev.hoist.Model;
import dev.hoist.testing.Data;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

/** Which constants are fitted, the refusals, and the limits. */
class FitterTest {
    private static final Model NILE = Data.model("nile");
    private static final List<Map<String, Object>> FLOWS = Data.ticks("nile");
    private static final List<Map<String, Object>> SHORT = ticks("y", 1, 3, 2, 5, 4, 7, 5, 9, 8, 8);

    private static final String MIXED = """
            let first = 0.
            let vague = 100.
            let ratio = 0.5
            let noise = 2.
            let drift = ratio *. noise
            let gain = 1.
            let shown = 3.
            let count = 2
            let proba m y = scaled where
              rec init x = sample (gaussian (first, vague))
              and init kept = gain
              and x = sample (gaussian (kept *. last x, drift))
              and scaled = shown *. x
              and () = observe (gaussian (x, noise *. float count), y)
            """;

    @Test
    void byDefaultItFitsWhatTheLikelihoodDependsOnAfterTheFirstPrior() {
        assertThat(fit(MIXED, SHORT).params()).containsOnlyKeys("ratio", "noise", "gain");
        assertThat(fit(Model.compile(MIXED), params("drift", 4), SHORT).params())
                .as("an overridden constant no longer follows its sources")
                .containsOnlyKeys("noise", "drift", "gain");
    }

    @Test
    void aPriorThatAResetReturnsToIsFitted() {
        String source = """
                let spread = 1.
                let proba m y = x where
                  rec x = reset (sample (gaussian (0., spread)) -> pre x) every y > 4.
                  and () = observe (gaussian (x, 1.), y)
                """;
        assertThat(fit(source, SHORT).params()).containsOnlyKeys("spread");
    }

    @Test
    void aNamedConstantStartsFromWhatItsOverriddenSourcesGive() {
        Model model = Model.compile(MIXED);
        Fit fit = fit(model, params("noise", 6), SHORT, "drift", "first");
        assertThat(fit.params()).containsOnlyKeys("first", "drift");
        assertThat(estimate(fit, "drift").initial()).isEqualTo(3);
        assertThat(fit.initialLogLikelihood())
                .isEqualTo(total(model, params("noise", 6).build(), SHORT));
    }

    @Test
    void aMatrixThatMovesTheStateIsHeldAndACovarianceKeepsItsZeros() {
        Fit fit = fit(Data.model("robot"), params(), Data.ticks("robot"));
        assertThat(fit.estimates())
                .extracting(Fit.Estimate::name)
                .containsExactly("noise[0][0]", "noise[1][1]", "noise[2][2]", "acc_noise", "gps_noise");
        assertThat(notes(fit)).contains("held motion");
    }

    @Test
    void theOptionsAndTheSourceBothGiveTheFittedLikelihood() {
        FilterOptions.Builder start =
                params("drift", 1, "noise", 1, "start", 1000).quantiles(List.of(0.5));
        Fit fit = fit(NILE, start, FLOWS);
        assertThat(total(NILE, fit.options(), FLOWS)).isEqualTo(fit.logLikelihood());
        assertThat(total(Model.compile(fit.source()), FilterOptions.defaults(), FLOWS))
                .isEqualTo(fit.logLikelihood());
        assertThat(total(NILE, start.build(), FLOWS)).isEqualTo(fit.initialLogLikelihood());
        assertThat(fit.options().quantiles()).containsExactly(0.5);
        assertThat(fit(NILE, start.compiled(false), FLOWS.subList(0, 12)).estimates())
                .isEqualTo(fit(NILE, start.compiled(true), FLOWS.subList(0, 12)).estimates());
    }

    @Test
    void aSeriesMayOpenWithNothingButGaps() {
        List<Map<String, Object>> late = new ArrayList<>(silence(500));
        late.addAll(ticks("y", 3e6, -3e6, 3e6, 3e6, -3e6, 3e6, -3e6, 3e6));
        Fit fit = fit("let v = 1.\nlet proba m y = v where () = observe (gaussian (0., v), y)", late);
        Fits.assertEstimate(fit, "v", 9e12, 4.5e12);
    }

    @Test
    void aPriorThatMissesTheReadingsIsCalledOut() {
        double[] cubicMetres = Arrays.stream(Fits.sample("nile", "flow"))
                .map(flow -> 1e8 * flow)
                .toArray();
        assertThat(notes(fit(NILE, params(), ticks("flow", cubicMetres)))).containsExactly("narrow_prior");
    }

    @Test
    void whatCannotBeFittedIsRefusedWithTheReason() {
        assertRefused(() -> fit(MIXED, SHORT, "nose"), ErrorCode.BAD_OPTION, "'nose' is not a parameter", "noise");
        assertRefused(() -> fit(MIXED, SHORT, "count"), ErrorCode.BAD_OPTION, "'count' cannot be fitted", "int");
        assertRefused(() -> fit(MIXED, SHORT, "shown"), ErrorCode.BAD_OPTION, "does not depend on it");
        assertRefused(() -> fit(MIXED, SHORT, "drift", "ratio"), ErrorCode.BAD_OPTION, "'ratio' cannot be fitted");
        assertRefused(() -> fit(MIXED, List.of()), ErrorCode.BAD_INPUT, "no readings", "empty");
        assertRefused(() -> fit(MIXED, silence(3)), ErrorCode.BAD_INPUT, "no readings", "only gaps");
        assertRefused(
                () -> fit(Data.source("beta-bernoulli"), series("y", true)),
                ErrorCode.BAD_OPTION,
                "no constant to fit",
                "'heads' and 'tails'");
        assertRefused(
                () -> fit(
                        "let w = zeros 101\nlet proba m (x, y) = 0. where () = observe (gaussian (w *@ x, 1.), y)",
                        SHORT),
                ErrorCode.BAD_OPTION,
                "at most 100");
        assertRefused(() -> NILE.newFitter(params("nose", 1).build()), ErrorCode.BAD_OPTION, "'nose'");
    }

    @Test
    void aTickThatFailsAtEveryValueIsNamed() {
        assertRefused(
                () -> fit("let r = 1.\nlet proba m y = r where () = observe (poisson r, y)", series("y", 3, 4, -1)),
                ErrorCode.IMPOSSIBLE_OBSERVATION,
                "step 3: line 2",
                "all other values");
        assertRefused(
                () -> fit(Data.source("drifting-regression"), List.of(Map.of("x", 1, "y", 2), Map.of("y", 2))),
                ErrorCode.MISSING_INPUT,
                "step 2: ");
        assertRefused(
                () -> fit(Data.model("gaussian-gaussian"), params().fallback(Fallback.MOMENTS), SHORT, "mu_start"),
                ErrorCode.WOULD_SAMPLE,
                "step 1: ");
    }

    @Test
    void progressRisesToOneAndACancelledFitCanBeRunAgain() {
        MemoryBudget memory = new MemoryBudget(1 << 20);
        List<Fitter.Progress> seen = new ArrayList<>();
        try (Fitter fitter = NILE.newFitter(FilterOptions.defaults(), memory)) {
            FLOWS.forEach(fitter::add);
            long held = memory.usedBytes();
            fitter.onProgress(seen::add);
            fitter.cancelWhen(() -> seen.size() >= 5);
            assertRefused(fitter::fit, ErrorCode.CANCELLED);
            assertThat(seen).hasSize(5);
            assertThat(memory.usedBytes()).isEqualTo(held).isGreaterThan(800);

            seen.clear();
            fitter.cancelWhen(null);
            Fit fit = fitter.fit();
            assertThat(fit.estimates()).isEqualTo(fit(NILE, params(), FLOWS).estimates());
            assertThat(seen).extracting(Fitter.Progress::done).isSorted();
            assertThat(seen).last().isEqualTo(new Fitter.Progress(1, fit.passes(), fit.logLikelihood()));
        }
        assertThat(memory.usedBytes()).isZero();
    }

    @Test
    void theLimitsHold() {
        Model few = Model.compile(
                NILE.source(),
                null,
                Limits.defaults().with(Limit.FIT_PASSES, 12).with(Limit.SERIES_STEPS, 100));
        Fit cut = fit(few, params("drift", 1, "noise", 1), FLOWS);
        assertThat(cut.converged()).isFalse();
        assertThat(cut.passes()).isEqualTo(12);
        assertThat(cut.notes().get(0).message()).contains("fit_passes");
        assertThat(cut.logLikelihood()).isGreaterThan(cut.initialLogLikelihood());

        Fitter full = few.newFitter(FilterOptions.defaults());
        FLOWS.forEach(full::add);
        assertRefused(() -> full.add(FLOWS.get(0)), ErrorCode.LIMIT_EXCEEDED, "series_steps");
        assertThat(full.steps()).isEqualTo(100);
        full.close();
        assertThatThrownBy(full::fit).isInstanceOf(IllegalStateException.class);

        Fitter small = NILE.newFitter(FilterOptions.defaults(), new MemoryBudget(2500));
        assertThatThrownBy(() -> FLOWS.forEach(small::add)).isInstanceOf(MemoryBudgetException.class);
    }

    private static double total(Model model, FilterOptions options, List<Map<String, Object>> ticks) {
        Filter filter = model.newFilter(options);
        ticks.forEach(filter::step);
        return filter.totalLogLikelihood();
    }
}
