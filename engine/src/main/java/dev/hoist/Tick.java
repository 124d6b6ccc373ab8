package dev.hoist;

import org.jspecify.annotations.Nullable;

/**
 * The inputs of one step. An input that is not set is missing. A tick can be cleared and used again, and is not
 * thread-safe. The setters throw {@code UNKNOWN_INPUT} or {@code BAD_INPUT}, and then leave the tick as it was.
 */
public sealed interface Tick permits ArrayTick {
    /** Sets an input to a value of the kinds that the package's description lists; null makes it missing. */
    Tick set(String input, @Nullable Object value);

    /** Sets the float, int or bool at this index of {@link Model#inputs}. It allocates nothing. */
    Tick set(int input, double value);

    /**
     * Sets an input of fixed size, such as a vector or a tuple, from its numbers, first to last; NaN is a missing one. It
     * allocates nothing.
     */
    Tick set(int input, double[] numbers);

    /** Makes every input missing. */
    Tick clear();
}
