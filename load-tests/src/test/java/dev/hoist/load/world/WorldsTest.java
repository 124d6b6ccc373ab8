package dev.hoist.load.world;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.hoist.load.hand.HandWritten;
import dev.hoist.load.report.Quantile;
import dev.hoist.load.tracker.Estimate;
import dev.hoist.load.tracker.Tracker;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import org.apache.commons.math3.stat.descriptive.SummaryStatistics;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

class WorldsTest {
    /** If a world follows its model, an exact filter's squared error is on average the variance that it reports. */
    @ParameterizedTest
    @EnumSource(names = {"BETA_BERNOULLI", "KALMAN_1D", "TREE", "WHEELS", "STOCHASTIC_VOLATILITY"})
    void aWorldFollowsItsModel(Problem problem) {
        int steps = 20;
        SummaryStatistics excess = new SummaryStatistics();
        for (int seed = 0; seed < 1000; seed++) {
            World world = problem.world(seed, steps);
            Tracker filter = HandWritten.filter(problem, 500, -1 - seed);
            double variance = 0;
            for (int t = 0; t < steps; t++) {
                Estimate estimate = filter.step(world.read());
                world.judge(estimate);
                variance += Arrays.stream(estimate.variance).sum() / steps;
            }
            excess.addValue(world.loss() - variance);
        }
        assertThat(excess.getMean())
                .isCloseTo(0, within(4 * excess.getStandardDeviation() / Math.sqrt((double) excess.getN())));
    }

    /** The expected values are the median losses of ProbZelus's exact filters in its own worlds. */
    @ParameterizedTest
    @CsvSource({"ROBOT, 86", "DELAYED_GPS, 88"})
    void theRegulatorLosesWhatProbZelussDoes(Problem problem, double expected) {
        double[] losses = new double[400];
        Arrays.setAll(losses, seed -> {
            World world = problem.world(seed, World.STEPS);
            world.run(HandWritten.filter(problem, 1, 0), World.STEPS);
            return world.loss();
        });
        assertThat(Quantile.of(losses, 0.5)).isCloseTo(expected, within(2.0));
    }

    @Test
    void theSlamRobotTurnsWhereItBelievesTheEndsAre() {
        World world = Problem.SLAM.world(1, World.STEPS);
        List<Double> commands = new ArrayList<>();
        for (int believed : new int[] {5, 10, 5, 0, 5}) {
            commands.add(world.read()[0]);
            Estimate estimate = new Estimate(12);
            estimate.positions = new double[11];
            estimate.positions[believed] = 1;
            world.judge(estimate);
        }
        assertThat(commands).containsExactly(1.0, 1.0, -1.0, -1.0, 1.0);
    }

    @Test
    void targetsAndClutterComeAtTheirRates() {
        Scene scene = Scenes.targets(new SplittableRandom(1), 100_000);
        double targets =
                scene.truth().stream().mapToInt(row -> row.length / 3).average().orElseThrow();
        double detections = scene.readings().stream()
                .mapToInt(row -> row.length / 2)
                .average()
                .orElseThrow();
        assertThat(targets).isCloseTo(0.1 / (1 - Math.exp(-0.02)), withinPercentage(6));
        assertThat(detections - targets).isCloseTo(1, withinPercentage(2));
    }
}
