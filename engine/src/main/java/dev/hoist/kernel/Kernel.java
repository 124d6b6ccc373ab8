package dev.hoist.kernel;

/** The compiled steps from one shape. Its subclasses are generated. Stateless, so threads may share it. */
abstract class Kernel {
    /** In place of an outcome: the particle took a branch that has not been recorded. */
    static final int MISS = -1;

    /** What the frame must have room for, and the most operations that one particle's step takes. */
    record Needs(int inputs, int parameters, int rowWidth, int summaryWidth, int scratch, int operations) {}

    final Needs needs;

    Kernel(Needs needs) {
        this.needs = needs;
    }

    /** Steps the particles {@code particles[from]} to {@code particles[to - 1]}. */
    abstract void run(Frame frame, int[] particles, int from, int to);
}
