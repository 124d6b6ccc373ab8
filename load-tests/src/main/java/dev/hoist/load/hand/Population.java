package dev.hoist.load.hand;

import dev.hoist.load.tracker.Estimate;
import java.util.Arrays;
import java.util.SplittableRandom;

/** The weights of a set of particles, and systematic resampling when fewer than half of them are effective. */
final class Population {
    final int size;
    /** A step adds each particle's score to these. */
    final double[] logWeights;
    /** After {@link #weigh}: the weights, which add up to {@link #total}. */
    final double[] weights;
    /** After {@link #resample}: the particle that each new one copies. */
    final int[] parents;

    SplittableRandom random;
    double total;
    int heaviest;

    private final long seed;
    private double totalOfSquares;
    private double[] spare;

    Population(int size, long seed) {
        this.size = size;
        this.seed = seed;
        logWeights = new double[size];
        weights = new double[size];
        parents = new int[size];
        spare = new double[size];
        random = new SplittableRandom(seed);
        total = size;
    }

    void reset() {
        random = new SplittableRandom(seed);
        level();
    }

    private void level() {
        Arrays.fill(logWeights, 0);
        total = size;
    }

    /** Turns the scores into weights, and gives the step's log likelihood. */
    double weigh() {
        int best = 0;
        double largest = logWeights[0];
        for (int i = 1; i < size; i++) {
            if (logWeights[i] > largest) {
                largest = logWeights[i];
                best = i;
            }
        }
        double sum = 0;
        double squares = 0;
        for (int i = 0; i < size; i++) {
            logWeights[i] -= largest;
            double weight = Math.exp(logWeights[i]);
            weights[i] = weight;
            sum += weight;
            squares += weight * weight;
        }
        double logLikelihood = largest + Math.log(sum / total);
        heaviest = best;
        total = sum;
        totalOfSquares = squares;
        return logLikelihood;
    }

    /** Reports an output of which each particle holds a value. */
    void report(Estimate estimate, int output, double[] values) {
        double mean = average(values);
        double spread = 0;
        for (int i = 0; i < size; i++) {
            double offset = values[i] - mean;
            spread += weights[i] * offset * offset;
        }
        estimate.set(output, mean, spread / total);
    }

    /** Reports an output of which each particle holds a mean and a variance. */
    void report(Estimate estimate, int output, double[] means, double[] variances) {
        double mean = average(means);
        double spread = 0;
        for (int i = 0; i < size; i++) {
            double offset = means[i] - mean;
            spread += weights[i] * (variances[i] + offset * offset);
        }
        estimate.set(output, mean, spread / total);
    }

    private double average(double[] values) {
        double sum = 0;
        for (int i = 0; i < size; i++) {
            sum += weights[i] * values[i];
        }
        return sum / total;
    }

    /** Chooses the {@link #parents} if the weights have grown too uneven, and says whether it did. */
    boolean resample() {
        if (total * total >= 0.5 * size * totalOfSquares) {
            return false;
        }
        double spacing = total / size;
        double point = random.nextDouble() * spacing;
        double reached = weights[0];
        int parent = 0;
        for (int i = 0; i < size; i++, point += spacing) {
            while (reached <= point && parent < size - 1) {
                reached += weights[++parent];
            }
            parents[i] = parent;
        }
        level();
        return true;
    }

    /** Gives each particle its parent's value. The array passed in is kept for the next call. */
    double[] inherit(double[] values) {
        double[] inherited = spare;
        for (int i = 0; i < size; i++) {
            inherited[i] = values[parents[i]];
        }
        spare = values;
        return inherited;
    }
}
