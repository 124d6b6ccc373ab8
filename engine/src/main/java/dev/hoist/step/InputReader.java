package dev.hoist.step;

import dev.hoist.compile.program.Program;
import dev.hoist.compile.program.Type;
import dev.hoist.symbolic.expressions.Compound;
import dev.hoist.symbolic.expressions.Constant;
import dev.hoist.symbolic.expressions.Expr;
import dev.hoist.symbolic.expressions.Undefined;
import dev.hoist.symbolic.expressions.Value;
import dev.hoist.trace.Num;
import dev.hoist.trace.Op;
import dev.hoist.trace.Tape;
import java.util.ArrayList;
import java.util.Collections;
import java.util.IdentityHashMap;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Reads a tick, or a session's parameters, from an {@link InputLayout} into values. Each test for a missing input is
 * recorded as a guard.
 */
final class InputReader {
    private final Tape tape;
    private final Op source;
    private final double[] numbers;
    private final int sequenceSize;
    private final List<Value> values;
    private final IdentityHashMap<Expr, Integer> places = new IdentityHashMap<>();
    private int position;
    private boolean complete = true;

    InputReader(InputLayout layout, Tape tape, Op source, double[] numbers, int sequenceSize) {
        this.tape = tape;
        this.source = source;
        this.numbers = numbers;
        this.sequenceSize = sequenceSize;
        this.values = new ArrayList<>(Collections.nCopies(layout.inputs().size(), Compound.UNIT));
        for (boolean fixed : new boolean[] {true, false}) {
            for (int i = 0; i < values.size(); i++) {
                if ((layout.offset(i) >= 0) == fixed) {
                    values.set(i, read(layout.inputs().get(i)));
                }
            }
        }
    }

    Value get(int input) {
        return values.get(input);
    }

    /**
     * The index in the array of an input that is used as it came; null for any other number, even one derived from it.
     */
    @Nullable
    Integer placeOf(Expr number) {
        return places.get(number);
    }

    /** Whether nothing but signals was missing. */
    boolean isComplete() {
        return complete;
    }

    private Value read(Program.Input input) {
        if (input.signal() && !isGiven(next())) {
            position += InputLayout.missingWidth(input.type());
            return new Undefined(Undefined.Kind.MISSING, 0, input.name());
        }
        return read(input.type(), input.name());
    }

    private Value read(Type type, String name) {
        List<Type> types = InputLayout.itemsOf(type);
        if (types == null) {
            Num number = next();
            boolean given = isGiven(number);
            complete &= given;
            if (!given || !(type instanceof Type.ListOf list)) {
                Expr value = given ? new Constant(number) : new Undefined(Undefined.Kind.MISSING, 0, name);
                if (!(type instanceof Type.ListOf)) {
                    places.put(value, position - 1);
                }
                return value;
            }
            types = Collections.nCopies(number.toInt(sequenceSize), list.item());
        }
        List<Value> items = new ArrayList<>(types.size());
        for (Type item : types) {
            items.add(read(item, name));
        }
        return Compound.of(items);
    }

    private boolean isGiven(Num number) {
        return source == Op.PARAMETER || number.equalTo(number).isTrue();
    }

    private Num next() {
        // ShapeExplorer tries lists of every length without supplying their items, so any number will do past the end.
        double value = position < numbers.length ? numbers[position] : 1;
        return tape.load(source, position++, value);
    }
}
