package dev.hoist.filter;

import dev.hoist.approximation.FactoredGaussian;
import dev.hoist.distribution.Beta;
import dev.hoist.distribution.Categorical;
import dev.hoist.distribution.Family;
import dev.hoist.distribution.Gamma;
import dev.hoist.distribution.InverseGamma;
import dev.hoist.trace.Probabilities;
import java.util.List;

/** The part of a particle that can be merged with another's, as {@link BlendForm} describes. Mutable. */
public final class Blend {
    public final FactoredGaussian gaussian;
    final double[] parameters;

    /** The Gaussians' conditional variances, kept clear of zero so that they can be compared. */
    private final double[] pivots;

    private final double[] work;

    Blend(int gaussians, int rootWidth) {
        gaussian = new FactoredGaussian(gaussians);
        parameters = new double[rootWidth];
        pivots = new double[gaussians];
        work = new double[gaussians];
    }

    static long bytes(int gaussians, int rootWidth) {
        return 256 + (long) Double.BYTES * (gaussians * (gaussians + 6) + rootWidth);
    }

    static boolean canBlend(Family family) {
        return family instanceof Categorical
                || family instanceof Beta
                || family instanceof Gamma
                || family instanceof InverseGamma;
    }

    /** Call it after the numbers are read, and before any {@link #divergence}. */
    void prepare() {
        for (int i = 0; i < pivots.length; i++) {
            double mean = gaussian.mean[i];
            pivots[i] = gaussian.d[i] + 1e-20 * gaussian.variance(i) + 1e-26 * mean * mean + 1e-300;
        }
    }

    /**
     * Twice the Kullback-Leibler divergence of another from this one. For Gaussians of one covariance, it is the square
     * of their distance in standard deviations. Once it is known to be above {@code limit}, it may be left unfinished.
     */
    double divergence(Blend other, List<BlendForm.Root> roots, double limit) {
        int size = gaussian.size;
        for (int i = 0; i < size; i++) {
            work[i] = other.gaussian.mean[i] - gaussian.mean[i];
        }
        double sum = standardSquares(0, limit);
        for (int i = 0; i < roots.size() && sum <= limit; i++) {
            sum += divergence(other, roots.get(i));
        }
        double product = 1;
        double diagonal = 0;
        for (int j = 0; j < size && sum <= limit; j++) {
            double ratio = other.pivots[j] / pivots[j];
            product *= ratio;
            diagonal += ratio - 1;
            for (int i = j + 1; i < size; i++) {
                work[i] = other.gaussian.u[i * size + j] - gaussian.u[i * size + j];
            }
            sum += other.gaussian.d[j] > 0 ? other.gaussian.d[j] * standardSquares(j + 1, Double.MAX_VALUE) : 0;
        }
        return sum > limit ? sum : sum + diagonal - Math.log(product);
    }

    /** The squared length of the work vector from {@code first} on, in this one's standard deviations. */
    private double standardSquares(int first, double limit) {
        double sum = 0;
        for (int i = first; i < gaussian.size && sum <= limit; i++) {
            for (int j = first; j < i; j++) {
                work[i] -= gaussian.u[i * gaussian.size + j] * work[j];
            }
            sum += work[i] * work[i] / pivots[i];
        }
        return sum;
    }

    private double divergence(Blend other, BlendForm.Root root) {
        if (!(root.family() instanceof Categorical)) {
            double offset = other.mean(root) - mean(root);
            double ratio = other.variance(root) / variance(root);
            return offset * offset / variance(root) + (ratio - 1) * (ratio - 1) / (1 + ratio);
        }
        double sum = 0;
        for (int i = root.first(); i < root.first() + root.count(); i++) {
            double own = Probabilities.probabilityPlain(parameters[i]);
            double others = Probabilities.probabilityPlain(other.parameters[i]);
            sum += own == others ? 0 : 2 * (others - own) * (others - own) / (others + own);
        }
        return sum;
    }

    /** An inverse gamma variable need have no moments, so it is blended as its reciprocal, which is gamma. */
    private double mean(BlendForm.Root root) {
        double a = parameters[root.first()];
        double b = parameters[root.first() + 1];
        return root.family() instanceof Beta ? a / (a + b) : a / b;
    }

    private double variance(BlendForm.Root root) {
        double a = parameters[root.first()];
        double b = parameters[root.first() + 1];
        return root.family() instanceof Beta ? mean(root) * (b / (a + b)) / (a + b + 1) : mean(root) / b;
    }

    /** Takes on the moments of a mixture in which the other has this share. */
    void absorb(Blend other, List<BlendForm.Root> roots, double share) {
        int size = gaussian.size;
        for (int j = 0; j < size; j++) {
            gaussian.d[j] *= 1 - share;
        }
        for (int j = 0; j < size; j++) {
            for (int i = 0; i < size; i++) {
                work[i] = other.gaussian.factor(i, j);
            }
            gaussian.addOuter(share * other.gaussian.d[j], work);
        }
        for (int i = 0; i < size; i++) {
            work[i] = other.gaussian.mean[i] - gaussian.mean[i];
            gaussian.mean[i] += share * work[i];
        }
        gaussian.addOuter(share * (1 - share), work);
        for (int i = 0; i < roots.size(); i++) {
            absorb(other, roots.get(i), share);
        }
    }

    private void absorb(Blend other, BlendForm.Root root, double share) {
        int at = root.first();
        if (root.family() instanceof Categorical) {
            for (int i = at; i < at + root.count(); i++) {
                parameters[i] = mixed(parameters[i], other.parameters[i], share);
            }
        } else if (parameters[at] != other.parameters[at] || parameters[at + 1] != other.parameters[at + 1]) {
            double offset = other.mean(root) - mean(root);
            double mean = mean(root) + share * offset;
            double variance = (1 - share) * (variance(root) + share * offset * offset) + share * other.variance(root);
            boolean beta = root.family() instanceof Beta;
            double scale = beta ? mean * (1 - mean) / variance - 1 : mean / variance;
            // Rounding can spoil the moments of a prior that is extreme, and then the heavier one stands.
            if (mean * scale > 0 && scale < Double.POSITIVE_INFINITY && !(beta && mean >= 1)) {
                parameters[at] = mean * scale;
                parameters[at + 1] = beta ? (1 - mean) * scale : scale;
            }
        }
    }

    private static double mixed(double own, double others, double share) {
        return own == others
                ? own
                : Probabilities.probabilitySum(
                        Probabilities.probabilityProduct(own, 1 - share),
                        Probabilities.probabilityProduct(others, share));
    }
}
