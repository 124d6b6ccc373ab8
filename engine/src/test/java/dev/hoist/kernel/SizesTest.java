package dev.hoist.kernel;

import static dev.hoist.testing.Runs.assertMoments;
import static dev.hoist.testing.Runs.last;
import static dev.hoist.testing.Runs.logNormal;
import static dev.hoist.testing.Runs.options;
import static dev.hoist.testing.Runs.series;
import static dev.hoist.testing.Runs.steps;
import static dev.hoist.testing.Runs.vectorOf;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.hoist.Fallback;
import dev.hoist.FilterOptions;
import dev.hoist.Model;
import dev.hoist.Posterior;
import dev.hoist.Summary;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.FutureTask;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.math3.linear.LUDecomposition;
import org.apache.commons.math3.linear.MatrixUtils;
import org.apache.commons.math3.linear.RealMatrix;
import org.apache.commons.math3.linear.RealVector;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Sweeps what makes a kernel long or wide, on a stack of a quarter of the usual size. */
class SizesTest {
    private static List<Posterior> onSmallStack(
            Model model, FilterOptions.Builder options, List<Map<String, Object>> ticks) throws Exception {
        FutureTask<List<Posterior>> task = new FutureTask<>(() -> steps(model.newFilter(options.build()), ticks));
        new Thread(null, task, "small stack", 256 * 1024).start();
        return task.get();
    }

    private static String array(double[] numbers) {
        return Arrays.stream(numbers).mapToObj(Double::toString).collect(Collectors.joining("; ", "[| ", " |]"));
    }

    @ParameterizedTest
    @CsvSource({"3, false", "12, true", "18, false", "19, true", "26, false", "32, false", "41, false"})
    void aDenseStateAgreesWithAKalmanFilter(int size, boolean draws) throws Exception {
        Random random = new Random(size);
        double[][] cells = new double[size][];
        Arrays.setAll(
                cells,
                row -> random.doubles(size, -1 / Math.sqrt(size), 1 / Math.sqrt(size))
                        .toArray());
        Model model = Model.compile("""
                let f = [| %s |]
                let proba m y = (x, coin) where
                  rec x = sample (mv_gaussian (zeros %2$d -> f *@ pre x, eye %2$d))
                  and () = observe (mv_gaussian (x, eye %2$d), y)
                  and coin = %3$s
                """.formatted(
                        Arrays.stream(cells).map(SizesTest::array).collect(Collectors.joining("; ")),
                        size,
                        draws ? "value (sample (gaussian (0., 1.)))" : "0."));
        List<double[]> readings = Stream.generate(
                        () -> random.doubles(size, -2, 2).toArray())
                .limit(6)
                .toList();
        List<Posterior> got =
                onSmallStack(model, options().fallback(Fallback.DRAW).particles(3), series("y", readings.toArray()));

        RealMatrix f = MatrixUtils.createRealMatrix(cells);
        RealMatrix one = MatrixUtils.createRealIdentityMatrix(size);
        RealMatrix covariance = one.scalarMultiply(0);
        RealVector mean = MatrixUtils.createRealVector(new double[size]);
        for (int step = 0; step < got.size(); step++) {
            RealMatrix predicted =
                    f.multiply(covariance).multiply(f.transpose()).add(one);
            // With a noise of 1, the gain is also the new covariance.
            covariance = predicted.multiply(
                    new LUDecomposition(predicted.add(one)).getSolver().getInverse());
            mean = f.operate(mean);
            mean = mean.add(covariance.operate(
                    MatrixUtils.createRealVector(readings.get(step)).subtract(mean)));
            assertThat(got.get(step).exact()).isEqualTo(!draws);
            for (int i = 0; i < size; i++) {
                Summary.OfFloat x = vectorOf(got.get(step), "x").get(i);
                assertMoments(x.mean(), x.variance(), mean.getEntry(i), covariance.getEntry(i, i), 1e-9);
            }
        }
        assertThat(size > 32 || last(got).compiled()).isTrue();
    }

    @ParameterizedTest
    @CsvSource({"10, false", "300, true", "1000, false", "4000, false", "4000, true"})
    void aLongListOfReadingsIsAveraged(int length, boolean draws) throws Exception {
        Model model = Model.compile("""
                let proba m ys = (x, coin) where
                  rec x = sample (gaussian (0., 1.))
                  and () = List.iter (fun y -> observe (gaussian (x, 1.), y)) ys
                  and coin = %s
                """.formatted(draws ? "value (sample (gaussian (0., 1.)))" : "0."));
        List<Double> ys = new Random(length).doubles(length).boxed().toList();
        double sum = ys.stream().mapToDouble(y -> y).sum();
        for (Posterior reply : onSmallStack(model, options().particles(3), Collections.nCopies(5, Map.of("ys", ys)))) {
            assertMoments(reply.mean("x"), reply.variance("x"), sum / (length + 1), 1.0 / (length + 1), 1e-9);
        }
    }

    @ParameterizedTest
    @CsvSource({"4, false", "17, true", "40, false", "64, false"})
    void aChainWithALargeTableAgreesWithTheForwardAlgorithm(int states, boolean draws) throws Exception {
        Random random = new Random(states);
        double[][] moves = new double[states][];
        for (int from = 0; from < states; from++) {
            double[] weights = random.doubles(states).toArray();
            moves[from] = Arrays.stream(weights)
                    .map(weight -> weight / Arrays.stream(weights).sum())
                    .toArray();
        }
        Model model = Model.compile("""
                let moves = [| %s |]
                let proba m y = (level, coin) where
                  rec s = 0 -> sample (categorical moves.(pre s))
                  and level = float s
                  and () = observe (gaussian (level, 9.), y)
                  and coin = %s
                """.formatted(
                        Arrays.stream(moves).map(SizesTest::array).collect(Collectors.joining("; ")),
                        draws ? "value (sample (gaussian (0., 1.)))" : "0."));
        List<Posterior> got =
                onSmallStack(model, options().fallback(Fallback.DRAW).particles(3), series("y", 0, 1, 2, 3, 4, 5, 6));
        RealVector belief = MatrixUtils.createRealVector(new double[states]);
        belief.setEntry(0, 1);
        for (int y = 1; y < got.size(); y++) {
            belief = MatrixUtils.createRealMatrix(moves).preMultiply(belief);
            for (int s = 0; s < states; s++) {
                belief.setEntry(s, belief.getEntry(s) * Math.exp(logNormal(y, s, 9)));
            }
            belief = belief.mapDivide(belief.getL1Norm());
            double mean = belief.dotProduct(MatrixUtils.createRealVector(
                    IntStream.range(0, states).asDoubleStream().toArray()));
            assertThat(got.get(y).mean("level")).isCloseTo(mean, within(1e-9));
        }
    }

    @ParameterizedTest
    @ValueSource(ints = {1, 2, 1023, 1025, 15_361, 200_000})
    void anyNumberOfParticlesKeepsAnExactPartExact(int particles) throws Exception {
        Model model = Model.compile("""
                let proba m y = (x, coin) where
                  rec init x = sample (gaussian (0., 1.))
                  and () = observe (gaussian (x, 1.), y)
                  and coin = value (sample (gaussian (0. -> pre coin, 1.)))
                """);
        for (Fallback fallback : List.of(Fallback.AUTO, Fallback.DRAW)) {
            Posterior reply =
                    last(onSmallStack(model, options().fallback(fallback).particles(particles), series("y", 1, 2, 5)));
            assertMoments(reply.mean("x"), reply.variance("x"), 2, 0.25, 1e-9);
        }
    }
}
