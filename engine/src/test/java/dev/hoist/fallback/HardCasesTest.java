package dev.hoist.fallback;

import static dev.hoist.testing.Runs.assertMoments;
import static dev.hoist.testing.Runs.last;
import static dev.hoist.testing.Runs.logNormal;
import static dev.hoist.testing.Runs.options;
import static dev.hoist.testing.Runs.run;
import static dev.hoist.testing.Runs.series;
import static dev.hoist.testing.Runs.steps;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.hoist.Fallback;
import dev.hoist.Filter;
import dev.hoist.Model;
import dev.hoist.Posterior;
import dev.hoist.Simulation;
import dev.hoist.testing.Data;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.apache.commons.math3.special.Gamma;
import org.apache.commons.numbers.gamma.Erfc;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Small inputs on which a blind draw goes wrong. Under {@code auto} each is right, and under {@code draw} right or warned of. */
class HardCasesTest {
    private static final String RARE = """
            let proba m y = fault where
              rec fault = sample (bernoulli 1e-4)
              and () = observe ((if fault then student_t (0., 100., 3.) else gaussian (0., 1.)), y)
            """;
    private static final String PRECISE = """
            let proba m y = x where
              rec x = sample (gaussian ((0., 1e7) -> (pre x, 0.01)))
              and () = observe (gaussian (exp (x /. 1000.), 1e-8), y)
            """;
    private static final String VAGUE_PRECISION = """
            let proba m y = tau where
              rec init tau = sample (gamma (0.001, 0.001))
              and init mu = sample (gaussian (0., 1e6))
              and () = observe (gaussian (mu, 1. /. tau), y)
            """;
    private static final String SPREAD = """
            let proba m y = s where
              rec %s
              and () = observe (gaussian (0., s *. s), y)
            """;

    private static List<Map<String, Object>> readings(int count, IntFunction<Object> reading) {
        return series("y", IntStream.range(0, count).mapToObj(reading).toArray());
    }

    /** The last posterior is within a third of a standard deviation of the truth, and its own within a fifth. */
    private static void check(Model model, List<Map<String, Object>> ticks, double mean, double sd, int seeds) {
        for (int seed = 1; seed <= seeds; seed++) {
            Posterior auto = last(steps(model.newFilter(options().seed(seed).build()), ticks));
            assertThat(auto.mean(0)).as("seed %d", seed).isCloseTo(mean, within(sd / 3));
            assertThat(Math.sqrt(auto.variance(0))).as("seed %d", seed).isCloseTo(sd, within(sd / 5));

            Posterior drawn = last(steps(
                    model.newFilter(options().fallback(Fallback.DRAW).seed(seed).build()), ticks));
            boolean right =
                    Math.abs(drawn.mean(0) - mean) < sd && Math.abs(Math.log(drawn.variance(0) / sd / sd)) < 1.4;
            assertThat(right || !drawn.warnings().isEmpty())
                    .as("seed %d: %s", seed, drawn)
                    .isTrue();
        }
    }

    @ParameterizedTest
    @EnumSource(Fallback.class)
    void aRareBranchIsNeverMissed(Fallback fallback) {
        Posterior got =
                last(run(Model.compile(RARE), options().fallback(fallback).seed(1), series("y", 30)));
        if (fallback == Fallback.DRAW) {
            assertThat(got.warnings()).extracting(Posterior.Warning::code).contains("misfit");
            return;
        }
        assertThat(got.mean(0)).isEqualTo(1);
        assertThat(got.logLikelihood()).isCloseTo(Math.log(1e-4 * 2 / (Math.PI * Math.sqrt(300)) / 16), within(1e-10));
        assertThat(got.warnings()).isEmpty();
    }

    @Test
    void aRareCrossingOfAThresholdIsNeverMissed() {
        Posterior got = last(run("""
                let proba m y = x where
                  rec x = sample (gaussian (0., 1.))
                  and () = present x > 6. -> observe (gaussian (50., 1.), y) else observe (gaussian (0., 1.), y)
                """, series("y", 50)));
        double tail = 0.5 * Erfc.value(6 / Math.sqrt(2));
        assertThat(got.logLikelihood()).isCloseTo(Math.log(tail) + logNormal(0, 0, 1), within(1e-4));
        assertThat(got.mean(0)).isCloseTo(Math.exp(logNormal(6, 0, 1)) / tail, within(1e-4));
    }

