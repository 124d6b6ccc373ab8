package dev.hoist.step;

import dev.hoist.compile.program.Instruction;
import dev.hoist.compile.program.Operation;
import dev.hoist.compile.program.Program;
import dev.hoist.compile.program.Type;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * The numbers that a program might observe, and so predict: each number of its inputs, and the value of each {@code
 * observe} outside a loop, in case that is a formula. Inputs with lists have no fixed places, and are left out.
 * Immutable.
 */
public final class ReadingList {
    /** One such number. {@code place} is its index in a tick, or -1 for a formula, whose input is empty. */
    public record Entry(String input, String name, Type type, int place) {}

    private final List<Entry> entries = new ArrayList<>();
    private final Map<Integer, Integer> byPlace = new HashMap<>();
    private final Map<Operation.Observe, Integer> byObserve = new HashMap<>();

    ReadingList(Program program) {
        InputLayout layout = new InputLayout(program.inputs());
        boolean lists = false;
        for (int i = 0; i < program.inputs().size(); i++) {
            Program.Input input = program.inputs().get(i);
            if (layout.offset(i) >= 0) {
                addNumbers(input.name(), input.name(), input.type(), layout.offset(i) + (input.signal() ? 1 : 0));
            }
            lists |= layout.offset(i) < 0;
        }
        Map<Integer, Integer> onLine = new HashMap<>();
        for (Instruction instruction : lists ? List.<Instruction>of() : program.body()) {
            if (instruction.operation() instanceof Operation.Observe observe) {
                int line = instruction.position().line();
                int count = onLine.merge(line, 1, Integer::sum);
                byObserve.put(observe, entries.size());
                entries.add(new Entry("", "line " + line + (count > 1 ? " #" + count : ""), Type.Scalar.FLOAT, -1));
            }
        }
    }

    /** Gives the place after the last number. */
    private int addNumbers(String input, String name, Type type, int first) {
        List<Type> items = InputLayout.itemsOf(type);
        if (items == null) {
            byPlace.put(first, entries.size());
            entries.add(new Entry(input, name, type, first));
            return first + 1;
        }
        int place = first;
        for (int i = 0; i < items.size(); i++) {
            place = addNumbers(input, OutputForm.nameOfItem(name, type, i), items.get(i), place);
        }
        return place;
    }

    public List<Entry> entries() {
        return entries;
    }

    /** The leaf of a prediction's summary that holds an entry. A formula's value is in the leaf after it. */
    public int leafOf(int entry) {
        return entry + Math.max(0, entry - byPlace.size());
    }

    @Nullable
    Integer entryAt(int place) {
        return byPlace.get(place);
    }

    @Nullable
    Integer entryOf(Operation.Observe observe) {
        return byObserve.get(observe);
    }
}
