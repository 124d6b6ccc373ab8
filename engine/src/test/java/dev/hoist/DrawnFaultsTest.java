package dev.hoist;

import static dev.hoist.testing.Runs.assertRefused;
import static dev.hoist.testing.Runs.floatOf;
import static dev.hoist.testing.Runs.last;
import static dev.hoist.testing.Runs.options;
import static dev.hoist.testing.Runs.run;
import static dev.hoist.testing.Runs.series;
import static dev.hoist.testing.Runs.silence;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Faults that only some draws lead to. */
class DrawnFaultsTest {
    private static List<String> codes(Posterior reply) {
        return reply.warnings().stream().map(Posterior.Warning::code).toList();
    }

    static Stream<FilterOptions.Builder> settings() {
        return Stream.of(
                options(),
                options().fallback(Fallback.DRAW),
                options().method(Method.PF),
                options().method(Method.DS),
                options().fallback(Fallback.DRAW).particles(1));
    }

    @ParameterizedTest
    @MethodSource("settings")
    void everyTickIsAnswered(FilterOptions.Builder options) {
        Filter root = Model.compile("""
                let proba m y = x where
                  rec x = sample (gaussian ((9., 1.) -> (9. +. 0.5 *. (pre x -. 9.), 3.)))
                  and () = observe (gaussian (sqrt x, 1.), y)
                """).newFilter(options.build());
        Filter counts = Model.compile("""
                let proba m y = (x, root) where
                  rec x = sample (gaussian (2. -> pre x, 1.))
                  and () = observe (poisson x, y)
                  and root = sqrt x
                """).newFilter(options.build());
        Random random = new Random(1);
        for (int step = 1; step <= 1000; step++) {
            assertThat(root.step(Map.of("y", 3 + random.nextGaussian())).step()).isEqualTo(step);
            assertThat(step > 100 || counts.step(Map.of("y", random.nextInt(3))).mean("x") > 0)
                    .isTrue();
        }
    }

    @ParameterizedTest
    @EnumSource(
            value = Fallback.class,
            names = {"AUTO", "DRAW"})
    void theParticlesThatAreLeftAreThoseOfTheTruncatedLaw(Fallback fallback) {
        Model model = Model.compile(
                "let proba m () = x where rec x = value (sample (gaussian (0., 1.)))\nand () = factor (min 0. (sqrt x))");
        for (Posterior reply : run(model, options().fallback(fallback).particles(4000), silence(2))) {
            assertThat(reply.mean("x")).isCloseTo(Math.sqrt(2 / Math.PI), within(0.07));
            assertThat(reply.logLikelihood()).isCloseTo(Math.log(0.5), within(0.09));
            assertThat(codes(reply)).containsExactly("fault");
            assertThat(reply.warnings().get(0).message()).contains("line 2", "`sqrt` needs", "ruled out");
        }
    }

    @Test
    void aParticleThatWasRuledOutEarlierIsNoNewFault() {
        Model model = Model.compile("let proba m y = r where rec r = sqrt (y +. value (sample (gaussian (0., 1.))))");
        List<Posterior> got = run(model, options().fallback(Fallback.DRAW).particles(200), series("y", 1, 100));
        assertThat(got).extracting(DrawnFaultsTest::codes).containsExactly(List.of("fault"), List.of());
    }

    @ParameterizedTest
    @MethodSource("settings")
    void aTickFailsIfEveryDrawDoesAndChangesNothing(FilterOptions.Builder options) {
        Model model = Model.compile(
                "let proba m (y, v) = r where rec r = sqrt (y +. value (sample (gaussian (0., 1.)))) +. sqrt v");
        Filter filter = model.newFilter(options.build());
        Filter undisturbed = model.newFilter(options.build());
        for (int step = 0; step < 2; step++) {
            assertRefused(() -> filter.step(Map.of("y", -100, "v", 1)), ErrorCode.BAD_PARAMETER, "`sqrt` needs");
            assertRefused(() -> filter.step(Map.of("y", 100, "v", -4)), ErrorCode.BAD_PARAMETER, "but got -4");
            assertThat(filter.step(Map.of("y", 100, "v", 1)).outputs())
                    .isEqualTo(undisturbed.step(Map.of("y", 100, "v", 1)).outputs());
        }
    }

    @ParameterizedTest
    @EnumSource(Fallback.class)
    void aSummaryLeavesOutItsOwnFaultsAndNoOtherOutputs(Fallback fallback) {
        Model model = Model.compile(
                "let proba m () = (x, root, large) where rec x = sample (gaussian (0., 1.)) and root = sqrt x and large = sqrt x > 1.");
        for (boolean covariance : List.of(false, true)) {
            Posterior reply = last(run(
                    model,
                    options()
                            .fallback(fallback)
                            .particles(4000)
                            .covariance(covariance)
                            .quantiles(List.of(0.5)),
                    silence(1)));
            assertThat(reply.mean("x")).isCloseTo(0, within(covariance ? 0.07 : 0));
            // The moments and the median of a half-normal's root: 2^¼ Γ(¾) / √π, and √0.6745.
            assertThat(reply.mean("root")).isCloseTo(0.82218, within(0.04));
            assertThat(reply.variance("root")).isCloseTo(Math.sqrt(2 / Math.PI) - 0.82218 * 0.82218, within(0.02));
            assertThat(floatOf(reply, "root").quantiles().get(0)).isCloseTo(0.82127, within(0.05));
            assertThat(reply.mean("large")).isCloseTo(0.3173, within(0.05));
            assertThat(codes(reply)).containsExactly("fault");
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"sqrt (x -. 100.)", "exp (1000. +. x)", "log (-. abs_float x)"})
    void aSummaryThatNoDrawGivesIsLeftOut(String output) {
        Model model = Model.compile(
                "let proba m y = (x, bad) where rec x = sample (gaussian (0., 1.)) and () = observe (gaussian (x, 1.), y) and bad = "
                        + output);
        for (Posterior reply : run(model, options().particles(50).quantiles(List.of(0.5)), series("y", 2, 2))) {
            assertThat(reply.mean("x")).isEqualTo(1);
            assertThat(reply.mean("bad")).isNaN();
            assertThat(codes(reply)).containsExactly("fault");
        }
    }
}
