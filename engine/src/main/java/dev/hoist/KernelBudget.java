package dev.hoist;

import dev.hoist.kernel.KernelLedger;

/**
 * Memory that models share for their <em>kernels</em>: the bytecode that is generated as filters run, and the records from
 * which it is made. When it is used up, kernels that have not run lately are dropped, and a step that is too large for it
 * is interpreted. That changes no answer, only the speed. Thread-safe.
 */
public final class KernelBudget {
    final KernelLedger ledger;

    /**
     * Makes a budget of which nothing is used.
     *
     * @param limitBytes about the most that the kernels may take together, on the heap and off it
     */
    public KernelBudget(long limitBytes) {
        this.ledger = new KernelLedger(limitBytes);
    }

    /**
     * Gives what the kernels take. Those of a model that is no longer referred to count until they are collected or dropped.
     *
     * @return an estimate in bytes
     */
    public long usedBytes() {
        return ledger.usedBytes();
    }

    /**
     * Counts the kernels that were dropped to make room. If it keeps rising, the budget is too small for the models in use.
     *
     * @return their number so far
     */
    public long evictions() {
        return ledger.evictions();
    }
}
