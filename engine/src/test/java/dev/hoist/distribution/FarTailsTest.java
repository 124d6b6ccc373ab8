package dev.hoist.distribution;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.hoist.Model;
import dev.hoist.Posterior;
import dev.hoist.testing.Data;
import dev.hoist.testing.Runs;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Distribution functions and quantiles at extreme parameters, against {@code far.py}. */
class FarTailsTest {
    static Stream<String> cases() {
        return Data.read(Path.of("src/test/resources/distributions/far.txt")).lines();
    }

    private static double[] numbers(String text) {
        return Arrays.stream(text.split(" ", -1))
                .mapToDouble(Double::parseDouble)
                .toArray();
    }

    @ParameterizedTest
    @MethodSource("cases")
    void agreeWithTheReference(String line) {
        String[] fields = line.split(" \\| ", -1);
        Univariate family = (Univariate) Families.all().stream()
                .filter(each -> each.name().equals(fields[0]))
                .findFirst()
                .orElseThrow();
        double[] parameters = numbers(fields[1]);
        double[] xs = numbers(fields[2]);
        double[] levels = numbers(fields[3]);
        for (int i = 0; i < xs.length; i++) {
            double slack = 1e-6 * Math.min(levels[i], 1 - levels[i]) + 1e-13;
            assertThat(family.cdf(parameters, xs[i])).as("at %s", xs[i]).isCloseTo(levels[i], within(slack));
            assertThat(family.quantile(parameters, levels[i] - slack)).isLessThanOrEqualTo(xs[i]);
            assertThat(family.quantile(parameters, levels[i] + slack)).isGreaterThanOrEqualTo(xs[i]);
        }
    }

    @Test
    void reachAReply() {
        assertThat(quantile("student_t (0., 1., 1e16)")).isCloseTo(1.959964, within(1e-6));
        // The count is 5e6 times a beta (2, 2), whose distribution function is 3u² − 2u³, to within a few counts.
        double u = quantile("beta_binomial (5000000, 2., 2.)") / 5e6;
        assertThat(3 * u * u - 2 * u * u * u).isCloseTo(0.975, within(1e-6));
    }

    private static double quantile(String distribution) {
        String sampled = "sample (" + distribution + ")";
        Model model = Model.compile("let proba m () = x where rec x = "
                + (distribution.startsWith("beta") ? "float (" + sampled + ")" : sampled));
        Posterior reply = Runs.last(Runs.run(model, Runs.options().quantiles(List.of(0.975)), Runs.silence(1)));
        assertThat(reply.exact()).isTrue();
        return Runs.floatOf(reply, "x").quantiles().get(0);
    }
}
