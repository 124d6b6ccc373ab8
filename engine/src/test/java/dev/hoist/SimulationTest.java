package dev.hoist;

import static dev.hoist.testing.Runs.assertRefused;
import static dev.hoist.testing.Runs.options;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.hoist.testing.Data;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class SimulationTest {
    private static final int STEPS = 20;

    /** Filters a stream drawn from the model, and gives the last step's truth and posterior. */
    private static Map.Entry<Map<String, Object>, Posterior> track(
            Model model, List<Map<String, Object>> given, int seed, int particles) {
        Simulation world = model.simulate(options().seed(seed).build());
        FilterOptions options = options().seed(seed).particles(particles).build();
        Filter filter = model.newFilter(
                options.toBuilder().quantiles(List.of(0.05, 0.95)).build());
        Map.Entry<Map<String, Object>, Posterior> last = null;
        // Stopping at another step for each seed keeps the checks independent, and covers every step.
        for (Map<String, Object> inputs : given.subList(0, 1 + seed % STEPS)) {
            Tick tick = model.newTick();
            inputs.forEach(tick::set);
            Simulation.Step step = world.next(tick);
            step.observations().forEach(tick::set);
            last = Map.entry(step.outputs(), filter.step(tick));
        }
        return last;
    }

    @ParameterizedTest
    @CsvSource({"regime-switching, recession", "slam, x"})
    void theTruthOfADiscreteOutputIsAsFarFromItsMeanAsItsVarianceSays(String name, String output) {
        Model model = Data.model(name);
        List<Map<String, Object>> given = Data.ticks(name);
        int runs = 3000;
        double sum = 0;
        double squares = 0;
        for (int seed = 0; seed < runs; seed++) {
            Map.Entry<Map<String, Object>, Posterior> run = track(model, given, seed, 200);
            Object truth = run.getKey().get(output);
            double error = (truth instanceof Boolean bool ? (bool ? 1 : 0) : (Long) truth)
                    - run.getValue().mean(output);
            double excess = error * error - run.getValue().variance(output);
            sum += excess;
            squares += excess * excess;
        }
        assertThat(sum).isCloseTo(0, within(3.5 * Math.sqrt(squares)));
    }

    @Test
    void aSignalIsDrawnJustWhereTheTickHasIt() {
        Model robot = Data.model("robot");
        Simulation world = robot.simulate(FilterOptions.defaults());
        Tick tick = robot.newTick().set("u", List.of(0, 0, 0));
        assertThat(world.next(tick).observations()).containsOnlyKeys("acc");
        Simulation.Step fixed = world.next(tick.set("gps", -1000));
        assertThat((Double) fixed.observations().get("gps"))
                .isCloseTo((Double) ((List<?>) fixed.outputs().get("x")).get(0), within(0.2));
    }

    @ParameterizedTest
    @ValueSource(
            strings = {"observe (gaussian (x, 1.), log y)", "observe (gaussian (x +. y, 1.), 0.)", "factor (x *. y)"})
    void aModelThatCannotBeRunForwardsSaysSo(String condition) {
        Model model =
                Model.compile("let proba m y = x where rec x = sample (gaussian (0., 1.))\nand () = " + condition);
        assertRefused(
                () -> model.simulate(FilterOptions.defaults())
                        .next(model.newTick().set("y", 1)),
                ErrorCode.BAD_PARAMETER,
                "line 2",
                "cannot be simulated");
    }
}
