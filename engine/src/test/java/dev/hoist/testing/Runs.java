package dev.hoist.testing;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowableOfType;
import static org.assertj.core.api.Assertions.within;

import dev.hoist.ErrorCode;
import dev.hoist.Filter;
import dev.hoist.FilterOptions;
import dev.hoist.HoistException;
import dev.hoist.Model;
import dev.hoist.Posterior;
import dev.hoist.Smoother;
import dev.hoist.Summary;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Map;

/** Ways to run a model in a test, and to check what it says. */
public final class Runs {
    private Runs() {}

    public static FilterOptions.Builder options() {
        return FilterOptions.builder();
    }

    /** Ticks of one input; a null is a gap. */
    public static List<Map<String, Object>> series(String input, Object... values) {
        return Arrays.stream(values)
                .map(value -> Collections.singletonMap(input, value))
                .toList();
    }

    public static List<Map<String, Object>> silence(int steps) {
        return Collections.nCopies(steps, Map.of());
    }

    public static List<Posterior> run(String source, List<Map<String, Object>> ticks) {
        return run(Model.compile(source), options(), ticks);
    }

    /** Runs compiled and interpreted, and requires the same bits of both. */
    public static List<Posterior> run(Model model, FilterOptions.Builder options, List<Map<String, Object>> ticks) {
        List<Posterior> interpreted =
                steps(model.newFilter(options.compiled(false).build()), ticks);
        options.compiled(true);
        // The first runs make the kernels that the last uses from its first step.
        for (int pass = 0; pass < 3; pass++) {
            assertThat(bits(steps(model.newFilter(options.build()), ticks))).isEqualTo(bits(interpreted));
        }
        return interpreted;
    }

    public static List<Posterior> smooth(Model model, FilterOptions.Builder options, List<Map<String, Object>> ticks) {
        Smoother smoother = model.newSmoother(options.build());
        ticks.forEach(smoother::step);
        return smoother.smooth();
    }

    /** Smooths compiled and interpreted, and requires the same bits of both. */
    public static List<Posterior> smoothBothWays(
            Model model, FilterOptions.Builder options, List<Map<String, Object>> ticks) {
        List<Posterior> interpreted = smooth(model, options.compiled(false), ticks);
        for (int pass = 0; pass < 2; pass++) {
            assertThat(bits(smooth(model, options.compiled(true), ticks))).isEqualTo(bits(interpreted));
        }
        return interpreted;
    }

    public static List<Posterior> steps(Filter filter, List<Map<String, Object>> ticks) {
        return ticks.stream().map(filter::step).toList();
    }

    public static Posterior last(List<Posterior> posteriors) {
        return posteriors.get(posteriors.size() - 1);
    }

    /** Everything that a reply says. Records compare their doubles by bits. */
    public static List<List<Object>> bits(List<Posterior> posteriors) {
        return posteriors.stream()
                .map(p -> List.<Object>of(
                        p.step(), p.exact(), p.logLikelihood(), p.ess(), p.outputs(), p.covariance(), p.warnings()))
                .toList();
    }

    /** Requires an exact answer with these moments, to 1e-10 of their scale. */
    public static void assertExact(Posterior posterior, String output, double mean, double variance) {
        assertThat(posterior.exact()).as("exact").isTrue();
        assertMoments(posterior.mean(output), posterior.variance(output), mean, variance, 1e-10);
    }

    public static void assertMoments(
            double mean, double variance, double trueMean, double trueVariance, double tolerance) {
        assertThat(mean)
                .as("mean")
                .isCloseTo(trueMean, within(tolerance * (Math.abs(trueMean) + Math.sqrt(trueVariance))));
        assertThat(variance).as("variance").isCloseTo(trueVariance, within(tolerance * trueVariance));
    }

    public static void assertRefused(Runnable call, ErrorCode code, String... phrases) {
        HoistException refusal = catchThrowableOfType(HoistException.class, call::run);
        assertThat(refusal).as("a refusal with " + code).isNotNull();
        assertThat(refusal.code()).as(refusal.getMessage()).isEqualTo(code);
        for (String phrase : phrases) {
            assertThat(refusal.getMessage()).contains(phrase);
        }
    }

    public static Summary.OfFloat floatOf(Posterior posterior, String output) {
        return (Summary.OfFloat) posterior.outputs().get(output);
    }

    public static List<Summary.OfFloat> vectorOf(Posterior posterior, String output) {
        return ((Summary.OfVector) posterior.outputs().get(output)).components();
    }

    public static double logNormal(double x, double mean, double variance) {
        return -0.5 * (Math.log(2 * Math.PI * variance) + (x - mean) * (x - mean) / variance);
    }
}
