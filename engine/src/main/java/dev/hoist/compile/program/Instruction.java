package dev.hoist.compile.program;

import dev.hoist.syntax.Position;
import org.jspecify.annotations.Nullable;

/**
 * Sets one register. No other instruction sets the same one.
 *
 * @param clock when the instruction runs; null for every step
 * @param position the source of the operation, for errors at run time
 */
public record Instruction(
        int target, Operation operation, @Nullable Clock clock, Position position) {
    /**
     * Holds when the selector's instruction has run and gave {@code value}. That instruction has a clock of its own,
     * which is how branches nest.
     */
    public record Clock(int selector, int value) {}
}
