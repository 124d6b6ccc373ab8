package dev.hoist.approximation;

import java.util.Arrays;

/** The posterior of a standard normal variable, as a sum of Gaussians. With no parts, the reading is impossible. */
final class Parts {
    int count;
    double[] weights = new double[8];
    double[] means = new double[8];
    double[] variances = new double[8];
    /** The reading's log likelihood. */
    double logMass;

    double surprise;

    void add(double weight, double mean, double variance) {
        if (count == weights.length) {
            resize(this, 2 * count);
        }
        weights[count] = weight;
        means[count] = mean;
        variances[count++] = variance;
    }

    /** Leaves one part, with the mean and the variance of them all. */
    void collapse() {
        for (int i = 1; i < count; i++) {
            double share = weights[i] / (weights[0] + weights[i]);
            double offset = means[i] - means[0];
            weights[0] += weights[i];
            means[0] += share * offset;
            variances[0] = (1 - share) * (variances[0] + share * offset * offset) + share * variances[i];
        }
        count = Math.min(count, 1);
    }

    Parts copy() {
        Parts copy = new Parts();
        resize(copy, count);
        copy.count = count;
        copy.logMass = logMass;
        copy.surprise = surprise;
        return copy;
    }

    private void resize(Parts into, int size) {
        into.weights = Arrays.copyOf(weights, size);
        into.means = Arrays.copyOf(means, size);
        into.variances = Arrays.copyOf(variances, size);
    }
}
