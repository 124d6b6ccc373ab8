package dev.hoist.load.report;

import java.util.Arrays;

/** Sample quantiles that stay defined when some values are infinite, as a failed run's loss is. */
public final class Quantile {
    private Quantile() {}

    /** The least value that at least this share of the values do not exceed. */
    public static double of(double[] values, double share) {
        double[] sorted = values.clone();
        Arrays.sort(sorted);
        return sorted[Math.max(0, (int) Math.ceil(share * sorted.length - 1e-9) - 1)];
    }
}
