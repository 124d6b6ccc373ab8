package dev.hoist.approximation;

import dev.hoist.trace.Functions;
import java.util.Arrays;

/**
 * A Gaussian vector whose covariance is U·D·Uᵀ, with U unit lower triangular and D diagonal. Variances are only ever
 * added and multiplied, so none can turn negative, and a singular covariance is an ordinary one. Mutable.
 *
 * <p>The symbolic state holds the same thing as a <em>chain</em>: each variable in turn is an offset, plus a multiple of
 * each earlier one, plus noise of some variance. A chain lies in an array in just that order.
 */
public final class FactoredGaussian {
    public final int size;
    public final double[] mean;
    /** By rows. Only the cells below the diagonal are used. */
    public final double[] u;

    public final double[] d;

    private final double[] work;
    private final double[] gain;

    public FactoredGaussian(int size) {
        this.size = size;
        mean = new double[size];
        u = new double[size * size];
        d = new double[size];
        work = new double[size];
        gain = new double[size];
    }

    /** How many numbers a chain of this many variables takes. */
    public static int chainWidth(int size) {
        return size * (size + 3) / 2;
    }

    public void readChain(double[] numbers, int first) {
        int at = first;
        for (int i = 0; i < size; i++) {
            double sum = numbers[at++];
            for (int j = 0; j < i; j++) {
                double slope = numbers[at++];
                sum += slope * mean[j];
                u[i * size + j] = slope;
                for (int l = 0; l < j; l++) {
                    u[i * size + l] = Functions.cancel(u[i * size + l], slope * u[j * size + l]);
                }
            }
            mean[i] = sum;
            d[i] = numbers[at++];
        }
    }

    public void writeChain(double[] numbers, int first) {
        for (int i = 0, at = first; i < size; at += i + 2, i++) {
            double offset = mean[i];
            for (int j = i - 1; j >= 0; j--) {
                double slope = u[i * size + j];
                for (int l = j + 1; l < i; l++) {
                    slope = Functions.cancel(slope, -numbers[at + 1 + l] * u[l * size + j]);
                }
                numbers[at + 1 + j] = slope;
                offset -= slope * mean[j];
            }
            numbers[at] = offset;
            numbers[at + 1 + i] = d[i];
        }
    }

    public void copy(FactoredGaussian other) {
        // The sizes are small, and three calls of arraycopy would cost more than the numbers.
        for (int i = 0; i < size; i++) {
            mean[i] = other.mean[i];
            d[i] = other.d[i];
            for (int j = 0; j < i; j++) {
                u[i * size + j] = other.u[i * size + j];
            }
        }
    }

    /** Makes the covariance zero. */
    public void clear() {
        Arrays.fill(u, 0);
        Arrays.fill(d, 0);
    }

    public double variance(int variable) {
        double sum = d[variable];
        for (int j = 0; j < variable; j++) {
            sum += u[variable * size + j] * u[variable * size + j] * d[j];
        }
        return sum;
    }

    /** One cell of U. */
    public double factor(int row, int column) {
        return row > column ? u[row * size + column] : row == column ? 1 : 0;
    }

    /** Adds weight · v·vᵀ to the covariance, by Gentleman's rotations. It overwrites the vector. */
    public void addOuter(double weight, double[] v) {
        double rest = weight;
        for (int j = 0; j < size && rest > 0; j++) {
            double pivot = v[j];
            double added = rest * pivot * pivot;
            if (added > 0) {
                double sum = d[j] + added;
                double kept = d[j] / sum;
                double taken = rest * pivot / sum;
                for (int i = j + 1; i < size; i++) {
                    double old = u[i * size + j];
                    u[i * size + j] = kept * old + taken * v[i];
                    v[i] = Functions.cancel(v[i], -pivot * old);
                }
                d[j] = sum;
                rest *= kept;
            }
        }
    }

    /**
     * Conditions on a reading of slopes · x with some noise, by Bierman's update, and gives the reading's predicted
     * variance.
     *
     * @param noise above 0
     * @param innovation the reading less its predicted mean
     */
    double observe(double[] slopes, double noise, double innovation) {
        for (int j = 0; j < size; j++) {
            work[j] = slopes[j];
            for (int i = j + 1; i < size; i++) {
                work[j] += slopes[i] * u[i * size + j];
            }
        }
        double variance = noise;
        for (int j = size - 1; j >= 0; j--) {
            double moved = d[j] * work[j];
            double lean = work[j] / variance;
            for (int i = j + 1; i < size; i++) {
                double old = u[i * size + j];
                u[i * size + j] = old - lean * gain[i];
                gain[i] += old * moved;
            }
            gain[j] = moved;
            double grown = variance + moved * work[j];
            d[j] *= variance / grown;
            variance = grown;
        }
        for (int i = 0; i < size; i++) {
            mean[i] += gain[i] * (innovation / variance);
        }
        return variance;
    }

    /** Turns slopes along the standardised axes, the columns of U·√D, into slopes along the variables. */
    void unstandardise(double[] standard, double[] slopes) {
        for (int j = size - 1; j >= 0; j--) {
            double slope = d[j] > 0 ? standard[j] / Math.sqrt(d[j]) : 0;
            for (int i = j + 1; i < size; i++) {
                slope -= slopes[i] * u[i * size + j];
            }
            slopes[j] = slope;
        }
    }
}
