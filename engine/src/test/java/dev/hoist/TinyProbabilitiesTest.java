package dev.hoist;

import static dev.hoist.testing.Runs.assertRefused;
import static dev.hoist.testing.Runs.last;
import static dev.hoist.testing.Runs.logNormal;
import static dev.hoist.testing.Runs.options;
import static dev.hoist.testing.Runs.run;
import static dev.hoist.testing.Runs.series;
import static dev.hoist.testing.Runs.steps;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Finite variables whose probabilities fall below the least double, and come back. */
class TinyProbabilitiesTest {
    @Test
    void aChainComesBackToAStateThatSeemedRuledOut() {
        List<Posterior> got = run("""
                let proba m y = s where
                  rec s = 0 -> (if sample (bernoulli 0.1) then (pre s + 1) mod 3 else pre s)
                  and () = observe (gaussian (1000. *. float s, 400.), y)
                """, series("y", 0, 1000, 0, 0, 0));
        double[][] moves = {{0.9, 0.1, 0}, {0, 0.9, 0.1}, {0.1, 0, 0.9}};
        assertForward(got, moves, new double[] {1, 0, 0}, 400, 0, 1000, 0, 0, 0);
        assertThat(((Summary.OfInt) got.get(2).outputs().get("s")).probs().get(0L))
                .isCloseTo(0.9, within(1e-9));
        assertThat(got.stream().mapToDouble(Posterior::logLikelihood).sum()).isCloseTo(-1269.995, within(1e-3));
    }

    @ParameterizedTest
    @ValueSource(ints = {1, 2, 3, 4, 5, 6})
    void sparseChainsWithWildReadingsAgreeWithTheForwardAlgorithm(int seed) {
        Random random = new Random(seed);
        int states = 3 + seed;
        double[][] moves = new double[states][states];
        for (int i = 0; i < states; i++) {
            moves[i][i] = 0.75;
            moves[i][(i + 1 + random.nextInt(2)) % states] = 0.25;
        }
        double[] first = new double[states];
        first[0] = 1;
        double[] ys = random.ints(30, 0, states)
                .mapToDouble(s -> 1000 * s + random.nextGaussian())
                .toArray();
        String rows = Arrays.stream(moves)
                .map(row -> Arrays.toString(row)
                        .replace(",", ";")
                        .replace("[", "[|")
                        .replace("]", "|]"))
                .collect(Collectors.joining("; "));
        List<Posterior> got =
                run("""
                let moves = [| %s |]
                let proba m y = s where
                  rec s = 0 -> sample (categorical moves.(pre s))
                  and () = observe (gaussian (1000. *. float s, 100.), y)
                """.formatted(rows), series("y", Arrays.stream(ys).boxed().toArray()));
        assertForward(got, moves, first, 100, ys);
    }

    /** The forward algorithm on logarithms. */
    private static void assertForward(
            List<Posterior> got, double[][] moves, double[] first, double noise, double... ys) {
        double[] logs = Arrays.stream(first).map(Math::log).toArray();
        for (int step = 0; step < ys.length; step++) {
            double[] joint = new double[logs.length];
            for (int to = 0; to < logs.length; to++) {
                double[] ways = new double[logs.length];
                for (int from = 0; from < logs.length; from++) {
                    ways[from] = logs[from] + Math.log(moves[from][to]);
                }
                joint[to] = (step == 0 ? logs[to] : logSum(ways)) + logNormal(ys[step], 1000 * to, noise);
            }
            double total = logSum(joint);
            double mean = 0;
            for (int s = 0; s < logs.length; s++) {
                logs[s] = joint[s] - total;
                mean += s * Math.exp(logs[s]);
            }
            assertThat(got.get(step).exact()).isTrue();
            assertThat(got.get(step).logLikelihood()).isCloseTo(total, within(1e-7));
            assertThat(got.get(step).mean("s")).isCloseTo(mean, within(1e-7));
        }
    }

    private static double logSum(double[] logs) {
        double largest = Arrays.stream(logs).max().orElseThrow();
        return Double.isInfinite(largest)
                ? largest
                : largest
                        + Math.log(Arrays.stream(logs)
                                .map(log -> Math.exp(log - largest))
                                .sum());
    }

    private static String madeOnce(String reading) {
        return "let proba m y = z where rec init z = sample (bernoulli 0.5) and () = " + reading;
    }

    @Test
    void aChoiceMadeOnceIsUndoneByLaterReadingsEvenAfterASnapshot() {
        Model model = Model.compile(madeOnce("observe (gaussian ((if z then 1. else 0.), 1e-4), y)"));
        List<Posterior> got = run(model, options(), series("y", 0, 1, 1));
        assertThat(got.stream().mapToDouble(reply -> reply.mean("z")).toArray())
                .containsExactly(new double[] {0, 0.5, 1}, within(1e-9));
        Filter filter = model.newFilter();
        filter.step(Map.of("y", 0));
        assertThat(filter.state().get(0).distribution()).isEqualTo("bernoulli (0)");
        assertThat(model.restore(filter.snapshot(), new MemoryBudget(1 << 20))
                        .step(Map.of("y", 1))
                        .mean("z"))
                .isCloseTo(0.5, within(1e-9));
    }

    @Test
    void manyMildReadingsAreUndoneToo() {
        Filter filter = Model.compile(madeOnce("observe (bernoulli (if z then 0.9 else 0.1), y)"))
                .newFilter();
        steps(filter, Collections.nCopies(2000, Map.of("y", false)));
        assertThat(last(steps(filter, Collections.nCopies(2001, Map.of("y", true))))
                        .mean("z"))
                .isCloseTo(0.9, within(1e-8));
    }

    @Test
    void aReadingThatOnlyAnUnlikelyValueAllowsIsPossible() {
        List<Posterior> got =
                run(madeOnce("observe (binomial (2000, (if z then 0.5 else 0.)), y)"), series("y", 0, 1000));
        assertThat(got.get(1).mean("z")).isEqualTo(1);
    }

    @Test
    void aFaultUnderAnUnlikelyValueIsNotPassedOver() {
        Filter filter = Model.compile("""
                let proba m (y, d) = x where
                  rec init z = sample (bernoulli 0.5)
                  and () = observe (gaussian ((if z then 1. else 0.), 1e-4), y)
                  and x = 1. /. (if z then d else 1.)
                """).newFilter();
        filter.step(Map.of("y", 0, "d", 1));
        assertRefused(() -> filter.step(Map.of("y", 1, "d", 0)), ErrorCode.BAD_PARAMETER, "division by zero");
    }
}
