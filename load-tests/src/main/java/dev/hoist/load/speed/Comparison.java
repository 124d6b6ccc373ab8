package dev.hoist.load.speed;

import dev.hoist.load.report.Quantile;
import java.lang.management.ManagementFactory;
import java.time.Duration;
import java.util.Arrays;
import java.util.function.DoubleSupplier;
import java.util.function.LongSupplier;
import java.util.stream.DoubleStream;

/** Two measures taken in turns: the median of each, and the median and the quartiles of the rounds' ratios. */
record Comparison(double first, double second, double ratio, double low, double high) {
    private static final Duration QUIET_SPELL = Duration.ofMillis(500);

    static Comparison of(double first, double second) {
        return new Comparison(first, second, first / second, first / second, first / second);
    }

    static Comparison of(double[] first, double[] second) {
        double[] ratios = new double[first.length];
        Arrays.setAll(ratios, round -> first[round] / second[round]);
        return new Comparison(
                Quantile.of(first, 0.5),
                Quantile.of(second, 0.5),
                Quantile.of(ratios, 0.5),
                Quantile.of(ratios, 0.25),
                Quantile.of(ratios, 0.75));
    }

    /** Measures in rounds. The order alternates, so that a drift in the machine's speed favours neither side. */
    static Comparison inTurns(DoubleSupplier first, DoubleSupplier second, int leastRounds, Duration leastTime) {
        DoubleStream.Builder firsts = DoubleStream.builder();
        DoubleStream.Builder seconds = DoubleStream.builder();
        long end = System.nanoTime() + leastTime.toNanos();
        for (int round = 0; round < leastRounds || System.nanoTime() < end; round++) {
            if (round % 2 == 0) {
                firsts.add(first.getAsDouble());
                seconds.add(second.getAsDouble());
            } else {
                seconds.add(second.getAsDouble());
                firsts.add(first.getAsDouble());
            }
        }
        return of(firsts.build().toArray(), seconds.build().toArray());
    }

    /** The nanoseconds that each of two pieces of work takes, once warm. */
    static Comparison ofTimes(
            DoubleSupplier first, DoubleSupplier second, MeasuringTime measuring, LongSupplier clock) {
        Stopwatch one = new Stopwatch(first, clock);
        Stopwatch other = new Stopwatch(second, clock);
        warmUp(one, other, measuring);
        return inTurns(one, other, measuring.leastRounds(), measuring.measuring());
    }

    static void warmUp(DoubleSupplier one, DoubleSupplier other, MeasuringTime measuring) {
        long latest = System.nanoTime() + measuring.longestWarmUp().toNanos();
        inTurns(one, other, 1, measuring.warmUp());
        // On a busy machine the JIT lags, so go on until its threads have been idle for a while.
        for (boolean compiling = true; compiling && System.nanoTime() < latest; ) {
            long before = otherThreadsNanos();
            inTurns(one, other, 1, QUIET_SPELL);
            compiling = otherThreadsNanos() - before > QUIET_SPELL.toNanos() / 20;
        }
    }

    private static long otherThreadsNanos() {
        return ProcessHandle.current()
                        .info()
                        .totalCpuDuration()
                        .orElse(Duration.ZERO)
                        .toNanos()
                - ManagementFactory.getThreadMXBean().getCurrentThreadCpuTime();
    }

    /** The same, with both measures divided. */
    Comparison per(double units) {
        return new Comparison(first / units, second / units, ratio, low, high);
    }
}
