package dev.hoist.fitting.constants;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * A covariance matrix, from its variances and its partial correlations. Any such numbers from -1 to 1 give a positive
 * semi-definite matrix, unless an item that is held at 0 needs one outside that range.
 */
final class CovariancePiece implements Chart.Piece {
    private final int size;
    private final int place;
    private final double[] given;
    /** For each item on or below the diagonal, its coordinate, or -1 if it is held. */
    private final int[] coordinates;
    /** The partial correlations of the given matrix. */
    private final double[] partial;

    /** The matrix lies by rows from {@code place} on. */
    CovariancePiece(int size, int place, double[] values) {
        this.size = size;
        this.place = place;
        this.given = Arrays.copyOfRange(values, place, place + size * size);
        this.coordinates = new int[size * size];
        this.partial = new double[size * size];
        Arrays.fill(coordinates, -1);
        factor(null);
    }

    boolean isFitted(int row, int column) {
        return given[row * size + column] != 0 && given[row * (size + 1)] != 0 && given[column * (size + 1)] != 0;
    }

    /** Gives an item its coordinate, and returns the value of that at the given matrix. */
    double assign(int row, int column, int coordinate) {
        coordinates[row * size + column] = coordinate;
        return row == column ? Math.abs(given[row * (size + 1)]) : partial[row * size + column];
    }

    @Override
    public void write(double[] x, double[] values) {
        double[] factor = factor(x);
        for (int row = 0; row < size; row++) {
            for (int column = 0; column <= row; column++) {
                double item = 0;
                if (isFitted(row, column)) {
                    double variance = x[coordinates[row * (size + 1)]];
                    double other = x[coordinates[column * (size + 1)]];
                    item = row == column
                            ? variance
                            : dot(factor, row, column, column + 1) * Math.sqrt(variance) * Math.sqrt(other) + 0.0;
                }
                values[place + row * size + column] = item;
                values[place + column * size + row] = item;
            }
        }
    }

    /** The Cholesky factor of the correlations at some coordinates. With null, of the given ones, which it notes. */
    private double[] factor(double @Nullable [] x) {
        double[] factor = new double[size * size];
        for (int row = 0; row < size; row++) {
            double left = 1;
            for (int column = 0; column < row; column++) {
                int item = row * size + column;
                double share;
                if (x != null && isFitted(row, column)) {
                    share = x[coordinates[item]];
                } else {
                    double wanted = isFitted(row, column)
                            ? given[item] / Math.sqrt(Math.abs(given[row * (size + 1)] * given[column * (size + 1)]))
                            : 0;
                    double room = factor[column * (size + 1)] * Math.sqrt(left);
                    share = room > 0
                            ? Math.max(-1, Math.min(1, (wanted - dot(factor, row, column, column)) / room))
                            : 0;
                }
                if (x == null) {
                    partial[item] = share;
                }
                factor[item] = share * Math.sqrt(left);
                left *= 1 - share * share;
            }
            factor[row * (size + 1)] = Math.sqrt(left);
        }
        return factor;
    }

    private double dot(double[] factor, int row, int other, int length) {
        double sum = 0;
        for (int k = 0; k < length; k++) {
            sum += factor[row * size + k] * factor[other * size + k];
        }
        return sum;
    }
}
