package dev.hoist.load.tracker;

/** A filter under test. A reading is a tick's inputs laid flat, in the model's order, with NaN for a missing one. */
public interface Tracker {
    /** Applies a reading. The next step may overwrite the result. */
    Estimate step(double[] reading);

    /** Goes back to step 0, with the same seed. */
    void reset();

    /** Runs a stream from step 0, and gives a sum of every result, so that the JIT can drop none of the work. */
    default double replay(double[][] stream) {
        reset();
        double sum = 0;
        for (double[] reading : stream) {
            sum += step(reading).checksum();
        }
        return sum;
    }
}
