package dev.hoist.kernel;

import dev.hoist.trace.Branches;
import dev.hoist.trace.Chooser;
import dev.hoist.trace.KeyedRandom;
import dev.hoist.trace.RoutineRunner;
import dev.hoist.trace.RoutineTable;

/** The arrays that a kernel reads and writes. One thread at a time may use it. */
final class KernelFrame {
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

    final KeyedRandom draws = new KeyedRandom();
    final RoutineRunner runner;
    long stepKey;

    private final RoutineTable routines;
    private final Branches branches;

    KernelFrame(RoutineTable routines, Branches branches) {
        this.routines = routines;
        this.branches = branches;
        this.runner = new RoutineRunner(routines, new Chooser(branches, draws));
    }

    /** The same arrays, with scratch space and random numbers of its own. */
    KernelFrame forAnotherThread() {
        KernelFrame copy = new KernelFrame(routines, branches);
        copy.inputs = inputs;
        copy.parameters = parameters;
        copy.rows = rows;
        copy.rowStride = rowStride;
        copy.nextRows = nextRows;
        copy.nextRowStride = nextRowStride;
        copy.summaries = summaries;
        copy.summaryStride = summaryStride;
        copy.logWeights = logWeights;
        copy.outcomes = outcomes;
        copy.stepKey = stepKey;
        copy.scratch = new double[scratch.length];
        return copy;
    }
}
