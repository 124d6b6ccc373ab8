package dev.hoist.trace;

/**
 * One recorded operation. Operands are the indices of earlier entries, and are 0 beyond the operation's arity, except
 * as {@link Op} says.
 */
public record TapeEntry(Op op, int a, int b, int c, double constant) {
    /** The entry of operand {@code i}, which is below the arity. */
    public int operand(int i) {
        return i == 0 ? a : i == 1 ? b : c;
    }
}
