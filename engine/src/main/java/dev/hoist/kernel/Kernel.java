package dev.hoist.kernel;

import org.jspecify.annotations.Nullable;

/** The compiled steps from one shape. Its subclasses are generated. Stateless, so threads may share it. */
abstract class Kernel {
    /** Returned instead of an outcome when the particle takes a branch that has not been recorded: a <em>miss</em>. */
    static final int MISS = -1;

    /** What the frame must have room for, and the most operations that one particle's step takes. */
    record Needs(int inputs, int parameters, int rowWidth, int summaryWidth, int scratch, int operations) {
        Needs withScratch(int other) {
            return new Needs(inputs, parameters, rowWidth, summaryWidth, Math.max(scratch, other), operations);
        }
    }

    final Needs needs;

    // Set before the kernel is shared.
    int bytecodeLength;

    /** Whether a step in place is one method, so that nothing can fail once it has begun to write the row. */
    boolean inOnePiece;

    Kernel(Needs needs) {
        this.needs = needs;
    }

    /**
     * Steps the particles {@code order[from]} to {@code order[to - 1]}, or {@code from} to {@code to - 1} if the order
     * is null. There is at least one. Gives their outcome if they all have the same, and otherwise
     * {@link Particles#MIXED}.
     */
    abstract int run(KernelFrame frame, int @Nullable [] order, int from, int to);

    /** Steps one particle in place, if its outcome is {@link TraceTree.Leaf#plain plain}; otherwise it misses. */
    abstract int runInPlace(double[] row, double[] inputs, double[] parameters, double[] scratch, double[] results);
}
