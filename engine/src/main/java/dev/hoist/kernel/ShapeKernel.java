package dev.hoist.kernel;

import dev.hoist.trace.Op;
import dev.hoist.trace.TapeEntry;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** What is known of the steps from one shape: the traces so far, and the kernel last made from them. Thread-safe. */
final class ShapeKernel {
    private static final int MAX_TRACES = 512;
    /** Keeps a class within the JVM's limits on constants and methods, and a compilation under a second or so. */
    private static final int MAX_ENTRIES = 400_000;

    private static final int MAX_CONSTANTS = 10_000;

    private final TraceTree tree = new TraceTree();
    private final Set<Double> constants = new HashSet<>();
    private volatile @Nullable Kernel kernel;
    private volatile boolean closed;
    private int compiledTraces;
    /** The entries that the interpreter has recorded from this shape since the last compilation. */
    private long interpreted;

    @Nullable
    Kernel kernel() {
        return kernel;
    }

    boolean isOpen() {
        return !closed;
    }

    /** How long a trace may be. */
    static int tapeCapacity() {
        return MAX_ENTRIES;
    }

    /** Adds a trace, compiles if that is due, and gives the number of entries that were new. */
    synchronized int add(List<TapeEntry> trace, TraceTree.Leaf leaf) {
        trace.stream().filter(entry -> entry.op() == Op.CONSTANT).forEach(entry -> constants.add(entry.constant()));
        if (closed || constants.size() > MAX_CONSTANTS || tree.entries() + trace.size() > MAX_ENTRIES) {
            close();
            return 0;
        }
        int added = tree.add(trace, leaf);
        interpreted += trace.size();
        if (tree.traces() >= MAX_TRACES) {
            close();
        } else if (interpreted >= 2L * tree.entries()) {
            // A compilation takes time in proportion to the tree. Waiting until the interpreter has run twice as many
            // operations as the tree holds keeps the time spent compiling below that spent interpreting.
            compile();
        }
        return added;
    }

    /** Stops recording. Branches that have not been seen stay in the interpreter. */
    synchronized void close() {
        closed = true;
        compile();
    }

    private void compile() {
        if (tree.traces() > compiledTraces) {
            kernel = KernelEmitter.compile(tree);
            compiledTraces = tree.traces();
        }
        interpreted = 0;
    }
}
