package dev.hoist.generated;

import static dev.hoist.testing.Runs.options;
import static dev.hoist.testing.Runs.steps;
import static org.assertj.core.api.Assertions.assertThat;

import dev.hoist.Filter;
import dev.hoist.MemoryBudget;
import dev.hoist.Method;
import dev.hoist.Model;
import dev.hoist.Posterior;
import dev.hoist.Tick;
import dev.hoist.generated.ClosedFamiliesTest.Family;
import java.util.List;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** The properties of the closed families that take many particles, or many steps. */
class ClosedFamiliesDrill {
    @ParameterizedTest
    @MethodSource("dev.hoist.generated.ClosedFamiliesTest#some")
    void theOtherMethodsConvergeToTheTruth(Family family, long seed) {
        Generated program = family.program(seed);
        Model model = Model.compile(program.source());
        for (Method method : List.of(Method.PF, Method.DS)) {
            Filter filter = model.newFilter(
                    options().method(method).particles(50_000).covariance(true).build());
            List<Posterior> got = steps(filter, program.ticks().subList(0, 3));
            double fewest =
                    got.stream().mapToDouble(p -> p.ess().orElse(1e16)).min().orElseThrow();
            ClosedFamiliesTest.check(program, got, (family.isGaussian() ? 8 : 1) / Math.sqrt(fewest));
        }
    }

    @ParameterizedTest
    @MethodSource("dev.hoist.generated.ClosedFamiliesTest#some")
    void memoryAndWorkStayFlatObservedOrNot(Family family, long seed) {
        Generated program = family.program(seed);
        Model model = Model.compile(program.source());
        MemoryBudget memory = new MemoryBudget(Long.MAX_VALUE);
        Filter filter = model.newFilter(options().build(), memory);
        // The first tick's readings may be gaps; the second form has none at all. A reset stops an unstable program.
        Tick tick = model.newTick();
        program.ticks()
                .get(0)
                .forEach((name, value) -> tick.set(name, seed % 2 == 0 || name.equals("u") ? value : null));
        long warm = 0;
        for (int step = 1; step <= Integer.getInteger("steps", 1_000_000); step++) {
            Posterior posterior = filter.step(tick);
            if (step == 100) {
                warm = memory.usedBytes();
            } else if (step > 100 && !posterior.compiled()) {
                throw new AssertionError("step " + step + " has a new shape in\n" + program.source());
            }
            if (step > 100 && posterior.variance(0) + posterior.variance(1) + Math.abs(posterior.mean(0)) > 1e100) {
                break;
            }
        }
        assertThat(memory.usedBytes()).isEqualTo(warm);
    }
}
