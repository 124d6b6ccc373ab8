package dev.hoist.generated;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.hoist.Posterior;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** A random program with ticks for it, and its true posterior by a computation that shares nothing with the engine. */
interface Generated {
    String source();

    List<Map<String, Object>> ticks();

    /** The truth after each tick. */
    List<Truth> truth();

    /** The truth at each step given all the ticks. Its log likelihood is that of them all. */
    List<Truth> smoothed();

    /** The outputs are {@code o0}, {@code o1} and so on. */
    record Truth(List<Double> means, List<List<Double>> covariance, double totalLogLikelihood) {
        void check(Posterior posterior, double total, double tolerance) {
            assertThat(total).as("log likelihood").isCloseTo(totalLogLikelihood, within(tolerance * 10));
            for (int i = 0; i < means.size(); i++) {
                double variance = covariance.get(i).get(i);
                assertThat(posterior.mean("o" + i))
                        .as("mean %d", i)
                        .isCloseTo(means.get(i), within(tolerance * (1 + Math.sqrt(Math.abs(variance)))));
                assertThat(posterior.variance("o" + i))
                        .as("variance %d", i)
                        .isCloseTo(variance, within(2 * tolerance * (1 + variance)));
                for (int j = 0; j < i && posterior.covariance().isPresent(); j++) {
                    assertThat(posterior
                                    .covariance()
                                    .orElseThrow()
                                    .matrix()
                                    .get(i)
                                    .get(j))
                            .isCloseTo(
                                    covariance.get(i).get(j),
                                    within(2
                                            * tolerance
                                            * (1 + variance + covariance.get(j).get(j))));
                }
            }
        }
    }

    default void checkSmoothed(List<Posterior> got, double tolerance) {
        List<Truth> truths = smoothed();
        assertThat(got).hasSameSizeAs(truths);
        double total = got.stream().mapToDouble(Posterior::logLikelihood).sum();
        for (int t = 0; t < got.size(); t++) {
            try {
                truths.get(t).check(got.get(t), total, tolerance);
            } catch (AssertionError e) {
                throw new AssertionError("smoothed step " + (t + 1) + " of\n" + source() + "\n" + e.getMessage(), e);
            }
        }
    }

    static String literal(double number) {
        return "(" + number + ")";
    }

    static String header(List<String> inputs, int outputs) {
        return "let proba generated (" + String.join(", ", inputs) + ") = ("
                + IntStream.range(0, outputs).mapToObj(i -> "o" + i).collect(Collectors.joining(", "))
                + ") where rec\n";
    }
}
