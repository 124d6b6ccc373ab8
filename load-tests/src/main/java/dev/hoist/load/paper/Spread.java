package dev.hoist.load.paper;

import dev.hoist.load.report.Quantile;

/** The 10% quantile, the median and the 90% quantile of some runs. */
public record Spread(double p10, double median, double p90) {
    static Spread of(double[] values) {
        return new Spread(Quantile.of(values, 0.1), Quantile.of(values, 0.5), Quantile.of(values, 0.9));
    }
}
