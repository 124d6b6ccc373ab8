package dev.hoist.smoothing;

/**
 * Cholesky's decomposition L·Lᵀ of one small matrix after another, in one array. There is one for each branch of each
 * step, and a library's would spend most of its time allocating.
 */
final class ReusedCholesky {
    private final int size;
    private final double[] cells;

    ReusedCholesky(int size) {
        this.size = size;
        this.cells = new double[size * size];
    }

    /** Sets a cell of the next matrix, on or below its diagonal. */
    void set(int row, int column, double value) {
        cells[row * size + column] = value;
    }

    /** Gives the log of the determinant, or NaN if a pivot is not above the least. */
    double decompose(double leastPivot) {
        double logDeterminant = 0;
        for (int i = 0; i < size; i++) {
            for (int j = 0; j <= i; j++) {
                double cell = cells[i * size + j];
                for (int k = 0; k < j; k++) {
                    cell -= cells[i * size + k] * cells[j * size + k];
                }
                if (i == j) {
                    logDeterminant += cell > leastPivot ? Math.log(cell) : Double.NaN;
                }
                cells[i * size + j] = i == j ? Math.sqrt(cell) : cell / cells[j * size + j];
            }
        }
        return logDeterminant;
    }

    /** Multiplies a vector by the inverse of L, in place. */
    void solveLower(double[] vector) {
        for (int i = 0; i < size; i++) {
            for (int k = 0; k < i; k++) {
                vector[i] -= cells[i * size + k] * vector[k];
            }
            vector[i] /= cells[i * size + i];
        }
    }

    /** The same for Lᵀ. */
    void solveUpper(double[] vector) {
        for (int i = size - 1; i >= 0; i--) {
            for (int k = i + 1; k < size; k++) {
                vector[i] -= cells[k * size + i] * vector[k];
            }
            vector[i] /= cells[i * size + i];
        }
    }
}
