package dev.hoist.fitting.constants;

import java.util.Arrays;
import java.util.function.LongConsumer;

/** The ticks of one series, each laid out as a kernel reads it. */
public final class Series {
    /** The longest array that a JVM is sure to allow. */
    public static final int MOST_STEPS = Integer.MAX_VALUE - 8;

    private static final int ARRAY_BYTES = 16;
    private static final int REFERENCE_BYTES = 8;

    private final LongConsumer memory;
    private double[][] ticks = new double[0][];
    private int steps;

    /** {@code memory} is told of each change in bytes, and throws to refuse one. */
    public Series(LongConsumer memory) {
        this.memory = memory;
    }

    /** Keeps a copy. */
    public void add(double[] tick) {
        int room = steps < ticks.length ? ticks.length : (int) Math.min(MOST_STEPS, 16 + steps * 3L / 2);
        memory.accept(ARRAY_BYTES + (long) Double.BYTES * tick.length + (long) REFERENCE_BYTES * (room - ticks.length));
        if (room > ticks.length) {
            ticks = Arrays.copyOf(ticks, room);
        }
        ticks[steps++] = tick.clone();
    }

    public int steps() {
        return steps;
    }

    /** From 0. The caller must not write to it. */
    public double[] tick(int step) {
        return ticks[step];
    }
}