    @Test
    void theOutlierModelLocksOnFarOutInItsPrior() {
        check(Data.model("outlier"), readings(10, i -> 420 + 0.1 * (i % 3)), 420.0595, Math.sqrt(0.618), 5);
    }

    @Test
    void theRobustRecipeIgnoresASpike() {
        List<Map<String, Object>> ticks = series("y", 0.1, -0.1, 0.2, 1023, 0, 0.1);
        List<Posterior> got = run(Data.model("recipes/robust-noise"), options(), ticks);
        assertMoments(got.get(3).mean(0), got.get(3).variance(0), 0.062, 0.414, 0.02);
        assertMoments(got.get(5).mean(0), got.get(5).variance(0), 0.059, 0.295, 0.025);
        check(Data.model("recipes/robust-noise"), ticks, 0.059, Math.sqrt(0.295), 5);
    }

    @Test
    void aPreciseSensorBehindAVaguePriorWithGaps() {
        // The reading pins x to within 0.1 / e, and a drift of 0.01 then has little say.
        double noise = 0.01 / Math.E / Math.E;
        double variance = noise;
        for (int step = 0; step < 9; step++) {
            variance = 1 / (1 / (variance + 0.01) + 1 / noise);
        }
        check(Model.compile(PRECISE), readings(9, i -> i % 5 == 4 ? null : Math.E), 1000, Math.sqrt(variance), 5);
    }

    @Test
    void aPrecisionIsLearntFromAPriorThatIsNearlyAllOnZero() {
        Random random = new Random(1);
        double[] y =
                random.doubles(200).map(unused -> 5 + 2 * random.nextGaussian()).toArray();
        double mean = Arrays.stream(y).average().orElseThrow();
        double rate = Arrays.stream(y).map(x -> (x - mean) * (x - mean) / 2).sum();
        check(Model.compile(VAGUE_PRECISION), readings(200, i -> y[i]), 99.5 / rate, Math.sqrt(99.5) / rate, 60);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "s = sample (uniform_float (0.1, 1000.)) -> sample (gaussian (pre s, 1e-8))",
                "init s = sample (uniform_float (0.1, 1000.))"
            })
    void aSpreadThatBarelyDriftsOrNotAtAll(String equation) {
        // With a flat prior on s, 1 / s² is gamma with the shape 299.5 and the rate 1200.
        double mean = Math.sqrt(1200) * Math.exp(Gamma.logGamma(299) - Gamma.logGamma(299.5));
        check(
                Model.compile(SPREAD.formatted(equation)),
                readings(600, i -> 2 - 4 * (i % 2)),
                mean,
                Math.sqrt(1200 / 298.5 - mean * mean),
                5);
    }

    @Test
    void theGpsModelTakesMapCoordinates() {
        List<Map<String, Object>> ticks = IntStream.range(0, 30)
                .mapToObj(
                        t -> Map.<String, Object>of("dt", Math.min(t, 1), "east", 500_000 + t, "north", 4_649_776 + t))
                .toList();
        List<Posterior> got = run(Data.model("gps-track"), options(), ticks);
        for (int t = 0; t < got.size(); t++) {
            assertThat(got.get(t).mean("x")).isCloseTo(500_000 + t, within(0.01));
            assertThat(got.get(t).mean("y")).isCloseTo(4_649_776 + t, within(0.01));
            assertThat(got.get(t).warnings()).isEmpty();
        }
    }

    @ParameterizedTest
    @ValueSource(ints = {1, 2, 3})
    void rangeAndBearingKeepsItsOwnSimulatedTarget(int seed) {
        Model model = Data.model("range-bearing");
        Simulation world = model.simulate(options().seed(seed).build());
        Filter filter = model.newFilter(options().seed(seed).build());
        int lost = 0;
        for (int t = 0; t < 3000; t++) {
            Simulation.Step step = world.next(model.newTick());
            Posterior got = filter.step(step.observations());
            boolean far = step.outputs().entrySet().stream()
                    .anyMatch(truth -> Math.abs((Double) truth.getValue() - got.mean(truth.getKey()))
                            > 5 * Math.sqrt(got.variance(truth.getKey())));
            lost += far ? 1 : 0;
        }
        assertThat(lost).isLessThanOrEqualTo(15);
    }
}
