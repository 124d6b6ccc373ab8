package dev.hoist.fallback;

import static dev.hoist.testing.Runs.options;
import static dev.hoist.testing.Runs.series;
import static dev.hoist.testing.Runs.steps;
import static org.assertj.core.api.Assertions.assertThat;

import dev.hoist.Fallback;
import dev.hoist.Model;
import dev.hoist.Posterior;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.numbers.gamma.Erfc;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

/** Models of other kinds than the reference cases, against a bootstrap filter of many particles written by hand. */
class PlantsTest {
    private static final int STEPS = 50;

    private static double normal(SplittableRandom random, double mean, double variance) {
        return mean + Math.sqrt(variance) * random.nextGaussian();
    }

    private static double bell(double error, double variance) {
        return Math.exp(-0.5 * error * error / variance);
    }

    private static double count(SplittableRandom random, double rate) {
        int count = 0;
        for (double time = random.nextExponential(); time < rate; time += random.nextExponential()) {
            count++;
        }
        return count;
    }

    /** Poisson's mass over its highest value for this count. */
    private static double counted(double rate, double y) {
        return Math.exp(y * Math.log(rate / Math.max(y, 1)) + y - rate);
    }

    private static Plant pendulum() {
        return new Plant(
                "pendulum",
                """
                let proba pendulum y = (angle, speed) where
                  rec angle = sample (gaussian (1.5, 0.5)) -> pre angle +. 0.1 *. pre speed
                  and speed = sample (gaussian ((0., 1.) -> (pre speed -. 0.981 *. sin angle, 0.01)))
                  and () = observe (gaussian (sin angle, 0.04), y)
                """,
                r -> new double[] {normal(r, 1.5, 0.5), normal(r, 0, 1)},
                (s, t, r) -> {
                    s[0] += 0.1 * s[1];
                    s[1] = normal(r, s[1] - 0.981 * Math.sin(s[0]), 0.01);
                },
                (s, r) -> normal(r, Math.sin(s[0]), 0.04),
                (s, y) -> bell(y - Math.sin(s[0]), 0.04));
    }

    private static Plant tank() {
        return new Plant(
                "tank",
                """
                let proba tank y = (level, outlet) where
                  rec outlet = sample (gaussian ((0.1, 0.0009) -> (pre outlet, 1e-6)))
                  and level = sample (gaussian ((2., 0.25) ->
                    (pre level +. 0.03 -. pre outlet *. sqrt (max 0. (pre level)), 4e-4)))
                  and () = observe (gaussian (level, 0.01), y)
                """,
                r -> new double[] {normal(r, 2, 0.25), normal(r, 0.1, 0.0009)},
                (s, t, r) -> {
                    s[0] = normal(r, s[0] + 0.03 - s[1] * Math.sqrt(Math.max(0, s[0])), 4e-4);
                    s[1] = normal(r, s[1], 1e-6);
                },
                (s, r) -> normal(r, s[0], 0.01),
                (s, y) -> bell(y - s[0], 0.01));
    }

    private static Plant epidemic() {
        return new Plant(
                "epidemic",
                """
                let proba epidemic y = (well, ill, spread) where
                  rec spread = sample (gaussian ((-0.9, 0.04) -> (pre spread, 0.002)))
                  and caught = exp (pre spread) *. pre well *. pre ill
                  and well = 0.99 -> pre well -. caught
                  and ill = sample (lognormal (-5., 0.5)) -> 0.85 *. pre ill +. caught
                  and () = observe (poisson (1. +. 200. *. max 0. ill), y)
                """,
                r -> new double[] {0.99, Math.exp(normal(r, -5, 0.25)), normal(r, -0.9, 0.04)},
                (s, t, r) -> {
                    double caught = Math.exp(s[2]) * s[0] * s[1];
                    s[0] -= caught;
                    s[1] = 0.85 * s[1] + caught;
                    s[2] = normal(r, s[2], 0.002);
                },
                (s, r) -> count(r, 1 + 200 * s[1]),
                (s, y) -> counted(1 + 200 * s[1], y));
    }

    /** The benchmark of Gordon, Salmond and Smith (1993), whose posterior has two modes at most steps. */
    private static Plant growth() {
        return new Plant(
                "growth",
                """
                let proba growth y = x where
                  rec t = 0. fby (t +. 1.)
                  and x = sample (gaussian ((0., 5.) ->
                    (0.5 *. pre x +. 25. *. pre x /. (1. +. pre x *. pre x) +. 8. *. cos (1.2 *. t), 10.)))
                  and () = observe (gaussian (x *. x /. 20., 1.), y)
                """,
                r -> new double[] {normal(r, 0, 5)},
                (s, t, r) -> s[0] = normal(r, 0.5 * s[0] + 25 * s[0] / (1 + s[0] * s[0]) + 8 * Math.cos(1.2 * t), 10),
                (s, r) -> normal(r, s[0] * s[0] / 20, 1),
                (s, y) -> bell(y - s[0] * s[0] / 20, 1));
    }

