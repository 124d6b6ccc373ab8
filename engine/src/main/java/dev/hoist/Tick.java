package dev.hoist;

import dev.hoist.impl.ArrayTick;
import org.jspecify.annotations.Nullable;

/**
 * The inputs of one step. An input that is not set is missing. A tick can be cleared and used again, and is not
 * thread-safe. A setter that throws leaves it as it was.
 */
public sealed interface Tick permits ArrayTick {
    /**
     * Sets an input by name.
     *
     * @param input its name
     * @param value one of the kinds that {@link dev.hoist the package} lists; null makes it missing
     * @return this tick
     * @throws HoistException with {@code UNKNOWN_INPUT} for another name, {@code BAD_INPUT} for a value of the wrong
     *     type or size, or {@code LIMIT_EXCEEDED} for too long a list
     */
    Tick set(String input, @Nullable Object value);

    /**
     * Sets a float, an int or a bool, and allocates nothing.
     *
     * @param input an index into {@link Model#inputs}
     * @param value the number; for a bool, 1 or 0
     * @return this tick
     * @throws HoistException with {@code BAD_INPUT} if the input cannot have that value
     * @throws IndexOutOfBoundsException if there is no such input
     */
    Tick set(int input, double value);

    /**
     * Sets an input of fixed size, such as a vector or a tuple, and allocates nothing.
     *
     * @param input an index into {@link Model#inputs}
     * @param numbers its numbers, first to last; NaN is a missing one
     * @return this tick
     * @throws HoistException with {@code BAD_INPUT} if they are too few, too many or not of its type
     * @throws IndexOutOfBoundsException if there is no such input
     */
    Tick set(int input, double[] numbers);

    /**
     * Makes every input missing.
     *
     * @return this tick
     */
    Tick clear();
}
