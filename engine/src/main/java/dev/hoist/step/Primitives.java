package dev.hoist.step;

import dev.hoist.compile.program.Primitive;
import dev.hoist.symbolic.expressions.Compound;
import dev.hoist.symbolic.expressions.Constant;
import dev.hoist.symbolic.expressions.Expr;
import dev.hoist.symbolic.expressions.Operator;
import dev.hoist.symbolic.expressions.Table;
import dev.hoist.symbolic.expressions.Undefined;
import dev.hoist.symbolic.expressions.Value;
import dev.hoist.symbolic.methods.ImpossibleCells;
import dev.hoist.trace.Num;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The pure operations on values. */
final class Primitives {
    /**
     * Up to this many items, one is picked by arithmetic. That is cheaper than a guard, which adds a trace for each.
     */
    private static final int MAX_PICKED = 16;
    /** A formula tries every item of a table at each of its points. */
    private static final int MAX_LOOKED_UP = 256;

    private final StepContext context;
    private final Matrices matrices;

    Primitives(StepContext context) {
        this.context = context;
        this.matrices = new Matrices(context);
    }

    Value apply(Primitive primitive, Value[] operands, int line) {
        Value a = operands[0];
        Value b = operands[operands.length - 1];
        return switch (primitive) {
            case COPY -> a;
            case SCALAR -> context.scalar(a);
            case AND, OR -> connect(primitive, context.scalar(a), context.scalar(b), line);
            case EQUAL -> equal(a, b, line);
            case WINDOW -> window(a, operands[1], b);
            case IDENTITY, ZEROS -> matrices.fill(primitive, ((Compound) indices(a, line)).size());
            case INDEX, LENGTH, CONS, APPEND, DROP_LAST -> onSequence(primitive, a, b, line);
            case MATRIX_PRODUCT, ARRAY_ADD, ARRAY_SUBTRACT, ARRAY_SCALE, DIAGONAL, TRANSPOSE ->
                matrices.apply(primitive, a, b, line);
            // The rest are the operators of the same name.
            default -> context.apply(Operator.valueOf(primitive.name()), line, operands);
        };
    }

    /** One side can settle the result though the other is a missing input, whichever comes first. */
    private Expr connect(Primitive primitive, Expr a, Expr b, int line) {
        Undefined first = Undefined.in(a);
        boolean missing =
                first != null && (first.kind() == Undefined.Kind.MISSING || first.kind() == Undefined.Kind.MISUSED);
        if (missing && Undefined.in(b) == null) {
            return connect(primitive, b, a, line);
        }
        return primitive == Primitive.AND
                ? context.apply(Operator.IF, line, a, b, Constant.ZERO)
                : context.apply(Operator.IF, line, a, Constant.ONE, b);
    }

    private Value onSequence(Primitive primitive, Value a, Value b, int line) {
        Value subject = primitive == Primitive.CONS ? b : a;
        if (!(subject instanceof Compound sequence)) {
            return subject;
        }
        if (primitive == Primitive.INDEX) {
            return index(sequence, b, line);
        } else if (primitive == Primitive.LENGTH) {
            return Constant.of(sequence.size());
        } else if (primitive == Primitive.DROP_LAST) {
            return Compound.of(sequence.items().subList(0, sequence.size() - 1));
        } else if (!(b instanceof Compound tail)) {
            return b;
        } else {
            List<Value> items = new ArrayList<>(primitive == Primitive.CONS ? List.of(a) : sequence.items());
            context.limits.checkSize((long) items.size() + tail.size(), line);
            items.addAll(tail.items());
            context.budget.spend(items.size());
            return Compound.of(items);
        }
    }

    private static Value window(Value size, Value newest, Value earlier) {
        int kept = (int) ((Constant) size).number().peek();
        List<Value> items = new ArrayList<>(List.of(newest));
        items.addAll(earlier instanceof Compound values ? values.items() : Collections.nCopies(kept, newest));
        return Compound.of(items);
    }

    /** The sequence 0 … length − 1. */
    Value indices(Value length, int line) {
        Expr drawn = context.force(length, "the length of a list at line " + line + " depends on it");
        if (drawn instanceof Undefined undefined) {
            return undefined.reaching(line, "a length");
        }
        Num count = ((Constant) drawn).number();
        if (!Num.ZERO.atMost(count).holds()) {
            return Undefined.fault(line, "a length must be at least 0, but is " + count);
        }
        if (!count.atMost(Num.of(context.limits.sequenceSize())).holds()) {
            context.limits.checkSize((long) Math.min(count.peek(), 0x1p62), line);
        }
        Value[] items = new Value[count.toInt(context.limits.sequenceSize())];
        Arrays.setAll(items, Constant::of);
        context.budget.spend(items.length);
        return Compound.of(items);
    }

