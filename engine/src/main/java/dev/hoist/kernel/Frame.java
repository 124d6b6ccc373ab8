package dev.hoist.kernel;

import dev.hoist.trace.Draws;

/** The arrays that a kernel reads and writes. One thread at a time may use it. */
final class Frame {
    private static final double[] NONE = new double[0];

    double[] inputs = NONE;
    double[] parameters = NONE;
    double[] rows = NONE;
    /** Zero when every particle starts from the one row. */
    int rowStride;

    double[] nextRows = NONE;
    int nextRowStride;
    double[] summaries = NONE;
    int summaryStride;
    double[] logWeights = NONE;
    int[] outcomes = new int[0];

    /** Holds what is the same for all particles, and what passes from one of a kernel's methods to the next. */
    double[] scratch = NONE;

    final Draws draws = new Draws();
    long stepKey;
}
