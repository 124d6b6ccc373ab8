package dev.hoist.kernel;

import dev.hoist.trace.Cancellation;
import dev.hoist.trace.Op;
import dev.hoist.trace.Tape;
import dev.hoist.trace.TapeEntry;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** The traces from one shape so far, and the kernel last made from them. Thread-safe. */
final class Recording {
    private static final int MAX_TRACES = 512;

    /** Keeps a compilation under a second or so. */
    static final int MAX_ENTRIES = 400_000;

    /** Keeps a class within the JVM's limit on constants. */
    private static final int MAX_CONSTANTS = 10_000;

    private static final int LARGE_ENTRIES = 10_000;

    // What an entry takes on the heap, and what a loaded class takes off it.
    private static final int ENTRY_BYTES = 48;
    private static final int CLASS_BYTES = 4096;
    private static final double BYTES_PER_BYTECODE = 1.5;

    /** An entry with its share of the class, and room for the kernel of another shape. */
    private static final int ROOM_FOR_AN_ENTRY = 120;

    static final long LONGEST_TAPE_BYTES = (long) MAX_ENTRIES * ROOM_FOR_AN_ENTRY;

    /** Makes kernels. */
    interface Compiler {
        Kernel compile(TraceTree tree, Cancellation cancellation);
    }

    private final KernelLedger ledger;
    private final KernelLedger.Account account;
    private final Compiler compiler;
    private final Set<Double> constants = new HashSet<>();

    /** Null once recording has stopped. */
    private volatile @Nullable TraceTree tree = new TraceTree();

    private volatile @Nullable Kernel kernel;
    private int compiledTraces;

    /** The entries that the interpreter has recorded from this shape since the last compilation. */
    private long interpreted;

    Recording(KernelLedger ledger, KernelLedger.Holder holder, Compiler compiler) {
        this.ledger = ledger;
        this.account = ledger.open(holder);
        this.compiler = compiler;
    }

    @Nullable
    Kernel kernel() {
        return kernel;
    }

    boolean isOpen() {
        return tree != null;
    }

    /** How many entries the tree, and so a trace, may have. */
    int capacity() {
        return (int) Math.max(0, Math.min(MAX_ENTRIES, ledger.limitBytes() / ROOM_FOR_AN_ENTRY));
    }

    /** The recording of one step. A long one needs a turn, which closing gives back. */
    final class Attempt implements AutoCloseable {
        final Tape tape = Tape.recording(Math.min(LARGE_ENTRIES, capacity()), this::extend);
        private boolean hasTurn;
        private boolean putOff;

        private int extend() {
            if (capacity() > LARGE_ENTRIES) {
                hasTurn = ledger.longRecordings.tryAcquire();
                putOff = !hasTurn;
            }
            return putOff ? LARGE_ENTRIES : capacity();
        }

        /** Whether the tape stopped for want of a turn, so that a later step should try again. */
        boolean putOff() {
            return putOff;
        }

        @Override
        public void close() {
            ledger.longRecordings.release(hasTurn ? 1 : 0);
        }
    }

    /** Adds a trace, and compiles if that is due. */
    synchronized void add(List<TapeEntry> trace, TraceTree.Leaf leaf, Cancellation cancellation) {
        TraceTree open = tree;
        if (open == null) {
            return;
        }
        trace.stream().filter(entry -> entry.op() == Op.CONSTANT).forEach(entry -> constants.add(entry.constant()));
        if (constants.size() > MAX_CONSTANTS || open.traces() >= MAX_TRACES || !open.add(trace, leaf, capacity())) {
            close(cancellation);
            return;
        }
        interpreted += trace.size();
        try {
            // A compilation takes time in proportion to the tree. Waiting until the interpreter has run twice as many
            // operations as the tree holds keeps the time spent compiling below that spent interpreting.
            if (interpreted >= 2L * open.entries()) {
                compile(open, cancellation);
            }
        } finally {
            count();
        }
    }

    /** Stops recording, once the traces so far are compiled. Branches that have not been seen stay in the interpreter. */
    synchronized void close(Cancellation cancellation) {
        TraceTree open = tree;
        if (open != null && compile(open, cancellation)) {
            tree = null;
            constants.clear();
            count();
        }
    }

    /** Leaves the shape to the interpreter. */
    synchronized void discard() {
        tree = null;
        kernel = null;
        constants.clear();
        count();
    }

    private void count() {
        TraceTree open = tree;
        Kernel made = kernel;
        ledger.resize(
                account,
                (open == null ? 0 : (long) ENTRY_BYTES * open.entries())
                        + (made == null ? 0 : CLASS_BYTES + (long) (BYTES_PER_BYTECODE * made.bytecodeLength)));
    }

    /** False if it must wait for its turn, and so for a later step. */
    private boolean compile(TraceTree open, Cancellation cancellation) {
        if (open.traces() > compiledTraces) {
            boolean large = open.entries() > LARGE_ENTRIES;
            if (large && !ledger.largeCompilation.tryAcquire()) {
                return false;
            }
            try {
                kernel = compiler.compile(open, cancellation);
            } finally {
                ledger.largeCompilation.release(large ? 1 : 0);
            }
            compiledTraces = open.traces();
        }
        interpreted = 0;
        return true;
    }
}
