package dev.hoist.fitting;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.hoist.FilterOptions;
import dev.hoist.Fit;
import dev.hoist.Fitter;
import dev.hoist.Model;
import dev.hoist.Simulation;
import dev.hoist.Tick;
import dev.hoist.testing.Data;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntFunction;

/** Ways to fit a model in a test, and to check the result. */
final class Fits {
    /** ARMA(1, 1) about a mean in Harvey's state-space form, started from its stationary distribution. */
    static final String ARMA = """
            let mu = 1.
            let phi = 0.5
            let theta = 1.
            let q = 1.
            let first = (1. +. 2. *. phi *. theta +. theta *. theta) /. (1. -. phi *. phi)
            let proba arma y = x where
              rec x = sample (mv_gaussian (
                (zeros 2, q $* [| [| first; theta |]; [| theta; theta *. theta |] |])
                -> ([| [| phi; 1. |]; [| 0.; 0. |] |] *@ pre x, q $* [| [| 1.; theta |]; [| theta; theta *. theta |] |])))
              and () = observe (gaussian (mu +. x.(0), 0.), y)
            """;

    private Fits() {}

    static FilterOptions.Builder params(Object... namesAndValues) {
        FilterOptions.Builder options = FilterOptions.builder();
        for (int i = 0; i < namesAndValues.length; i += 2) {
            options.param((String) namesAndValues[i], namesAndValues[i + 1]);
        }
        return options;
    }

    static Fit fit(Model model, FilterOptions.Builder options, List<Map<String, Object>> ticks, String... names) {
        try (Fitter fitter = model.newFitter(options.build())) {
            ticks.forEach(fitter::add);
            return fitter.fit(List.of(names));
        }
    }

    static Fit fit(String source, List<Map<String, Object>> ticks, String... names) {
        return fit(Model.compile(source), params(), ticks, names);
    }

    static List<Map<String, Object>> ticks(String input, double... readings) {
        return Arrays.stream(readings)
                .mapToObj(reading -> Map.<String, Object>of(input, reading))
                .toList();
    }

    /** One column of a bundled model's sample ticks. */
    static double[] sample(String model, String input) {
        return Data.ticks(model).stream()
                .mapToDouble(tick -> Data.number(tick, input))
                .toArray();
    }

    /** {@code given} has each step's inputs that are not readings. */
    static List<Map<String, Object>> simulate(
            Model model, FilterOptions.Builder truth, int steps, IntFunction<Map<String, Object>> given) {
        Simulation world = model.simulate(truth.build());
        List<Map<String, Object>> ticks = new ArrayList<>();
        for (int step = 0; step < steps; step++) {
            Map<String, Object> inputs = new HashMap<>(given.apply(step));
            Tick tick = model.newTick();
            inputs.forEach(tick::set);
            inputs.putAll(world.next(tick).observations());
            ticks.add(inputs);
        }
        return ticks;
    }

    static Fit.Estimate estimate(Fit fit, String name) {
        return fit.estimates().stream()
                .filter(estimate -> estimate.name().equals(name))
                .findFirst()
                .orElseThrow(() -> new AssertionError(name + " is not in " + fit));
    }

    /** Requires the value to a hundredth of the standard error, and that to 1%. */
    static void assertEstimate(Fit fit, String name, double value, double error) {
        assertThat(fit.converged()).as("%s", fit).isTrue();
        assertThat(estimate(fit, name).value()).as("%s in %s", name, fit).isCloseTo(value, within(0.01 * error));
        assertThat(estimate(fit, name).standardError())
                .as("the error of %s in %s", name, fit)
                .isCloseTo(error, within(0.01 * error));
    }

    /** Requires the truth within 3.5 of the stated standard errors, which must be below {@code most}. */
    static void assertRecovered(Fit fit, String name, double truth, double most) {
        Fit.Estimate estimate = estimate(fit, name);
        assertThat(fit.converged()).as("%s", fit).isTrue();
        assertThat(estimate.standardError())
                .as("the error of %s in %s", name, fit)
                .isLessThan(most);
        assertThat(estimate.value()).as("%s in %s", name, fit).isCloseTo(truth, within(3.5 * estimate.standardError()));
    }

    /** Each note's code, followed by its names. */
    static List<String> notes(Fit fit) {
        return fit.notes().stream()
                .map(note -> (note.code() + " " + String.join(" ", note.names())).strip())
                .toList();
    }
}
