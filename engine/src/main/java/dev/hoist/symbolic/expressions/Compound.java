package dev.hoist.symbolic.expressions;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.UnaryOperator;

/** A tuple, record, array or list; or, with a tag that names it, a distribution and its parameters. */
public final class Compound implements Value {
    public static final Compound UNIT = of();

    private final String tag;
    private final Value[] items;

    public Compound(String tag, Value[] items) {
        this.tag = tag;
        this.items = items;
    }

    public static Compound of(Value... items) {
        return new Compound("", items);
    }

    public static Compound of(List<? extends Value> items) {
        return of(items.toArray(new Value[0]));
    }

    /** Empty unless this is a distribution. */
    public String tag() {
        return tag;
    }

    public int size() {
        return items.length;
    }

    public Value get(int index) {
        return items[index];
    }

    public List<Value> items() {
        return Arrays.asList(items);
    }

    /** The value with the function applied to each number in it, first to last. */
    public static Value map(Value value, UnaryOperator<Expr> function) {
        if (value instanceof Expr number) {
            return function.apply(number);
        }
        Compound compound = (Compound) value;
        Value[] mapped = new Value[compound.size()];
        for (int i = 0; i < mapped.length; i++) {
            mapped[i] = map(compound.get(i), function);
        }
        return new Compound(compound.tag, mapped);
    }

    /** The numbers in the value, first to last, in a list that the caller may change. */
    public static List<Expr> numbersOf(Value value) {
        List<Expr> numbers = new ArrayList<>();
        forEach(value, numbers::add);
        return numbers;
    }

    /** Visits each number in the value, first to last. */
    public static void forEach(Value value, Consumer<Expr> visitor) {
        if (value instanceof Expr number) {
            visitor.accept(number);
        } else {
            for (Value item : ((Compound) value).items) {
                forEach(item, visitor);
            }
        }
    }
}
