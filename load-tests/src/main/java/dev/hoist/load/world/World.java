package dev.hoist.load.world;

import dev.hoist.load.tracker.Estimate;
import dev.hoist.load.tracker.Tracker;

/** One run of a benchmark: it gives readings, and scores the estimates. Not thread-safe. */
public interface World {
    /** The length of a run in the paper. */
    int STEPS = 500;

    /** Moves on by a step, and gives what the sensors read. */
    double[] read();

    /** Scores the estimate for the last reading. In a closed loop, it also decides the next command. */
    void judge(Estimate estimate);

    /** The loss so far. */
    double loss();

    /** Runs a tracker in this world, and gives the readings that it saw. */
    default double[][] run(Tracker tracker, int steps) {
        double[][] stream = new double[steps][];
        for (int t = 0; t < steps; t++) {
            stream[t] = read();
            judge(tracker.step(stream[t]));
        }
        return stream;
    }
}
