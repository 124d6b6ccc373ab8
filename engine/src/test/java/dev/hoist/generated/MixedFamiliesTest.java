package dev.hoist.generated;

import static dev.hoist.testing.Runs.options;
import static dev.hoist.testing.Runs.run;
import static dev.hoist.testing.Runs.smoothBothWays;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.hoist.Model;
import dev.hoist.Posterior;
import dev.hoist.Smoother;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Seeded random programs that no rule covers, under the default fallback. */
class MixedFamiliesTest {
    static IntStream seeds() {
        // In the last two, a variable in memory becomes Gaussian only at the next step.
        return IntStream.concat(
                IntStream.range(Integer.getInteger("first", 0), Integer.getInteger("mixed", 30)),
                IntStream.of(38, 123));
    }

    @ParameterizedTest
    @MethodSource("seeds")
    void autoAgreesWithLikelihoodWeightingAndKernelsWithTheInterpreter(int seed) {
        MixedProgram program = new MixedProgram(seed);
        Model model = Model.compile(program.source());
        try {
            run(model, options().particles(12).seed(seed), program.ticks());
            if (seed % 3 == 0) {
                smoothBothWays(model, options().particles(12).seed(seed), program.ticks());
            }
            Smoother smoother =
                    model.newSmoother(options().particles(4000).seed(seed).build());
            List<Posterior> got = program.ticks().stream().map(smoother::step).toList();
            double fewest =
                    got.stream().mapToDouble(p -> p.ess().orElse(1e16)).min().orElseThrow();
            double tolerance = 0.01 + 2 / Math.sqrt(Math.min(fewest, program.fewestEffective()));
            double total = 0;
            for (int t = 0; t < got.size(); t++) {
                total += got.get(t).logLikelihood();
                assertThat(total).isCloseTo(program.truth().get(t).totalLogLikelihood(), within(3 * tolerance));
                program.truth().get(t).check(got.get(t), total, tolerance);
            }
            List<Posterior> smoothed = smoother.smooth();
            double lineages = smoothed.stream()
                    .mapToDouble(p -> p.ess().orElse(1e16))
                    .min()
                    .orElseThrow();
            program.checkSmoothed(smoothed, Math.max(tolerance, 0.01 + 2 / Math.sqrt(lineages)));
        } catch (AssertionError | RuntimeException e) {
            throw new AssertionError(program.source() + "\n" + program.ticks() + "\n" + e.getMessage(), e);
        }
    }
}
