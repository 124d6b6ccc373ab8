package dev.hoist.filter;

import dev.hoist.kernel.Particles;
import java.util.function.LongConsumer;

/** The weights of a population after a step, scaled so that the largest is 1. */
final class Weights {
    private final LongConsumer memory;
    double[] values = {1};
    int count = 1;
    int heaviest;
    double sum = 1;
    double sumOfSquares = 1;
    /** The log of the factor that was taken out; minus infinity if every particle was ruled out. */
    double logScale;

    Weights(LongConsumer memory) {
        this.memory = memory;
    }

    /** Adds the weights from before the step, if they differed, to those of the step, and scales both forms. */
    void update(Particles stepped, Particles before) {
        count = stepped.count();
        if (count > values.length) {
            memory.accept((long) Double.BYTES * (count - values.length));
            values = new double[count];
        }
        double[] logs = stepped.logWeights();
        if (before.count() > 1) {
            double[] earlier = before.logWeights();
            for (int i = 0; i < count; i++) {
                logs[i] += earlier[i];
            }
        }
        int best = 0;
        double largest = logs[0];
        for (int i = 1; i < count; i++) {
            if (logs[i] > largest) {
                largest = logs[i];
                best = i;
            }
        }
        heaviest = best;
        logScale = largest;
        if (largest > Double.NEGATIVE_INFINITY) {
            scale(logs, largest);
        }
    }

    private void scale(double[] logs, double largest) {
        double total = 0;
        double squares = 0;
        for (int i = 0; i < count; i++) {
            logs[i] -= largest;
            double weight = Math.exp(logs[i]);
            values[i] = weight;
            total += weight;
            squares += weight * weight;
        }
        sum = total;
        sumOfSquares = squares;
    }

    /** The effective sample size. */
    double ess() {
        return Math.min(count, sum * sum / sumOfSquares);
    }

    /** Systematic resampling: evenly spaced points, from one uniform offset, along the running sum of the weights. */
    void resample(double offset, int[] parents) {
        int last = count - 1;
        while (values[last] == 0) {
            last--;
        }
        double spacing = sum / count;
        double reached = values[0];
        int parent = 0;
        for (int i = 0; i < count; i++) {
            double point = (i + offset) * spacing;
            while (reached < point && parent < last) {
                reached += values[++parent];
            }
            parents[i] = parent;
        }
    }
}
