package dev.hoist.kernel;

import dev.hoist.symbolic.expressions.Fault;
import dev.hoist.trace.Num;
import java.util.List;
import java.util.function.LongConsumer;

/** A stretch of doubles for each particle, in one array that only grows. Not thread-safe. */
public final class Rows {
    private static final int MAX_ARRAY_LENGTH = Integer.MAX_VALUE - 16;

    private final LongConsumer memory;
    private double[] numbers = new double[0];
    private int capacity;
    private int stride;

    public Rows(LongConsumer memory) {
        this.memory = memory;
    }

    /** Replaced whenever the rows grow. */
    public double[] numbers() {
        return numbers;
    }

    public int stride() {
        return stride;
    }

    /** Makes room, keeping what the rows hold. */
    public void reserve(int rows, int width) {
        if (rows > capacity || width > stride) {
            grow(Math.max(rows, capacity), Math.max(width, stride));
        }
    }

    private void grow(int rows, int width) {
        long length = (long) rows * width;
        if (length > MAX_ARRAY_LENGTH) {
            throw new Fault(
                    Fault.Kind.LIMIT_EXCEEDED,
                    0,
                    rows + " particles of " + width + " numbers each do not fit in one array; use fewer particles");
        }
        // Both arrays are alive while the old is copied.
        memory.accept(Double.BYTES * length);
        double[] grown = new double[(int) length];
        for (int row = 0; row < capacity; row++) {
            System.arraycopy(numbers, row * stride, grown, row * width, stride);
        }
        memory.accept(-Double.BYTES * (long) numbers.length);
        numbers = grown;
        capacity = rows;
        stride = width;
    }

    void write(int row, List<Num> values) {
        for (int i = 0; i < values.size(); i++) {
            numbers[row * stride + i] = values.get(i).peek();
        }
    }

    void copy(Rows source, int[] parents, int first, int end) {
        int width = source.stride;
        double[] from = source.numbers;
        for (int row = first; row < end; row++) {
            int start = parents[row] * width;
            if (width > 8) {
                System.arraycopy(from, start, numbers, row * stride, width);
                continue;
            }
            for (int i = 0; i < width; i++) {
                numbers[row * stride + i] = from[start + i];
            }
        }
    }
}
