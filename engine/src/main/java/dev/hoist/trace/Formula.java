package dev.hoist.trace;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.IdentityHashMap;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Functions of a few variables, which a routine evaluates at many points. It is a small tape of its own: {@link Op#ROW}
 * reads a variable, {@link Op#INPUT} reads a number that the step passes in, and a guard that fails makes the results
 * NaN. Formulas that compute the same are equal.
 *
 * @param outputs the entries that hold the results
 */
public record Formula(List<TapeEntry> entries, List<Integer> outputs, int variables) {
    /** How many numbers the step passes in. */
    public int arguments() {
        return (int) entries.stream().filter(entry -> entry.op() == Op.INPUT).count();
    }

    /** Records a formula. Its numbers must not meet those of the step, except through {@link #lift}. */
    public static final class Builder {
        private static final int CAPACITY = 20_000;

        private final Tape tape = Tape.exploring(CAPACITY, () -> {
            throw new IllegalStateException("a formula cannot branch");
        });
        private final IdentityHashMap<Num, Num> lifted = new IdentityHashMap<>();
        private final List<Num> arguments = new ArrayList<>();

        public Num variable(int index) {
            return tape.load(Op.ROW, index, 1);
        }

        /** A number of the step, as the formula sees it. */
        public Num lift(Num number) {
            if (number.isKnown()) {
                return number;
            }
            return lifted.computeIfAbsent(number, unused -> {
                arguments.add(number);
                return tape.load(Op.INPUT, arguments.size() - 1, 1);
            });
        }

        /** The numbers that have been lifted, which the step must pass in. */
        public List<Num> arguments() {
            return arguments;
        }

        /** Null if the formula is too long. */
        public @Nullable Formula build(int variables, Num... outputs) {
            List<Integer> places = Arrays.stream(outputs).map(tape::indexOf).toList();
            return tape.isFull() ? null : new Formula(List.copyOf(tape.entries()), places, variables);
        }
    }
}
