package dev.hoist.distribution;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.hoist.testing.Data;
import dev.hoist.trace.DrawRecorder;
import dev.hoist.trace.KeyedRandom;
import dev.hoist.trace.Num;
import dev.hoist.trace.Tape;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Named;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** One suite for every scalar family, against SciPy. A family without a data file fails it. */
class DistributionSuiteTest {
    private static final int DRAWS = 100_000;

    private record Case(Univariate family, List<String> fields) {
        double[] numbers() {
            return parse(fields.get(0), " ");
        }

        Num[] known() {
            return Families.known(numbers());
        }

        List<double[]> tuples(int field) {
            return Arrays.stream(fields.get(field).split(" ", -1))
                    .map(tuple -> parse(tuple, ":"))
                    .toList();
        }

        private static double[] parse(String text, String separator) {
            return Arrays.stream(text.split(separator, -1))
                    .mapToDouble(Double::parseDouble)
                    .toArray();
        }
    }

    static Stream<Named<Case>> cases() {
        return Families.all().stream()
                .filter(Univariate.class::isInstance)
                .map(Univariate.class::cast)
                .flatMap(family -> Data.read(Path.of("src/test/resources/distributions", family.name() + ".txt"))
                        .lines()
                        .map(line -> List.of(line.split(" \\| ", -1)))
                        .map(fields -> Named.of(family.name() + " " + fields.get(0), new Case(family, fields))));
    }

    private static void assertClose(double got, double expected, double tolerance) {
        assertThat(got)
                .isCloseTo(expected, within(Double.isFinite(expected) ? tolerance * (1e-3 + Math.abs(expected)) : 0));
    }

    @ParameterizedTest
    @MethodSource("cases")
    void scoreAndDistributionFunction(Case c) {
        for (double[] point : c.tuples(3)) {
            assertClose(c.family.score(c.known(), Num.of(point[0])).peek(), point[1], 1e-9);
            assertClose(c.family.cdf(c.numbers(), point[0]), point[2], 1e-9);
        }
    }

    @ParameterizedTest
    @MethodSource("cases")
    void moments(Case c) {
        List<Num> got = Arrays.asList(c.family.mean(c.known()), c.family.variance(c.known()));
        for (int i = 0; i < 2; i++) {
            if (c.fields.get(1 + i).equals("none")) {
                assertThat(got.get(i)).isNull();
            } else {
                assertClose(got.get(i).peek(), Double.parseDouble(c.fields.get(1 + i)), 1e-9);
            }
        }
    }

    @ParameterizedTest
    @MethodSource("cases")
    void quantiles(Case c) {
        // SciPy's own quantiles of Student's t are good to about eight digits.
        c.tuples(4).forEach(pair -> assertClose(c.family.quantile(c.numbers(), pair[0]), pair[1], 1e-7));
    }

    @ParameterizedTest
    @MethodSource("cases")
    void draws(Case c) {
        DrawRecorder chance = new DrawRecorder(Tape.silent(), new KeyedRandom(), 0);
        Num[] parameters = c.known();
        double[] drawn = IntStream.range(0, DRAWS)
                .mapToDouble(i -> c.family.draw(parameters, chance).peek())
                .toArray();
        for (double[] point : c.tuples(3)) {
            double share = Arrays.stream(drawn).filter(x -> x <= point[0]).count() / (double) DRAWS;
            double error = Math.sqrt(Math.abs(point[2] * (1 - point[2])) / DRAWS);
            assertThat(share).as("share at most %s", point[0]).isCloseTo(point[2], within(4.5 * error + 2.0 / DRAWS));
        }
    }

    @ParameterizedTest
    @MethodSource("cases")
    void eachDomainTakesItsParameterAndRefusesNaN(Case c) {
        for (int i = 0; i < c.numbers().length; i++) {
            Domain domain = c.family.parameter(i).domain();
            assertThat(domain.contains(c.known()[i])).isTrue();
            assertThat(domain.contains(Num.of(Double.NaN)))
                    .isEqualTo(domain == Domain.REAL || domain == Domain.INTEGER);
        }
        assertThat(c.family.jointFault(c.known())).isNull();
    }

    @Test
    void dirichlet() {
        Num[] a = Families.known(new double[] {1, 2, 3});
        // The density is Γ(6) / (Γ(1) Γ(2) Γ(3)) x₂ x₃².
        assertClose(
                Dirichlet.FAMILY
                        .score(a, Families.known(new double[] {0.2, 0.3, 0.5}))
                        .peek(),
                Math.log(60 * 0.3 * 0.25),
                1e-12);
        assertThat(Dirichlet.FAMILY
                        .score(a, Families.known(new double[] {0.2, 0.3, 0.6}))
                        .peek())
                .isNegative()
                .isInfinite();
        assertClose(Dirichlet.FAMILY.mean(a, 1).peek(), 1 / 3.0, 1e-12);
        assertClose(Dirichlet.FAMILY.covariance(a, 2, 2).peek(), 1 / 28.0, 1e-12);
        assertClose(Dirichlet.FAMILY.covariance(a, 1, 2).peek(), -1 / 42.0, 1e-12);

        DrawRecorder chance = new DrawRecorder(Tape.silent(), new KeyedRandom(), 0);
        double product = 0;
        for (int i = 0; i < DRAWS; i++) {
            Num[] x = Dirichlet.FAMILY.draw(a, chance);
            product += x[1].peek() * x[2].peek() / DRAWS;
        }
        assertThat(product).isCloseTo(1 / 7.0, within(1e-3));
    }
}
