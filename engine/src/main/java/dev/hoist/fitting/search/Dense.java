package dev.hoist.fitting.search;

import java.util.List;
import org.apache.commons.math3.linear.Array2DRowRealMatrix;
import org.apache.commons.math3.linear.EigenDecomposition;

/** Small dense vectors and symmetric matrices, as plain arrays. */
public final class Dense {
    /** The eigenvalues from the largest down, and the vector of each. */
    @SuppressWarnings("ArrayRecordComponent") // Never compared.
    record Spectrum(double[] values, double[][] vectors) {
        /** 1 for a matrix with no rows. */
        double least() {
            return values.length == 0 ? 1 : values[values.length - 1];
        }
    }

    private Dense() {}

    public static double dot(double[] a, double[] b) {
        double sum = 0;
        for (int i = 0; i < a.length; i++) {
            sum += a[i] * b[i];
        }
        return sum;
    }

    static double norm(double[] vector) {
        return Math.sqrt(dot(vector, vector));
    }

    /** The first vector, plus a multiple of the second. */
    static double[] plus(double[] vector, double factor, double[] other) {
        return combination(new double[][] {vector, other}, new double[] {1, factor}, vector.length);
    }

    public static double[] times(double[][] matrix, double[] vector) {
        double[] product = new double[matrix.length];
        for (int i = 0; i < product.length; i++) {
            product[i] = dot(matrix[i], vector);
        }
        return product;
    }

    static double[] times(double factor, double[] vector) {
        return combination(new double[][] {vector}, new double[] {factor}, vector.length);
    }

    /** The sum of the vectors, each times its weight. */
    static double[] combination(double[][] vectors, double[] weights, int length) {
        double[] sum = new double[length];
        for (int v = 0; v < vectors.length; v++) {
            for (int i = 0; i < length; i++) {
                sum[i] += weights[v] * vectors[v][i];
            }
        }
        return sum;
    }

    /** Adds {@code weight} times the vector's outer product with itself. */
    static void addOuter(double[][] matrix, double weight, double[] vector) {
        for (int i = 0; i < vector.length; i++) {
            for (int j = 0; j < vector.length; j++) {
                matrix[i][j] += weight * (vector[i] * vector[j]);
            }
        }
    }

    /** The dot products of the vectors with each other. */
    static double[][] gram(double[][] vectors) {
        double[][] gram = new double[vectors.length][vectors.length];
        for (int i = 0; i < vectors.length; i++) {
            for (int j = 0; j <= i; j++) {
                gram[i][j] = dot(vectors[i], vectors[j]);
                gram[j][i] = gram[i][j];
            }
        }
        return gram;
    }

    /** The rows and columns with these indices. */
    static double[][] part(double[][] matrix, List<Integer> indices) {
        double[][] part = new double[indices.size()][indices.size()];
        for (int i = 0; i < part.length; i++) {
            for (int j = 0; j < part.length; j++) {
                part[i][j] = matrix[indices.get(i)][indices.get(j)];
            }
        }
        return part;
    }

    /** A longer vector, with these numbers at the indices and 0 elsewhere. */
    static double[] spread(double[] numbers, List<Integer> indices, int length) {
        double[] vector = new double[length];
        for (int i = 0; i < numbers.length; i++) {
            vector[indices.get(i)] = numbers[i];
        }
        return vector;
    }

    static Spectrum spectrum(double[][] symmetric) {
        double[][] vectors = new double[symmetric.length][];
        if (symmetric.length == 0) {
            return new Spectrum(new double[0], vectors);
        }
        EigenDecomposition decomposition = new EigenDecomposition(new Array2DRowRealMatrix(symmetric));
        for (int i = 0; i < vectors.length; i++) {
            vectors[i] = decomposition.getEigenvector(i).toArray();
        }
        return new Spectrum(decomposition.getRealEigenvalues(), vectors);
    }
}
