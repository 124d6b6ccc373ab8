package dev.hoist.load.socket;

import org.HdrHistogram.Histogram;
import org.jspecify.annotations.Nullable;

/**
 * The result of one period of load. Latencies are in nanoseconds. {@code firstFault} is null if every reply was right.
 */
public record LoadResult(
        long sent,
        long answered,
        long wrong,
        double seconds,
        Histogram latencies,
        @Nullable String firstFault) {
    public double ticksPerSecond() {
        return answered / seconds;
    }

    public double micros(double percentile) {
        return latencies.getValueAtPercentile(percentile) / 1e3;
    }

    /** Returns this result, or throws if a reply was wrong or missing. */
    public LoadResult verified() {
        if (firstFault != null) {
            throw new IllegalStateException(firstFault);
        }
        return this;
    }
}
