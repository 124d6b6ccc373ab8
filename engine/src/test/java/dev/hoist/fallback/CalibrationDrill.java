package dev.hoist.fallback;

import static dev.hoist.testing.Runs.options;
import static org.assertj.core.api.Assertions.assertThat;

import dev.hoist.Filter;
import dev.hoist.FilterOptions;
import dev.hoist.Model;
import dev.hoist.Plan;
import dev.hoist.Posterior;
import dev.hoist.Simulation;
import dev.hoist.Summary;
import dev.hoist.Tick;
import dev.hoist.testing.Data;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Every bundled model and recipe that can be simulated, at the default settings, on streams drawn from itself. */
class CalibrationDrill {
    private static final int STEPS = 20;
    /** They observe something other than an input as it came. */
    private static final Set<String> CANNOT_BE_SIMULATED = Set.of("mtt", "recipes/angles");

    static Stream<String> models() {
        return Data.modelNames().stream().filter(name -> !CANNOT_BE_SIMULATED.contains(name));
    }

    @ParameterizedTest
    @MethodSource("models")
    void theNinetyPercentBandHoldsTheTruthAndWarningsAreRare(String name) {
        Model model = Data.model(name);
        List<Map<String, Object>> given = Data.ticks(name);
        boolean exact = model.plan(FilterOptions.defaults()).verdict() == Plan.Verdict.EXACT;
        int streams = exact ? 600 : 200;
        Map<String, double[]> held = new HashMap<>();
        int warned = 0;
        for (int seed = 0; seed < streams; seed++) {
            Simulation world = model.simulate(options().seed(seed).build());
            Filter filter = model.newFilter(
                    options().seed(seed).quantiles(List.of(0.05, 0.95)).build());
            for (int t = 0; t < STEPS; t++) {
                Tick tick = model.newTick();
                given.get(t % given.size()).forEach(tick::set);
                Simulation.Step step = world.next(tick);
                step.observations().forEach(tick::set);
                Posterior got = filter.step(tick);
                warned += got.warnings().isEmpty() ? 0 : 1;
                step.outputs()
                        .forEach((output, truth) ->
                                tally(held, output, got.outputs().get(output), truth));
            }
        }
        assertThat(held).hasSizeGreaterThanOrEqualTo(model.outputs().size());
        // An output of two values has no band that holds it nine times in ten; the bool that decides it is checked.
        held.remove(name.equals("regime-switching") ? "mu" : "");
        held.forEach((output, sums) -> assertThat(sums[0] / sums[1]).as(output).isBetween(0.85, 0.95));
        assertThat(warned).isLessThan(streams * STEPS / 1000);
    }

    private static void tally(Map<String, double[]> held, String output, Summary summary, Object truth) {
        if (truth instanceof List<?> items) {
            List<? extends Summary> parts = summary instanceof Summary.OfVector vector
                    ? vector.components()
                    : ((Summary.OfItems) summary).items();
            IntStream.range(0, items.size())
                    .forEach(i -> tally(held, output + "[" + i + "]", parts.get(i), items.get(i)));
            return;
        }
        double[] sums = held.computeIfAbsent(output, unused -> new double[2]);
        sums[1]++;
        if (summary instanceof Summary.OfFloat number) {
            sums[0] += number.quantiles().get(0) <= (Double) truth
                            && (Double) truth <= number.quantiles().get(1)
                    ? 1
                    : 0;
        } else if (summary instanceof Summary.OfBool bool) {
            sums[0] += truth.equals(true) ? shareInBand(1 - bool.p(), bool.p()) : shareInBand(0, 1 - bool.p());
        } else {
            SortedMap<Long, Double> probs = new TreeMap<>(((Summary.OfInt) summary).probs());
            double below = probs.headMap((Long) truth).values().stream()
                    .mapToDouble(p -> p)
                    .sum();
            sums[0] += shareInBand(below, probs.getOrDefault((Long) truth, 0.0));
        }
    }

    /** A discrete value takes a stretch of the levels from 0 to 1, and counts by how much of that is in the band. */
    private static double shareInBand(double below, double probability) {
        double inside = Math.min(0.95, below + probability) - Math.max(0.05, below);
        return inside > 0 ? inside / probability : 0;
    }
}
