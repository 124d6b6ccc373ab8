package dev.hoist.load.speed;

import java.util.function.DoubleSupplier;
import java.util.function.LongSupplier;

/** Times a piece of work, in nanoseconds. It repeats short work until the clock's own cost no longer shows. */
final class Stopwatch implements DoubleSupplier {
    private static final double SLICE_NANOS = 2e6;

    private final DoubleSupplier work;
    private final LongSupplier clock;
    private int repeats = 1;

    Stopwatch(DoubleSupplier work, LongSupplier clock) {
        this.work = work;
        this.clock = clock;
    }

    @Override
    public double getAsDouble() {
        double sum = 0;
        long start = clock.getAsLong();
        for (int i = 0; i < repeats; i++) {
            sum += work.getAsDouble();
        }
        double each = (double) Math.max(1, clock.getAsLong() - start) / repeats;
        // Using the sum here also keeps the JIT from discarding the work.
        if (!Double.isFinite(sum)) {
            throw new IllegalStateException("the work that was timed gave " + sum);
        }
        repeats = (int) Math.max(1, Math.min(2.0 * repeats, SLICE_NANOS / each));
        return each;
    }
}