    private static Plant hunters() {
        return new Plant(
                "predator and prey",
                """
                let proba hunters y = (prey, predators) where
                  rec prey = sample (gaussian ((3., 0.3) -> (pre prey +. 0.3 -. 0.03 *. exp (pre predators), 0.005)))
                  and predators = sample (gaussian ((2., 0.3) ->
                    (pre predators +. 0.01 *. exp (pre prey) -. 0.25, 0.005)))
                  and () = observe (poisson (exp prey), y)
                """,
                r -> new double[] {normal(r, 3, 0.3), normal(r, 2, 0.3)},
                (s, t, r) -> {
                    double prey = Math.exp(s[0]);
                    s[0] = normal(r, s[0] + 0.3 - 0.03 * Math.exp(s[1]), 0.005);
                    s[1] = normal(r, s[1] + 0.01 * prey - 0.25, 0.005);
                },
                (s, r) -> count(r, Math.exp(s[0])),
                (s, y) -> counted(Math.exp(s[0]), y));
    }

    private static Plant terrain() {
        return new Plant(
                "terrain",
                """
                let proba terrain y = (place, speed) where
                  rec speed = sample (gaussian ((1., 0.01) -> (pre speed, 4e-4)))
                  and place = sample (gaussian ((0., 400.) -> (pre place +. pre speed, 0.01)))
                  and () = observe (gaussian (sin (0.5 *. place) +. 0.7 *. sin (0.13 *. place), 0.09), y)
                """,
                r -> new double[] {normal(r, 0, 400), normal(r, 1, 0.01)},
                (s, t, r) -> {
                    s[0] = normal(r, s[0] + s[1], 0.01);
                    s[1] = normal(r, s[1], 4e-4);
                },
                (s, r) -> normal(r, Math.sin(0.5 * s[0]) + 0.7 * Math.sin(0.13 * s[0]), 0.09),
                (s, y) -> bell(y - Math.sin(0.5 * s[0]) - 0.7 * Math.sin(0.13 * s[0]), 0.09));
    }

    private static Plant jumps() {
        return new Plant(
                "jumps behind a threshold",
                """
                let proba jumps y = level where
                  rec jump = sample (bernoulli 0.05)
                  and level = sample (gaussian ((0., 1.) -> (0.95 *. pre level, if jump then 2. else 0.01)))
                  and () = observe (dirac (sample (gaussian (level, 0.25)) > 0.), y > 0.)
                """,
                r -> new double[] {normal(r, 0, 1)},
                (s, t, r) -> s[0] = normal(r, 0.95 * s[0], r.nextDouble() < 0.05 ? 2 : 0.01),
                (s, r) -> Math.signum(normal(r, s[0], 0.25)),
                (s, y) -> 0.5 * Erfc.value(-y * s[0] * Math.sqrt(2)));
    }

    private static Plant coefficient() {
        return new Plant(
                "unknown coefficient",
                """
                let proba coefficient y = (x, a) where
                  rec init a = sample (gaussian (0.3, 0.16))
                  and x = sample (gaussian ((0., 1.) -> (a *. pre x, 1.)))
                  and () = observe (gaussian (x, 0.5), y)
                """,
                r -> new double[] {normal(r, 0, 1), normal(r, 0.3, 0.16)},
                (s, t, r) -> s[0] = normal(r, s[1] * s[0], 1),
                (s, r) -> normal(r, s[0], 0.5),
                (s, y) -> bell(y - s[0], 0.5));
    }

    static Stream<Arguments> plants() {
        return Stream.of(pendulum(), tank(), epidemic(), growth(), hunters(), terrain(), jumps(), coefficient())
                .flatMap(plant -> IntStream.rangeClosed(1, Integer.getInteger("streams", 1))
                        .mapToObj(seed -> Arguments.of(plant, seed)));
    }

    @ParameterizedTest
    @MethodSource("plants")
    void autoIsCloseToTheReferenceAndNoFurtherThanDraw(Plant plant, int seed) {
        double[] readings = plant.readings(STEPS, seed);
        double[][] reference = plant.reference(readings, 100_000);
        Model model = Model.compile(plant.source());
        List<Map<String, Object>> ticks =
                series("y", Arrays.stream(readings).boxed().toArray());
        Accuracy auto = accuracy(steps(model.newFilter(options().seed(seed).build()), ticks), reference);
        Accuracy draw = accuracy(
                steps(
                        model.newFilter(
                                options().fallback(Fallback.DRAW).seed(seed).build()),
                        ticks),
                reference);

        assertThat(auto.error()).isLessThan(Math.min(0.15, draw.error() + 0.05));
        assertThat(auto.shareOfGoodSds()).isGreaterThanOrEqualTo(0.98);
    }

    private static Accuracy accuracy(List<Posterior> got, double[][] reference) {
        // A number that the model fixes at the first step has no spread to measure an error by.
        return Accuracy.of(
                got, reference[0].length / 2, 1, (step, output, moment) -> reference[step][2 * output + moment]);
    }
}
