package dev.hoist.kernel;

import dev.hoist.trace.Op;
import dev.hoist.trace.TapeEntry;
import java.util.List;

/** One operation of a kernel, with its operands resolved and its place in the generated code. */
final class KernelNode {
    final TapeEntry entry;
    final List<KernelNode> operands;
    /** Whether it is the same for all the particles of a tick. */
    final boolean uniform;

    boolean live;
    /** The index of the method that computes it. */
    int method = -1;
    /** The last of the other methods that read it, if any does. */
    int lastReader = -1;

    /** Its index in the frame's scratch array, if another method needs it. */
    int scratch = -1;
    /** Its JVM local variable. */
    int local = -1;

    KernelNode(TapeEntry entry, List<KernelNode> operands, boolean mayBeUniform) {
        this.entry = entry;
        this.operands = operands;
        boolean same = mayBeUniform
                && entry.op() != Op.ROW
                && !entry.op().isDraw()
                && !entry.op().isRoutine();
        for (KernelNode operand : operands) {
            same &= operand.uniform;
        }
        this.uniform = same;
        // A call may make a choice, which counts even if nothing reads its results.
        this.live = entry.op() == Op.CALL;
    }

    Op op() {
        return entry.op();
    }

    /** A constant, or a number of the row, the inputs or the parameters, which is loaded wherever it is used. */
    boolean isSource() {
        return operands.isEmpty();
    }

    /** What a guard on this node reads. A comparison compiles straight to a jump, so the guard reads its operands. */
    List<KernelNode> tested() {
        return op().isComparison() ? operands : List.of(this);
    }
}
