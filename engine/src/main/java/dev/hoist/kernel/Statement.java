package dev.hoist.kernel;

import java.util.List;

/** One piece of a generated method. */
sealed interface Statement {
    /** The nodes that it reads. */
    default List<KernelNode> reads() {
        return List.of();
    }

    /** Computes a node. */
    record Compute(KernelNode node) implements Statement {
        @Override
        public List<KernelNode> reads() {
            return node.operands;
        }
    }

    /**
     * Goes on if the condition is as expected. Otherwise it jumps to the label, or reports a miss if the label is -1.
     */
    record Guard(KernelNode condition, boolean expected, int label) implements Statement {
        @Override
        public List<KernelNode> reads() {
            return condition.tested();
        }
    }

    /** Where a guard's other side starts. */
    record Label(int label) implements Statement {}

    /** Writes one result of the particle. */
    record Store(Target target, int index, KernelNode value) implements Statement {
        @Override
        public List<KernelNode> reads() {
            return List.of(value);
        }
    }

    /** Goes on in another method, and returns what that does. */
    record Continue(int method) implements Statement {}

    /** Returns to the first method, which goes on in the one at this index of the schedule's resumptions. */
    record Suspend(int resumption) implements Statement {}

    /** Ends the particle's step. */
    record Return(int outcome) implements Statement {}

    /** The arrays of results. */
    enum Target {
        ROW,
        SUMMARY,
        LOG_WEIGHT
    }
}
