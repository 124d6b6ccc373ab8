package dev.hoist.smoothing;

import dev.hoist.approximation.FactoredGaussian;
import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * The likelihood of the later readings near one merged particle, found by dividing its hindsight by its own law. It is
 * exp(hᵀξ − ξᵀΛξ / 2), where ξ is the particle's noises in their standard deviations. Mutable, and allocates nothing.
 */
final class LaterReadings {
    /**
     * Hindsight can be wider than the particle, and the quotient then curves upwards, so that a still wider branch has
     * no posterior. These are added to Λ's diagonal, one after another, until all have.
     */
    static final double[] DAMPINGS = {0, 0.25, 1};

    /** Hindsight is taken to be at least this wide, in the particle's variances, so that it can be inverted. */
    private static final double NARROWEST = 1e-9;

    /** A noise whose variance is less than this, against the square of its variable's size, is rounding. */
    private static final double ROUNDING = 1e-22;

    /** A branch's posterior precision, against its prior's, below which the quotient is not believed. */
    private static final double LEAST_PIVOT = 0.25;

    /** The quotient holds only near the hindsight. So no branch may do better than its centre by more than this log. */
    private static final double MOST_GAIN = 2;

    private final int size;

    /** Where the noises are among the hindsight's Gaussians, and where the others are. */
    private final int[] noises;

    private final int[] others;

    /** The hindsight as it was read. */
    private final FactoredGaussian given;

    /** Each other Gaussian's regression on ξ, by rows. It holds for every branch, as the later readings see only values. */
    private final double[] slopes;

    // For each noise: one over its standard deviation, or 0 if it is rounding; its ξ in hindsight; its variable's mean.
    private final double[] scales;
    private final double[] centre;
    private final double[] mean;

    private final double[] h;

    // Room to work in.
    private final double[] vector;
    private final double[] shift;
    private final double[] pull;
    private final double[] column;
    private final double[] work;

    // Square matrices: from the variables to ξ, Λ, and from a branch's standard normals to ξ.
    private final double[] whitening;
    private final double[] precision;
    private final double[] spread;

    private final ReusedCholesky cholesky;

    private double ceiling;

    LaterReadings(int[] noises, int gaussians) {
        this.size = noises.length;
        this.noises = noises;
        others = IntStream.range(0, gaussians)
                .filter(i -> Arrays.stream(noises).noneMatch(noise -> noise == i))
                .toArray();
        given = new FactoredGaussian(gaussians);
        slopes = new double[others.length * size];
        scales = new double[size];
        centre = new double[size];
        vector = new double[gaussians];
        mean = new double[size];
        h = new double[size];
        shift = new double[size];
        pull = new double[size];
        column = new double[size];
        whitening = new double[size * size];
        precision = new double[size * size];
        spread = new double[size * size];
        work = new double[size];
        cholesky = new ReusedCholesky(size);
    }

    /** Divides the hindsight of a particle's noises by their law. The particle's chain is in order. False if it cannot. */
    boolean read(PlainGaussians merged, FactoredGaussian hindsight, double damping) {
        given.copy(hindsight);
        for (int i = 0; i < size; i++) {
            mean[i] = merged.mean(i);
            double scale = mean[i] * mean[i];
            for (int j = 0; j < i; j++) {
                scale += merged.share(i, j) * merged.share(i, j) * merged.noiseVariance(j);
            }
            scales[i] = merged.noiseVariance(i) > ROUNDING * scale ? 1 / Math.sqrt(merged.noiseVariance(i)) : 0;
            for (int j = 0; j < size; j++) {
                double cell = i == j ? 1 : 0;
                for (int k = j; k < i; k++) {
                    cell -= merged.share(i, k) * whitening[k * size + j];
                }
                whitening[i * size + j] = cell;
            }
        }
        for (int i = 0; i < size; i++) {
            centre[i] = scales[i] * hindsight.mean[noises[i]];
            for (int j = 0; j <= i; j++) {
                whitening[i * size + j] *= scales[i];
                double floor = i != j ? 0 : scales[i] == 0 ? 1 : NARROWEST;
                cholesky.set(i, j, scales[i] * covariance(noises[i], noises[j]) * scales[j] + floor);
            }
        }
        if (Double.isNaN(cholesky.decompose(0))) {
            return false;
        }
        invert(damping);
        for (int other = 0; other < others.length; other++) {
            for (int i = 0; i < size; i++) {
                column[i] = scales[i] * covariance(others[other], noises[i]);
            }
            cholesky.solveLower(column);
            cholesky.solveUpper(column);
            System.arraycopy(column, 0, slopes, other * size, size);
        }
        return true;
    }

