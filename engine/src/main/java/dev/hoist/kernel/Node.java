package dev.hoist.kernel;

import dev.hoist.trace.Entry;
import dev.hoist.trace.Op;
import java.util.List;

/** One operation of a kernel, with its operands resolved and its place in the generated code. */
final class Node {
    final Entry entry;
    final List<Node> operands;
    /** Whether it is the same for all the particles of a tick. */
    final boolean uniform;

    boolean live;
    /** The index of the method that computes it. */
    int method = -1;
    /** Its index in the frame's scratch array, if another method needs it. */
    int scratch = -1;
    /** Its JVM local variable. */
    int local = -1;

    Node(Entry entry, List<Node> operands, boolean mayBeUniform) {
        this.entry = entry;
        this.operands = operands;
        boolean same = mayBeUniform && entry.op() != Op.ROW && !entry.op().isDraw();
        for (Node operand : operands) {
            same &= operand.uniform;
        }
        this.uniform = same;
    }

    Op op() {
        return entry.op();
    }

    /** A constant, or a number of the row, the inputs or the parameters, which is loaded wherever it is used. */
    boolean isSource() {
        return operands.isEmpty();
    }

    /** What a guard on this node reads. A comparison becomes a jump, with no 0 or 1 in between. */
    List<Node> tested() {
        return op().isComparison() ? operands : List.of(this);
    }
}