    private Value equal(Value a, Value b, int line) {
        if (!(a instanceof Compound left && b instanceof Compound right)) {
            boolean undefined = a instanceof Undefined || b instanceof Undefined;
            boolean whole = undefined && (a instanceof Compound || b instanceof Compound);
            return whole ? (a instanceof Undefined ? a : b) : context.apply(Operator.EQUAL, line, a, b);
        }
        Value all = left.size() == right.size() ? Constant.ONE : Constant.ZERO;
        for (int i = 0; left.size() == right.size() && i < left.size(); i++) {
            all = connect(
                    Primitive.AND, context.scalar(all), context.scalar(equal(left.get(i), right.get(i), line)), line);
        }
        return all;
    }

    /** The language's {@code if}. */
    Value choose(Value condition, Value then, Value otherwise, int line) {
        Expr test = context.scalar(condition);
        if (test instanceof Undefined undefined) {
            return undefined.reaching(line, "a condition");
        }
        if (test instanceof Constant constant && (constant.number().isKnown() || !isPlain(List.of(then, otherwise)))) {
            return constant.number().isTrue() ? then : otherwise;
        }
        Value merged = merge(
                List.of(then, otherwise), sides -> context.apply(Operator.IF, line, test, sides.get(0), sides.get(1)));
        if (merged != null) {
            return merged;
        }
        Expr drawn =
                context.decide(test, line, "the sides of the `if` at line " + line + " differ in length or family");
        return drawn instanceof Constant constant ? (constant.number().isTrue() ? then : otherwise) : drawn;
    }

    private Value index(Compound array, Value position, int line) {
        if (context.approximator != null
                && array.size() <= MAX_LOOKED_UP
                && isPlain(array.items())
                && context.approximator.readsGaussian(context.scalar(position).variables())) {
            // A table of numbers is a function of its index like any other, so the index need not be drawn.
            Value found = array.size() == 0
                    ? null
                    : merge(
                            array.items(),
                            numbers -> context.apply(
                                    Operator.LOOKUP,
                                    line,
                                    Stream.concat(Stream.of(position), numbers.stream())
                                            .toArray(Value[]::new)));
            if (found != null) {
                return found;
            }
        }
        String reason = "the index at line " + line + " depends on it";
        Expr index = context.tabulate(position, reason);
        if (index instanceof Table table && array.size() > 0) {
            List<Value> chosen = new ArrayList<>();
            table.cells().forEach(cell -> chosen.add(item(array, cell, line)));
            Value merged = merge(chosen, cells -> {
                List<Expr> now = cells.stream().map(context::scalar).toList();
                List<Expr> all = new ArrayList<>(now);
                all.add(table);
                return Table.canSpan(all) ? ImpossibleCells.repair(context.core, Table.of(table.scope(), now)) : null;
            });
            if (merged != null) {
                return merged;
            }
            reason = Table.TOO_LARGE;
        }
        return item(array, context.force(index, reason), line);
    }

    private Value item(Compound array, Expr index, int line) {
        if (index instanceof Undefined undefined) {
            return undefined.reaching(line, "an index");
        }
        Num at = ((Constant) index).number();
        String fault = Operator.indexFault(at, array.size());
        if (fault != null) {
            return Undefined.fault(line, fault);
        }
        Value picked = at.isKnown() ? null : pick(at, array.items());
        return picked != null ? picked : array.get(at.toInt(array.size() - 1));
    }

    /**
     * Picks an item by arithmetic, with no guard. Null if there are too many items, or if any is not made of numbers.
     */
    static @Nullable Value pick(Num index, List<Value> items) {
        return items.size() <= MAX_PICKED && isPlain(items)
                ? merge(items, numbers -> new Constant(index.pick(Table.numbers(numbers))))
                : null;
    }

    private static boolean isPlain(List<Value> values) {
        for (Value value : values) {
            if (!(value instanceof Constant || (value instanceof Compound compound && isPlain(compound.items())))) {
                return false;
            }
        }
        return true;
    }

    private interface Combiner {
        @Nullable
        Expr combine(List<Expr> numbers);
    }

    /** Combines values number by number. Null if their lengths or families differ, or if the combiner gives up. */
    private static @Nullable Value merge(List<Value> values, Combiner combiner) {
        Compound model = null;
        for (Value value : values) {
            if (value instanceof Compound compound) {
                if (model != null
                        && (model.size() != compound.size() || !model.tag().equals(compound.tag()))) {
                    return null;
                }
                model = compound;
            }
        }
        if (model == null) {
            return combiner.combine(values.stream().map(Expr.class::cast).toList());
        }
        Value[] merged = new Value[model.size()];
        for (int i = 0; i < merged.length; i++) {
            List<Value> column = new ArrayList<>();
            for (Value value : values) {
                // An undefined value stands in for each of its items.
                column.add(value instanceof Compound compound ? compound.get(i) : value);
            }
            Value item = merge(column, combiner);
            if (item == null) {
                return null;
            }
            merged[i] = item;
        }
        return new Compound(model.tag(), merged);
    }
}
