package dev.hoist.service.plot;

import java.util.Arrays;

/** One quantity over time, reduced to a fixed number of columns. A column without a value gives NaN. */
final class Track {
    /** About one for each pixel. */
    static final int COLUMNS = 1024;

    private final double[] first = empty();
    private final double[] least = empty();
    private final double[] greatest = empty();
    private final double[] sum = new double[COLUMNS];
    private final double[] count = new double[COLUMNS];

    private static double[] empty() {
        double[] values = new double[COLUMNS];
        Arrays.fill(values, Double.NaN);
        return values;
    }

    void add(int column, double value) {
        if (Double.isFinite(value)) {
            merge(column, value, value, value, value, 1);
        }
    }

    private void merge(int column, double opening, double low, double high, double total, double values) {
        boolean fresh = count[column] == 0;
        first[column] = fresh ? opening : first[column];
        least[column] = fresh ? low : Math.min(least[column], low);
        greatest[column] = fresh ? high : Math.max(greatest[column], high);
        sum[column] += total;
        count[column] += values;
    }

    /** Joins each two columns into one, which frees the second half. */
    void halve() {
        for (int from = 1; from < COLUMNS; from++) {
            if (count[from] > 0) {
                merge(from / 2, first[from], least[from], greatest[from], sum[from], count[from]);
                first[from] = Double.NaN;
                least[from] = Double.NaN;
                greatest[from] = Double.NaN;
                sum[from] = 0;
                count[from] = 0;
            }
        }
    }

    double first(int column) {
        return first[column];
    }

    double least(int column) {
        return least[column];
    }

    double greatest(int column) {
        return greatest[column];
    }

    double mean(int column) {
        return sum[column] / count[column];
    }
}
