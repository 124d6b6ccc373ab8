package dev.hoist;

import static dev.hoist.testing.Runs.options;
import static org.assertj.core.api.Assertions.assertThat;

import dev.hoist.testing.Data;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** A step's cost is that of its shape, so a stream that stays among compiled shapes stays flat in time and in memory. */
class LongStreamsDrill {
    static Stream<String> boundedModels() {
        return Data.modelNames().stream().filter(name -> !name.equals("mtt"));
    }

    @ParameterizedTest
    @MethodSource("boundedModels")
    void aMillionStepsMeetNoNewShapeAndTakeNoMoreMemory(String name) {
        Model model = Data.model(name);
        List<Tick> ticks = ticksOf(model, name);
        MemoryBudget memory = new MemoryBudget(Long.MAX_VALUE);
        Filter filter =
                model.newFilter(options().fallback(Fallback.DRAW).particles(4).build(), memory);
        long warm = 0;
        int interpreted = 0;
        for (int step = 0; step < 1_000_000; step++) {
            boolean compiled = filter.step(ticks.get(step % ticks.size())).compiled();
            warm = step == 100_000 ? memory.usedBytes() : warm;
            interpreted += step > 100_000 && !compiled ? 1 : 0;
        }
        assertThat(interpreted).isLessThan(100);
        assertThat(memory.usedBytes()).isEqualTo(warm);
        assertThat(filter.snapshot()).hasSizeLessThan(10_000);
    }

    @ParameterizedTest
    @ValueSource(strings = {"outlier", "slam", "stochastic-volatility", "range-bearing", "gaussian-gaussian"})
    void aSumOfGaussiansStaysWithinItsParticles(String name) {
        Model model = Data.model(name);
        List<Tick> ticks = ticksOf(model, name);
        MemoryBudget memory = new MemoryBudget(200_000);
        Filter filter = model.newFilter(options().particles(8).build(), memory);
        int interpreted = 0;
        for (int step = 0; step < 20_000; step++) {
            interpreted += !filter.step(ticks.get(step % ticks.size())).compiled() && step > 5000 ? 1 : 0;
        }
        assertThat(interpreted).isLessThan(20);
        assertThat(filter.snapshot()).hasSizeLessThan(10_000);
    }

    private static List<Tick> ticksOf(Model model, String name) {
        List<Tick> ticks = new ArrayList<>();
        for (Map<String, Object> inputs : Data.ticks(name)) {
            Tick tick = model.newTick();
            inputs.forEach(tick::set);
            ticks.add(tick);
        }
        return ticks;
    }
}
