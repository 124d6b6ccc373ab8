package dev.hoist.fitting.search;

import java.util.ArrayList;
import java.util.List;
import org.apache.commons.math3.linear.Array2DRowRealMatrix;
import org.apache.commons.math3.linear.ArrayRealVector;
import org.apache.commons.math3.linear.DecompositionSolver;
import org.apache.commons.math3.linear.LUDecomposition;

/** Maximises g·d − d·B·d / 2 for d in a box around 0, by the active-set method. B must be positive definite. */
final class BoxStep {
    private BoxStep() {}

    static double[] solve(double[][] curvature, double[] gradient, double[] low, double[] high) {
        int size = gradient.length;
        double[] step = new double[size];
        boolean[] held = new boolean[size];
        for (int i = 0; i < size; i++) {
            held[i] = (gradient[i] > 0 ? high[i] : low[i]) == 0;
        }
        for (int turn = 0; turn < 4 * size + 4; turn++) {
            double[] move = newton(curvature, residual(curvature, gradient, step), held);
            double length = 1;
            int blocking = -1;
            for (int i = 0; i < size; i++) {
                double room = move[i] == 0 ? 1 : ((move[i] > 0 ? high[i] : low[i]) - step[i]) / move[i];
                blocking = room < length ? i : blocking;
                length = Math.min(length, room);
            }
            for (int i = 0; i < size; i++) {
                step[i] += length * move[i];
            }
            if (blocking >= 0) {
                step[blocking] = move[blocking] > 0 ? high[blocking] : low[blocking];
                held[blocking] = true;
            } else if (!release(residual(curvature, gradient, step), step, low, high, held)) {
                break;
            }
        }
        return step;
    }

    /** Frees the coordinate that pulls hardest into the box, if any does. */
    private static boolean release(double[] pull, double[] step, double[] low, double[] high, boolean[] held) {
        int strongest = -1;
        for (int i = 0; i < pull.length; i++) {
            boolean inwards = pull[i] > 0 ? step[i] < high[i] : pull[i] < 0 && step[i] > low[i];
            if (held[i] && inwards && (strongest < 0 || Math.abs(pull[i]) > Math.abs(pull[strongest]))) {
                strongest = i;
            }
        }
        if (strongest >= 0) {
            held[strongest] = false;
        }
        return strongest >= 0;
    }

    private static double[] residual(double[][] curvature, double[] gradient, double[] step) {
        double[] residual = Dense.times(curvature, step);
        for (int i = 0; i < residual.length; i++) {
            residual[i] = gradient[i] - residual[i];
        }
        return residual;
    }

    private static double[] newton(double[][] curvature, double[] gradient, boolean[] held) {
        List<Integer> free = new ArrayList<>();
        for (int i = 0; i < held.length; i++) {
            if (!held[i]) {
                free.add(i);
            }
        }
        if (free.isEmpty()) {
            return new double[held.length];
        }
        ArrayRealVector pull = new ArrayRealVector(free.size());
        for (int i = 0; i < free.size(); i++) {
            pull.setEntry(i, gradient[free.get(i)]);
        }
        DecompositionSolver solver =
                new LUDecomposition(new Array2DRowRealMatrix(Dense.part(curvature, free), false)).getSolver();
        double[] solved = (solver.isNonSingular() ? solver.solve(pull) : pull).toArray();
        return Dense.spread(solved, free, held.length);
    }
}
