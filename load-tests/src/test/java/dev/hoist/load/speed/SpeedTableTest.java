package dev.hoist.load.speed;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.hoist.load.report.JsonReport;
import dev.hoist.load.world.Problem;
import java.io.IOException;
import java.util.List;
import java.util.stream.DoubleStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class SpeedTableTest {
    @Test
    void choosesRowsByNameOrByPrefix() {
        assertThat(SpeedCommand.chosen(List.of("robot", "dense")))
                .extracting(Row::name)
                .containsExactly("robot", "dense-16", "dense-64");
        assertThatThrownBy(() -> SpeedCommand.chosen(List.of("robots"))).hasMessageContaining("the rows are");
        assertThat(SpeedCommand.chosen(List.of()))
                .extracting(Row::name)
                .doesNotHaveDuplicates()
                .contains("start-up");
    }

    @Test
    void aRatioIsUnmovedByDriftAndByOneStall() {
        Comparison times = Comparison.of(new double[] {2, 4, 900, 8, 10}, new double[] {1, 2, 3, 4, 5});
        assertThat(times.ratio()).isEqualTo(2);
    }

    @Test
    void theStopwatchGivesTheTimeOfOneRunHoweverOftenItRepeats() {
        long[] now = {0};
        Stopwatch stopwatch = new Stopwatch(() -> (double) (now[0] += 700), () -> now[0]);
        assertThat(DoubleStream.generate(stopwatch).limit(20).toArray()).containsOnly(700);
        assertThat(now[0]).isGreaterThan(20 * 700);
        assertThatThrownBy(new Stopwatch(() -> Double.NaN, () -> 0)::getAsDouble)
                .hasMessageContaining("NaN");
    }

    @Test
    void aFigureKeepsItsVerdictThroughJson() throws IOException {
        Figure faster = Figure.speedUp("Robot", "a peer", Comparison.of(10, 80), "ns", Target.atLeast(10));
        String json = JsonReport.JSON.writeValueAsString(faster);
        assertThat(json).contains("\"value\":8.0", "\"holds\":false");
        assertThat(JsonReport.JSON.readValue(json, Figure.class)).isEqualTo(faster);
        assertThat(Figure.ratio("Robot", "a peer", Comparison.of(30, 10), "ns", Target.atMost(3))
                        .holds())
                .isTrue();
    }

    @ParameterizedTest
    @EnumSource(names = {"KALMAN_1D", "WHEELS", "OUTLIER"})
    void warmStepsOfTheJmhBenchmarkRunCompiledAndMatchTheInterpreter(Problem problem) {
        StepBenchmark benchmark = new StepBenchmark();
        benchmark.problem = problem;
        benchmark.prepare();
        StepBenchmark.Steps steps = new StepBenchmark.Steps();
        benchmark.compiled(steps);
        steps.clear();
        assertThat(benchmark.compiled(steps)).isEqualTo(benchmark.interpreted());
        assertThat((double) steps.inKernels / steps.all).isGreaterThan(0.99);
    }
}
