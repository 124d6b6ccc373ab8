package dev.hoist.checking;

import java.util.Arrays;

/** The correlation of a series with its own past, at each lag up to a bound. The series may have gaps. */
final class Autocorrelation {
    /** Reaches past a day in hours, a year in weeks and an hour in minutes. */
    static final int LAGS = 63;

    private final Pairs successive = new Pairs();
    private final Pairs[] byLag = new Pairs[LAGS + 1];
    private final double[] recent = new double[LAGS + 1];
    private final long[] positions = new long[LAGS + 1];
    private double last = Double.NaN;

    /** Sums over the pairs of values that lie a given way apart. */
    static final class Pairs {
        private long count;
        private double earlier;
        private double later;
        private double products;

        private void add(double one, double next) {
            count++;
            earlier += one;
            later += next;
            products += one * next;
        }

        long count() {
            return count;
        }

        /** NaN if there are too few pairs, or the series does not vary. */
        double correlation(double variance) {
            double covariance = (products - earlier * later / (double) count) / (double) count;
            return count < 2 || !(variance > 0) ? Double.NaN : Math.max(-1, Math.min(1, covariance / variance));
        }
    }

    Autocorrelation() {
        Arrays.setAll(byLag, lag -> new Pairs());
        Arrays.fill(positions, -1);
    }

    void add(long position, double value) {
        if (!Double.isNaN(last)) {
            successive.add(last, value);
        }
        last = value;
        for (int lag = 1; lag <= LAGS && lag <= position; lag++) {
            int slot = slot(position - lag);
            if (positions[slot] == position - lag) {
                byLag[lag].add(recent[slot], value);
            }
        }
        recent[slot(position)] = value;
        positions[slot(position)] = position;
    }

    private static int slot(long position) {
        return (int) (position % (LAGS + 1));
    }

    /** Each value with the next, however long the gap between them. */
    Pairs ofSuccessive() {
        return successive;
    }

    Pairs atLag(int lag) {
        return byLag[lag];
    }
}
