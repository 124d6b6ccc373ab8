package dev.hoist.generated;

import static dev.hoist.testing.Runs.options;
import static dev.hoist.testing.Runs.run;
import static dev.hoist.testing.Runs.smoothBothWays;
import static org.assertj.core.api.Assertions.assertThat;

import dev.hoist.Method;
import dev.hoist.Model;
import dev.hoist.Posterior;
import java.util.Arrays;
import java.util.List;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

/** The paper's closed-family theorems (Section 5), as properties of seeded random programs. */
class ClosedFamiliesTest {
    enum Family {
        GAUSSIAN,
        STIFF_GAUSSIAN,
        BERNOULLI,
        FINITE;

        boolean isGaussian() {
            return this == GAUSSIAN || this == STIFF_GAUSSIAN;
        }

        Generated program(long seed) {
            return isGaussian()
                    ? new GaussianProgram(seed, this == STIFF_GAUSSIAN)
                    : new FiniteProgram(seed, this == BERNOULLI);
        }
    }

    private static Stream<Arguments> seeds(int each) {
        return Arrays.stream(Family.values())
                .flatMap(family -> LongStream.range(0, each).mapToObj(seed -> Arguments.of(family, seed)));
    }

    static Stream<Arguments> many() {
        return seeds(Integer.getInteger("programs", 50));
    }

    static Stream<Arguments> several() {
        return seeds(Integer.getInteger("programs", 50) / 4);
    }

    static Stream<Arguments> some() {
        return seeds(Integer.getInteger("programs", 50) / 10);
    }

    static void check(Generated program, List<Posterior> got, double tolerance) {
        double total = 0;
        for (int t = 0; t < got.size(); t++) {
            total += got.get(t).logLikelihood();
            try {
                program.truth().get(t).check(got.get(t), total, tolerance);
            } catch (AssertionError e) {
                throw new AssertionError("at step " + (t + 1) + " of\n" + program.source() + "\n" + e.getMessage(), e);
            }
        }
    }

    @ParameterizedTest
    @MethodSource("many")
    void semiSymbolicInferenceIsExactAndDrawsNothing(Family family, long seed) {
        Generated program = family.program(seed);
        List<Posterior> got =
                run(Model.compile(program.source()), options().covariance(seed % 2 == 0), program.ticks());
        assertThat(got).as(program.source()).allMatch(Posterior::exact);
        check(program, got, 1e-8);
    }

    @ParameterizedTest
    @MethodSource("several")
    void smoothingIsExactToo(Family family, long seed) {
        Generated program = family.program(seed);
        List<Posterior> got =
                smoothBothWays(Model.compile(program.source()), options().covariance(seed % 2 == 0), program.ticks());
        assertThat(got).as(program.source()).allMatch(Posterior::exact);
        program.checkSmoothed(got, 1e-8);
    }

    @ParameterizedTest
    @MethodSource("several")
    void theOtherMethodsAgreeWithTheInterpreterToTheBit(Family family, long seed) {
        Generated program = family.program(seed);
        Model model = Model.compile(program.source());
        run(model, options().method(Method.PF).particles(4).seed(seed), program.ticks());
        run(model, options().method(Method.DS).particles(4).seed(seed), program.ticks());
    }
}
