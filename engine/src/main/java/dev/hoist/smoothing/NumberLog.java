package dev.hoist.smoothing;

import java.util.Arrays;
import java.util.function.LongConsumer;
import org.jspecify.annotations.Nullable;

/** A list of records of doubles that only grows. Records of one width take no more than their numbers. */
final class NumberLog {
    private static final int CHUNK_BITS = 12;
    private static final int CHUNK = 1 << CHUNK_BITS;
    private static final int FIRST_RECORDS = 16;

    private static final class Chunk {
        final int width;
        double[] numbers = new double[0];
        int used;

        /** Where each record starts, and the last ends; null while all have the same width. */
        int @Nullable [] starts;

        Chunk(int width) {
            this.width = width;
        }

        int startOf(int record) {
            return starts == null ? record * width : starts[record];
        }
    }

    private final LongConsumer memory;
    private Chunk[] chunks = new Chunk[1];
    private Chunk last = new Chunk(0);
    private int size;

    NumberLog(LongConsumer memory) {
        this.memory = memory;
    }

    int size() {
        return size;
    }

    /** Adds a record. If the budget refuses it, nothing has changed. */
    void add(double[] numbers, int count) {
        int record = size & (CHUNK - 1);
        if (record == 0 || count != last.width || last.starts != null || last.used + count > last.numbers.length) {
            makeRoom(record, count);
        }
        Chunk chunk = last;
        for (int i = 0; i < count; i++) {
            chunk.numbers[chunk.used + i] = numbers[i];
        }
        chunk.used += count;
        size++;
    }

    private void makeRoom(int record, int count) {
        Chunk chunk = record == 0 ? new Chunk(count) : last;
        if ((long) chunk.used + count > chunk.numbers.length) {
            // A series that has filled one chunk is likely to fill the next.
            long expected = size < CHUNK ? Math.max(FIRST_RECORDS, 2 * record) : CHUNK;
            int length = Math.toIntExact(Math.max(expected * count, chunk.used * 5L / 4 + count));
            memory.accept((long) Double.BYTES * (length - chunk.numbers.length));
            chunk.numbers = Arrays.copyOf(chunk.numbers, length);
        }
        if (chunk.starts == null && count != chunk.width) {
            memory.accept(Integer.BYTES * (CHUNK + 1L));
            int[] starts = new int[CHUNK + 1];
            Arrays.setAll(starts, i -> Math.min(i, record) * chunk.width);
            chunk.starts = starts;
        }
        if (chunk.starts != null) {
            chunk.starts[record + 1] = chunk.used + count;
        }
        int index = size >> CHUNK_BITS;
        chunks = index < chunks.length ? chunks : Arrays.copyOf(chunks, 2 * index);
        chunks[index] = chunk;
        last = chunk;
    }

    /** Takes back the record that was just added. */
    void removeLast() {
        last.used = last.startOf(--size & (CHUNK - 1));
    }

    int widthOf(int index) {
        Chunk chunk = chunks[index >> CHUNK_BITS];
        int[] starts = chunk.starts;
        return starts == null ? chunk.width : starts[(index & (CHUNK - 1)) + 1] - starts[index & (CHUNK - 1)];
    }

    /** Copies a record to the start of an array. */
    void read(int index, double[] into) {
        Chunk chunk = chunks[index >> CHUNK_BITS];
        int start = chunk.startOf(index & (CHUNK - 1));
        // Most records are so short that arraycopy would cost more than their numbers.
        for (int i = 0, width = widthOf(index); i < width; i++) {
            into[i] = chunk.numbers[start + i];
        }
    }

    double[] get(int index) {
        double[] record = new double[widthOf(index)];
        read(index, record);
        return record;
    }

    double first(int index) {
        Chunk chunk = chunks[index >> CHUNK_BITS];
        return chunk.numbers[chunk.startOf(index & (CHUNK - 1))];
    }
}
