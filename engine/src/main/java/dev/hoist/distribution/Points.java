package dev.hoist.distribution;

import dev.hoist.trace.Cancellation;
import java.util.Arrays;

/** Weighted values. While they are few, as an int's are, adding one merges it with its equal and allocates nothing. */
final class Points {
    private static final int BUCKETS = 128;

    /** A small hash table from a value's whole part to the index at which such a value was last added. */
    private final int[] recent = new int[BUCKETS];

    private double[] values = new double[16];
    private double[] weights = new double[16];
    private double[] runningWeights = new double[0];
    private int size;

    void add(double value, double weight) {
        int bucket = (int) value & (BUCKETS - 1);
        if (size > 0 && values[recent[bucket]] == value) {
            weights[recent[bucket]] += weight;
            return;
        }
        recent[bucket] = size;
        if (size == values.length) {
            values = Arrays.copyOf(values, 2 * size);
            weights = Arrays.copyOf(weights, 2 * size);
        }
        // Adding zero makes -0.0 sort with 0.0.
        values[size] = value + 0.0;
        weights[size++] = weight;
    }

    /** Orders the values and merges the equal ones. It comes after the last {@link #add} and before any query. */
    void sort(Cancellation cancellation) {
        if (runningWeights.length == size) {
            return;
        }
        cancellation.check();
        double[] sorted = Arrays.copyOf(values, size);
        Arrays.sort(sorted);
        int distinct = 0;
        for (double value : sorted) {
            if (distinct == 0 || value != sorted[distinct - 1]) {
                sorted[distinct++] = value;
            }
        }
        double[] merged = new double[distinct];
        for (int i = 0; i < size; i++) {
            cancellation.checkAt(i);
            merged[Arrays.binarySearch(sorted, 0, distinct, values[i])] += weights[i];
        }
        values = sorted;
        weights = merged;
        size = distinct;
        runningWeights = new double[size];
        for (int i = 0; i < size; i++) {
            runningWeights[i] = (i == 0 ? 0 : runningWeights[i - 1]) + weights[i];
        }
    }

    int size() {
        return size;
    }

    double value(int index) {
        return values[index];
    }

    double weight(int index) {
        return weights[index];
    }

    int countUpTo(double x) {
        int found = Arrays.binarySearch(values, 0, size, x + 0.0);
        return found >= 0 ? found + 1 : -found - 1;
    }

    double weightUpTo(double x) {
        int count = countUpTo(x);
        return count == 0 ? 0 : runningWeights[count - 1];
    }

    /** The least value up to which there is this much weight. */
    double reaching(double weight) {
        int found = Arrays.binarySearch(runningWeights, weight);
        return values[Math.min(size - 1, found >= 0 ? found : -found - 1)];
    }
}
