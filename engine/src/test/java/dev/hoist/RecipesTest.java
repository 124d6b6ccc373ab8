package dev.hoist;

import static dev.hoist.testing.Runs.assertExact;
import static dev.hoist.testing.Runs.last;
import static dev.hoist.testing.Runs.logNormal;
import static dev.hoist.testing.Runs.options;
import static dev.hoist.testing.Runs.run;
import static dev.hoist.testing.Runs.steps;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.hoist.testing.Data;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** Each recipe on its sample ticks, against an answer worked out by other means. */
class RecipesTest {
    private static List<Posterior> exactly(String name) {
        return run(Data.model("recipes/" + name), options(), Data.ticks("recipes/" + name));
    }

    private static List<Posterior> sampled(String name) {
        return steps(
                Data.model("recipes/" + name)
                        .newFilter(options().particles(200_000).build()),
                Data.ticks("recipes/" + name));
    }

    @Test
    void theDocsPrintEveryRecipeAsItIs() {
        String page = Data.read(Path.of("..", "docs", "recipes.md"));
        Data.modelNames().stream()
                .filter(name -> name.startsWith("recipes/"))
                .forEach(name -> assertThat(page).contains(Data.source(name)));
    }

    @Test
    void gaps() {
        List<Posterior> got = exactly("gaps");
        assertExact(got.get(0), "level", 0.5, 0.5);
        assertExact(got.get(1), "level", 0.5, 1.5);
        assertThat(got.get(1).logLikelihood()).isEqualTo(0.0);
        assertExact(got.get(2), "level", 16 / 7.0, 5 / 7.0);
    }

    @Test
    void unevenTime() {
        assertExact(last(exactly("uneven-time")), "level", 299 / 88.0, 21 / 44.0);
    }

    @Test
    void twoRates() {
        List<Posterior> got = exactly("two-rates");
        assertExact(got.get(0), "level", 2 / 3.0, 4 / 9.0);
        assertExact(got.get(1), "level", 9 / 7.0, 52 / 49.0);
        assertExact(got.get(2), "level", 53 / 30.0, 101 / 150.0);
    }

    @Test
    void lateReadings() {
        // The reading of the first level leaves it at (2, 1/2), and two steps of drift follow.
        assertExact(exactly("late-readings").get(2), "level", 2, 2.5);
    }

    @Test
    void smoothing() {
        // The three readings have the covariance [2 1 1; 1 3 2; 1 2 4], and each has covariance 1 with the first level.
        assertExact(last(exactly("smoothing")), "smoothed", 12 / 13.0, 5 / 13.0);
    }

    @Test
    void standardDeviation() {
        double precision = 1 / 100.0 + 2 / 0.25;
        assertExact(
                last(exactly("standard-deviation")),
                "temperature",
                (20 / 100.0 + 45.5 / 0.25) / precision,
                1 / precision);
    }

    @Test
    void unknownNoise() {
        double count = 4.1;
        double shape = 3 + 2;
        double scale = 2 + (9.75 - 5.5 * 5.5 / count) / 2;
        Posterior got = last(exactly("unknown-noise"));
        assertExact(got, "mu", 5.5 / count, scale / (shape - 1) / count);
        assertExact(got, "noise", scale / (shape - 1), Math.pow(scale / (shape - 1), 2) / (shape - 2));
    }

    @Test
    void anomaly() {
        double fault = 0;
        List<Posterior> got = exactly("anomaly");
        for (int t = 0; t < got.size(); t++) {
            double y = Data.number(Data.ticks("recipes/anomaly").get(t), "y");
            double prior = 0.8 * fault + 0.01 * (1 - fault);
            double faulty = prior * Math.exp(logNormal(y, 20, 100));
            fault = faulty / (faulty + (1 - prior) * Math.exp(logNormal(y, 20, 1)));
            assertThat(got.get(t).mean("fault")).isCloseTo(fault, within(1e-12));
        }
    }

    @Test
    void robustNoise() {
        double[] grid =
                IntStream.rangeClosed(-400, 700).mapToDouble(i -> i / 50.0).toArray();
        double[] density =
                Arrays.stream(grid).map(x -> Math.exp(logNormal(x, 0, 1))).toArray();
        List<Posterior> got = sampled("robust-noise");
        for (int t = 0; t < got.size(); t++) {
            double y = Data.number(Data.ticks("recipes/robust-noise").get(t), "y");
            double[] weights = new double[grid.length];
            double moment = 0;
            for (int i = 0; i < grid.length; i++) {
                weights[i] = density[i] * Math.pow(1 + Math.pow(y - grid[i], 2) / 3, -2);
                moment += weights[i] * grid[i];
            }
            assertThat(got.get(t).mean("level"))
                    .isCloseTo(moment / Arrays.stream(weights).sum(), within(0.03));
            Arrays.setAll(
                    density,
                    i -> IntStream.range(0, grid.length)
                            .mapToDouble(j -> weights[j] * Math.exp(logNormal(grid[i], grid[j], 0.1)))
                            .sum());
        }
    }

    @Test
    void angles() {
        // With the readings unwrapped by hand, it is a Kalman filter with a flat prior.
        double mean = 3.1;
        double variance = 0.04;
        for (double y : new double[] {2 * Math.PI - 3.1, 3.05, 2 * Math.PI - 3.12}) {
            double gain = (variance + 0.01) / (variance + 0.05);
            mean += gain * (y - mean);
            variance = gain * 0.04;
        }
        Posterior got = last(sampled("angles"));
        assertThat(got.mean("east")).isCloseTo(Math.cos(mean) * Math.exp(-variance / 2), within(0.002));
        assertThat(got.mean("north")).isCloseTo(Math.sin(mean) * Math.exp(-variance / 2), within(0.004));
    }
}
