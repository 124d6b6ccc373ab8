package dev.hoist;

import static dev.hoist.testing.Runs.assertExact;
import static dev.hoist.testing.Runs.assertRefused;
import static dev.hoist.testing.Runs.last;
import static dev.hoist.testing.Runs.logNormal;
import static dev.hoist.testing.Runs.options;
import static dev.hoist.testing.Runs.run;
import static dev.hoist.testing.Runs.series;
import static dev.hoist.testing.Runs.silence;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.List;
import java.util.Map;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Readings with no noise: constraints, and point masses beside densities. */
class NoiselessReadingsTest {
    @Test
    void aConstraintAtZeroCanBeRepeated() {
        run(
                        "let proba m () = a where rec init a = sample (gaussian (10., 100.)) and () = observe (dirac (0.1 *. a +. 0.7), 0.)",
                        silence(5))
                .forEach(reply -> assertExact(reply, "a", -7, 0));
    }

    @Test
    void soCanOneOverSeveralVariablesInAnyUnits() {
        for (int seed = 0; seed < 30; seed++) {
            Random random = new Random(seed);
            double unit = Math.pow(10, random.nextInt(13) - 6);
            double[] k = random.doubles(3, 0.1, 2).toArray();
            double offset = unit * random.nextDouble();
            List<Posterior> got = run("""
                    let proba m () = a where
                      rec init a = sample (gaussian (%1$s, %2$s))
                      and init b = sample (gaussian (0., %2$s))
                      and init c = sample (gaussian (0., %2$s))
                      and () = observe (gaussian (%3$s *. a +. %4$s *. b -. %5$s *. c +. %6$s, 0.), 0.)
                    """.formatted(unit, unit * unit, k[0], k[1], k[2], offset), silence(4));
            double squares = k[0] * k[0] + k[1] * k[1] + k[2] * k[2];
            got.forEach(reply -> assertExact(
                    reply,
                    "a",
                    unit - k[0] * (k[0] * unit + offset) / squares,
                    unit * unit * (1 - k[0] * k[0] / squares)));
            assertThat(got.subList(1, 4)).allMatch(reply -> reply.logLikelihood() == 0);
        }
    }

    @Test
    void soCanOneOnVariablesThatDependOnAChoice() {
        for (int seed = 0; seed < 10; seed++) {
            double[] k = new Random(seed).doubles(2, 0.1, 2).toArray();
            List<Posterior> got = run("""
        let proba m () = z where
          rec init z = sample (bernoulli 0.5)
          and init a = sample (gaussian ((if z then 3. else 5.), 1.))
          and init b = sample (gaussian (0., 1.))
          and () = observe (dirac (b -. 1.), 0.)
          and () = observe (dirac (%s *. a -. %s *. b), 0.)
        """.formatted(k[0], k[1]), silence(4));
            double odds = Math.exp(logNormal(k[1] / k[0], 3, 1) - logNormal(k[1] / k[0], 5, 1));
            got.forEach(reply -> assertThat(reply.mean("z")).isCloseTo(odds / (1 + odds), within(1e-9)));
        }
    }

    @Test
    void aConstraintThatIsBrokenIsStillRefused() {
        Filter filter = Model.compile(
                        "let proba m y = a where rec init a = sample (gaussian (10., 100.)) and () = observe (dirac (0.1 *. a +. 0.7), y)")
                .newFilter();
        filter.step(Map.of("y", 0));
        assertRefused(() -> filter.step(Map.of("y", 1e-10)), ErrorCode.IMPOSSIBLE_OBSERVATION);
    }

