package dev.hoist.load.peer;

import dev.hoist.load.tracker.Tracker;
import java.math.BigDecimal;
import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.stream.Collectors;

/**
 * A linear-Gaussian model whose motion and measurement matrices have no zeros. It has half as many readings as states.
 */
public final class DenseSystem {
    private static final double MOTION_NOISE = 0.1;

    private final double[][] motion;
    private final double[][] sensor;

    public DenseSystem(int states) {
        SplittableRandom random = new SplittableRandom(states);
        // Independent entries of deviation 0.7 / sqrt(n) give a spectral radius near 0.7, so the system is stable.
        motion = matrix(random, states, states, 0.7 / Math.sqrt(states));
        sensor = matrix(random, states / 2, states, 1 / Math.sqrt(states));
    }

    private static double[][] matrix(SplittableRandom random, int rows, int columns, double deviation) {
        double[][] matrix = new double[rows][columns];
        for (double[] row : matrix) {
            Arrays.setAll(row, j -> deviation * random.nextGaussian());
        }
        return matrix;
    }

    public String source() {
        return String.join(
                "\n",
                "let motion = " + literal(motion),
                "let sensor = " + literal(sensor),
                "let noise = " + MOTION_NOISE + " $* eye " + motion.length,
                "let proba dense y = x where",
                "  rec x = sample (mv_gaussian (zeros " + motion.length + " -> motion *@ pre x, noise))",
                "  and () = observe (mv_gaussian (sensor *@ x, eye " + sensor.length + "), y)");
    }

    private static String literal(double[][] matrix) {
        return Arrays.stream(matrix)
                .map(row -> Arrays.stream(row)
                        .mapToObj(cell -> BigDecimal.valueOf(cell).toPlainString())
                        .collect(Collectors.joining("; ", "[| ", " |]")))
                .collect(Collectors.joining(";\n", "[| ", " |]"));
    }

    public Tracker ejml() {
        return new EjmlKalman(new double[motion.length], motion, MOTION_NOISE, 0).withSensor(0, sensor, 1);
    }

    /** White noise: a Kalman filter's work does not depend on the readings. */
    public double[][] stream(int steps) {
        return matrix(new SplittableRandom(1), steps, sensor.length, 1);
    }
}
