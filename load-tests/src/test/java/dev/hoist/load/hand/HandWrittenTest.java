package dev.hoist.load.hand;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.hoist.Fallback;
import dev.hoist.FilterOptions;
import dev.hoist.Model;
import dev.hoist.load.peer.CommonsMathRobot;
import dev.hoist.load.peer.DenseSystem;
import dev.hoist.load.peer.EjmlKalman;
import dev.hoist.load.tracker.EngineTracker;
import dev.hoist.load.tracker.Estimate;
import dev.hoist.load.tracker.Models;
import dev.hoist.load.tracker.Tracker;
import dev.hoist.load.world.Problem;
import dev.hoist.load.world.World;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.LongFunction;
import java.util.stream.Stream;
import org.apache.commons.math3.stat.descriptive.SummaryStatistics;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The yardsticks are fair only if they compute what the engine does. */
class HandWrittenTest {
    @ParameterizedTest
    @EnumSource(names = {"BETA_BERNOULLI", "KALMAN_1D", "TREE", "WHEELS", "ROBOT", "DELAYED_GPS"})
    void anExactFilterGivesTheEnginesAnswers(Problem problem) {
        assertSame(
                engine(Models.compile(problem.id())),
                HandWritten.filter(problem, 1, 0),
                HandWritten.stream(problem, World.STEPS));
    }

    @Test
    void theLibrariesGiveTheEnginesAnswersForRobot() {
        double[][] stream = HandWritten.stream(Problem.ROBOT, World.STEPS);
        assertSame(engine(Models.compile("robot")), new CommonsMathRobot(), stream);
        assertSame(engine(Models.compile("robot")), EjmlKalman.robot(), stream);
    }

    @ParameterizedTest
    @ValueSource(ints = {4, 16})
    void ejmlGivesTheEnginesAnswersForADenseModel(int states) {
        DenseSystem system = new DenseSystem(states);
        assertSame(engine(Model.compile(system.source())), system.ejml(), system.stream(30));
    }

    /** The two draw different numbers, so their results are compared as samples, over seeds. */
    @ParameterizedTest
    @CsvSource({
        "GAUSSIAN_GAUSSIAN, 2000, 60",
        "OUTLIER, 2000, 60",
        "STOCHASTIC_VOLATILITY, 2000, 60",
        "SLAM, 1000, 30",
        "MTT, 300, 12"
    })
    void aParticleFilterAgreesWithTheEngineWithinSamplingError(Problem problem, int particles, int steps) {
        Model model = Models.compile(problem.id());
        double[][] stream = HandWritten.stream(problem, steps);
        FilterOptions.Builder options =
                FilterOptions.builder().fallback(Fallback.DRAW).particles(particles);
        List<SummaryStatistics> ours =
                results(seed -> new EngineTracker(model, options.seed(seed).build()), stream);
        List<SummaryStatistics> theirs = results(seed -> HandWritten.filter(problem, particles, seed), stream);
        for (int i = 0; i < ours.size(); i++) {
            double error = Math.sqrt((ours.get(i).getVariance() + theirs.get(i).getVariance())
                    / ours.get(i).getN());
            assertThat(theirs.get(i).getMean())
                    .as("result %d", i)
                    .isCloseTo(ours.get(i).getMean(), within(4 * error + 1e-9));
        }
    }

    /** Each side approximates in its own way, so they agree to within a small part of a standard deviation. */
    @Test
    void theDeterministicFiltersAgreeWithMoments() {
        Model turns = Model.compile(TurnsFilter.SOURCE);
        assertNear(turns, new TurnsFilter(), Models.simulate(turns, World.STEPS));
        assertNear(Model.compile(AttitudeFilter.SOURCE), new AttitudeFilter(), AttitudeFilter.stream(World.STEPS));
    }

    private static void assertNear(Model model, Tracker hand, double[][] stream) {
        Tracker engine = new EngineTracker(
                model, FilterOptions.builder().fallback(Fallback.MOMENTS).build());
        SummaryStatistics errors = new SummaryStatistics();
        SummaryStatistics ratios = new SummaryStatistics();
        for (int t = 0; t < stream.length; t++) {
            Estimate ours = engine.step(stream[t]);
            Estimate theirs = hand.step(stream[t]);
            for (int i = 0; i < 2 && t >= 20; i++) {
                errors.addValue((ours.mean[i] - theirs.mean[i]) / Math.sqrt(theirs.variance[i]));
                errors.addValue(ours.logLikelihood - theirs.logLikelihood);
                ratios.addValue(Math.log(ours.variance[i] / theirs.variance[i]));
            }
        }
        assertThat(errors.getQuadraticMean()).isLessThan(0.2);
        assertThat(ratios.getQuadraticMean()).isLessThan(0.2);
    }

    @ParameterizedTest
    @EnumSource
    void aResetFilterRepeatsItself(Problem problem) {
        double[][] stream = HandWritten.stream(problem, 110);
        Tracker filter = HandWritten.filter(problem, 50, 3);
        double fresh = Arrays.stream(stream)
                .mapToDouble(reading -> filter.step(reading).checksum())
                .sum();
        assertThat(filter.replay(stream)).isCloseTo(fresh, withinPercentage(1e-9));
    }

    /** The log likelihood, then each mean and variance, each added up over the steps. */
    private static List<SummaryStatistics> results(LongFunction<Tracker> filters, double[][] stream) {
        List<SummaryStatistics> results = new ArrayList<>();
        for (int seed = 0; seed < 16; seed++) {
            Tracker filter = filters.apply(seed);
            double[] totals = numbers(filter.step(stream[0]));
            for (int t = 1; t < stream.length; t++) {
                double[] step = numbers(filter.step(stream[t]));
                Arrays.setAll(totals, i -> totals[i] + step[i]);
            }
            for (int i = 0; i < totals.length; i++) {
                if (seed == 0) {
                    results.add(new SummaryStatistics());
                }
                results.get(i).addValue(totals[i]);
            }
        }
        return results;
    }

    private static double[] numbers(Estimate estimate) {
        return Stream.of(new double[] {estimate.logLikelihood}, estimate.mean, estimate.variance)
                .flatMapToDouble(Arrays::stream)
                .toArray();
    }

    private static Tracker engine(Model model) {
        return new EngineTracker(model, FilterOptions.defaults());
    }

    private static void assertSame(Tracker engine, Tracker other, double[][] stream) {
        for (double[] reading : stream) {
            assertThat(numbers(other.step(reading))).containsExactly(numbers(engine.step(reading)), within(1e-8));
        }
    }
}