    private static String stuck(String reading) {
        return "let proba m y = z where rec z = sample (bernoulli 0.25) and x = sample (gaussian (0., 1e-4)) and () = "
                + reading;
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "observe ((if z then dirac 0. else gaussian (0., 1e-4)), y)",
                "observe (gaussian (0., (if z then 0. else 1e-4)), y)",
                "observe (dirac (if z then 0. else x), y)",
                "present z -> observe (dirac 0., y) else observe (gaussian (0., 1e-4), y)",
                "present z -> observe (gaussian (0., 0.), y) else observe (dirac x, y)"
            })
    void aPointMassOutweighsADensity(String reading) {
        for (Fallback fallback : List.of(Fallback.AUTO, Fallback.DRAW)) {
            List<Posterior> got =
                    run(Model.compile(stuck(reading)), options().fallback(fallback), series("y", 0, 0.01, 0));
            assertThat(got.stream().mapToDouble(reply -> reply.mean("z")).toArray())
                    .containsExactly(new double[] {1, 0, 1}, within(1e-12));
            double slack = fallback == Fallback.AUTO ? 1e-9 : 0.25;
            assertThat(got.get(0).logLikelihood()).isCloseTo(Math.log(0.25), within(slack));
            assertThat(got.get(1).logLikelihood()).isCloseTo(Math.log(0.75) + logNormal(0.01, 0, 1e-4), within(slack));
        }
    }

    @Test
    void aDensityThatAPointMassOutweighedNeverComesBack() {
        Filter filter = Model.compile(
                        "let proba m y = z where rec init z = sample (bernoulli 0.5) and () = observe (gaussian (0., (if z then 0. else 1.)), y)")
                .newFilter();
        assertThat(filter.step(Map.of("y", 0)).mean("z")).isEqualTo(1);
        assertRefused(() -> filter.step(Map.of("y", 1)), ErrorCode.IMPOSSIBLE_OBSERVATION);
    }

    @Test
    void aPointMassThatIsRuledOutOutweighsNothing() {
        List<Posterior> got = run(
                "let proba m y = z where rec init z = sample (bernoulli 0.5) and () = observe (gaussian (0., (if z then 0. else 1.)), y)",
                series("y", 1, 0));
        assertThat(got.get(1).mean("z")).isEqualTo(0);
        assertThat(got.get(1).logLikelihood()).isCloseTo(logNormal(0, 0, 1), within(1e-12));
    }

    @Test
    void aParticleThatObservesNothingIsNotOutweighed() {
        Posterior reply = last(run(stuck("present z -> observe (dirac 0., y) else ()"), series("y", 0)));
        assertThat(reply.mean("z")).isCloseTo(0.25, within(1e-12));
    }

    @Test
    void aChoiceBetweenAConstantAndAGaussianIsSolved() {
        Posterior reply = last(run("""
                let proba m () = (z, x) where
                  rec z = sample (bernoulli 0.5) and x = sample (gaussian (0., 1.))
                  and () = observe (dirac (if z then 0. else x), 0.5)
                """, silence(1)));
        assertThat(reply.mean("z")).isEqualTo(0);
        assertExact(reply, "x", 0.5, 0);
    }

    @Test
    void soIsOneBetweenAConstantAndAnyOtherContinuousVariable() {
        List<Posterior> got = run("""
                let proba m y = (wet, amount) where
                  rec wet = sample (bernoulli 0.3) and amount = sample (exponential 2.)
                  and () = observe (dirac (if wet then 10. *. amount else 0.), y)
                """, series("y", 5, 0));
        assertThat(got.get(0).mean("wet")).isEqualTo(1);
        assertThat(got.get(0).mean("amount")).isEqualTo(0.5);
        assertThat(got.get(0).logLikelihood()).isCloseTo(Math.log(0.3 * 0.2) - 1, within(1e-12));
        assertThat(got.get(1).mean("wet")).isEqualTo(0);
        assertThat(got.get(1).logLikelihood()).isCloseTo(Math.log(0.7), within(1e-12));
    }

    @Test
    void aVariableIsSolvedForWithinItsRangeOnly() {
        Filter filter = Model.compile(
                        "let proba m y = u where rec u = sample (uniform_float (0., 0.01)) and () = observe (dirac u, y)")
                .newFilter();
        assertThat(filter.step(Map.of("y", 0.001)).logLikelihood()).isCloseTo(Math.log(100), within(1e-12));
        assertRefused(() -> filter.step(Map.of("y", 3)), ErrorCode.IMPOSSIBLE_OBSERVATION);
    }

    @Test
    void constantsMatchUpToRoundingAndIntsExactly() {
        assertThat(last(run(stuck("observe (dirac (if z then 0.1 +. 0.2 else 0.4), y)"), series("y", 0.3)))
                        .mean("z"))
                .isEqualTo(1);
        assertThat(last(run(
                                stuck("observe (dirac (if z then 1000000000000000 else 1000000000000001), y)"),
                                series("y", 1000000000000000L)))
                        .mean("z"))
                .isEqualTo(1);
    }
}