    private double covariance(int a, int b) {
        double sum = 0;
        for (int k = 0; k <= Math.min(a, b); k++) {
            sum += given.factor(a, k) * given.d[k] * given.factor(b, k);
        }
        return sum;
    }

    private void invert(double damping) {
        for (int j = 0; j < size; j++) {
            unit(j);
            cholesky.solveLower(column);
            cholesky.solveUpper(column);
            for (int i = 0; i < size; i++) {
                precision[i * size + j] = column[i] - (i == j ? 1 - damping : 0);
            }
        }
        ceiling = MOST_GAIN;
        for (int i = 0; i < size; i++) {
            double curved = dot(precision, i, centre);
            h[i] = centre[i] + curved;
            ceiling += centre[i] * (centre[i] + curved / 2);
        }
    }

    /** Gives the hindsight of a branch's own noises, and the log likelihood under it; NaN if it has no posterior. */
    double applyTo(PlainGaussians branch, FactoredGaussian hindsight) {
        // Under the branch, ξ is the shift plus the spread times standard normals.
        for (int i = 0; i < size; i++) {
            column[i] = branch.mean(i) - mean[i];
            shift[i] = 0;
            for (int k = 0; k <= i; k++) {
                shift[i] += whitening[i * size + k] * column[k];
            }
            for (int j = 0; j < size; j++) {
                double cell = 0;
                for (int k = 0; k <= i; k++) {
                    cell += whitening[i * size + k] * branch.share(k, j);
                }
                spread[j * size + i] = cell * Math.sqrt(branch.noiseVariance(j));
            }
        }
        double score = 0;
        for (int i = 0; i < size; i++) {
            column[i] = h[i] - dot(precision, i, shift);
            score += shift[i] * (h[i] + column[i]) / 2;
        }
        for (int i = 0; i < size; i++) {
            pull[i] = dot(spread, i, column);
        }
        posteriorPrecision();
        double logDeterminant = cholesky.decompose(LEAST_PIVOT);
        cholesky.solveLower(pull);
        for (int i = 0; i < size; i++) {
            score += pull[i] * pull[i] / 2;
        }
        cholesky.solveUpper(pull);
        write(branch, hindsight);
        return Math.min(ceiling, score - logDeterminant / 2);
    }

    /** The spread is stored by columns, so both products go along rows. */
    private void posteriorPrecision() {
        for (int i = 0; i < size; i++) {
            System.arraycopy(spread, i * size, column, 0, size);
            for (int k = 0; k < size; k++) {
                work[k] = dot(precision, k, column);
            }
            for (int j = 0; j <= i; j++) {
                cholesky.set(i, j, dot(spread, j, work) + (i == j ? 1 : 0));
            }
        }
    }

    private void write(PlainGaussians branch, FactoredGaussian hindsight) {
        hindsight.clear();
        carry(branch, pull, hindsight.mean);
        for (int i = 0; i < size; i++) {
            work[i] = shift[i] - centre[i];
        }
        for (int other = 0; other < others.length; other++) {
            hindsight.mean[others[other]] += given.mean[others[other]] + dot(slopes, other, work);
        }
        for (int j = 0; j < size; j++) {
            unit(j);
            cholesky.solveUpper(column);
            carry(branch, column, vector);
            hindsight.addOuter(1, vector);
        }
        // What the regression leaves of the others.
        for (int k = 0; k < given.size && others.length > 0; k++) {
            for (int i = 0; i < size; i++) {
                work[i] = scales[i] * given.factor(noises[i], k);
                vector[noises[i]] = 0;
            }
            for (int other = 0; other < others.length; other++) {
                vector[others[other]] = given.factor(others[other], k) - dot(slopes, other, work);
            }
            hindsight.addOuter(given.d[k], vector);
        }
    }

    /** Turns a change of the branch's standard normals into one of the hindsight's Gaussians. */
    private void carry(PlainGaussians branch, double[] standard, double[] into) {
        for (int i = 0; i < size; i++) {
            into[noises[i]] = Math.sqrt(branch.noiseVariance(i)) * standard[i];
            work[i] = 0;
            for (int j = 0; j < size && others.length > 0; j++) {
                work[i] += spread[j * size + i] * standard[j];
            }
        }
        for (int other = 0; other < others.length; other++) {
            into[others[other]] = dot(slopes, other, work);
        }
    }

    private void unit(int index) {
        for (int i = 0; i < size; i++) {
            column[i] = i == index ? 1 : 0;
        }
    }

    private double dot(double[] matrix, int row, double[] vector) {
        double sum = 0;
        for (int i = 0; i < size; i++) {
            sum += matrix[row * size + i] * vector[i];
        }
        return sum;
    }
}
