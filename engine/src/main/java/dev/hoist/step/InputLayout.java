package dev.hoist.step;

import dev.hoist.compile.program.Program;
import dev.hoist.compile.program.Type;
import java.util.Collections;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Where a tick's inputs lie in an array of doubles. Numbers come in the order of their types; a list is its length and
 * then its items; a signal is 1 or 0 for its presence and then its value; NaN is missing. The inputs with a list in them
 * come last, so that the others have fixed places.
 */
public final class InputLayout {
    private final List<Program.Input> inputs;
    private final int[] offsets;
    private final Type[][] numberTypes;
    private final boolean[] signals;
    private final int fixedWidth;

    public InputLayout(List<Program.Input> inputs) {
        this.inputs = inputs;
        this.offsets = new int[inputs.size()];
        this.numberTypes = new Type[inputs.size()][];
        this.signals = new boolean[inputs.size()];
        int width = 0;
        for (int i = 0; i < offsets.length; i++) {
            offsets[i] = hasList(inputs.get(i).type()) ? -1 : width;
            signals[i] = inputs.get(i).signal();
            numberTypes[i] = offsets[i] < 0
                    ? new Type[0]
                    : leavesOf(inputs.get(i).type()).toArray(Type[]::new);
            width += offsets[i] < 0 ? 0 : missingWidth(inputs.get(i));
        }
        this.fixedWidth = width;
    }

    public List<Program.Input> inputs() {
        return inputs;
    }

    /** Where the input starts, or -1 if it has a list in it. */
    public int offset(int input) {
        return offsets[input];
    }

    /** The type of each number of an input that has no list in it. The caller must not write to it. */
    public Type[] numberTypes(int input) {
        return numberTypes[input];
    }

    public boolean isSignal(int input) {
        return signals[input];
    }

    private static Stream<Type> leavesOf(Type type) {
        List<Type> items = itemsOf(type);
        return items == null ? Stream.of(type) : items.stream().flatMap(InputLayout::leavesOf);
    }

    public int fixedWidth() {
        return fixedWidth;
    }

    /** How many NaNs stand for the input when it is missing. */
    public static int missingWidth(Program.Input input) {
        return (input.signal() ? 1 : 0) + missingWidth(input.type());
    }

    public static int missingWidth(Type type) {
        if (type instanceof Type.ArrayOf array) {
            return array.size() * missingWidth(array.item());
        }
        List<Type> items = itemsOf(type);
        return items == null
                ? 1
                : items.stream().mapToInt(InputLayout::missingWidth).sum();
    }

    static boolean hasList(Type type) {
        if (type instanceof Type.ArrayOf array) {
            return hasList(array.item());
        }
        List<Type> items = itemsOf(type);
        return items == null ? type instanceof Type.ListOf : items.stream().anyMatch(InputLayout::hasList);
    }

    /** The types of a tuple's, a record's or an array's items; null for any other type. */
    public static @Nullable List<Type> itemsOf(Type type) {
        if (type instanceof Type.ArrayOf array) {
            return Collections.nCopies(array.size(), array.item());
        }
        if (type instanceof Type.RecordOf record) {
            return record.items();
        }
        return type instanceof Type.TupleOf tuple ? tuple.items() : null;
    }
}
