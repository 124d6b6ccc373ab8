package dev.hoist.step;

import dev.hoist.compile.program.Primitive;
import dev.hoist.symbolic.expressions.Compound;
import dev.hoist.symbolic.expressions.Constant;
import dev.hoist.symbolic.expressions.Expr;
import dev.hoist.symbolic.expressions.Operator;
import dev.hoist.symbolic.expressions.Undefined;
import dev.hoist.symbolic.expressions.Value;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntFunction;
import org.jspecify.annotations.Nullable;

/** Vectors and matrices, as sequences of numbers and of rows. The compiler has checked their sizes. */
final class Matrices {
    private final StepContext context;

    Matrices(StepContext context) {
        this.context = context;
    }

    Value fill(Primitive primitive, int size) {
        return primitive == Primitive.ZEROS
                ? build(size, i -> Constant.ZERO)
                : build(size, i -> build(size, j -> i == j ? Constant.ONE : Constant.ZERO));
    }

    Value apply(Primitive primitive, Value a, Value b, int line) {
        if (primitive == Primitive.ARRAY_SCALE) {
            return Compound.map(b, item -> context.apply(Operator.MULTIPLY, line, a, item));
        } else if (primitive == Primitive.ARRAY_ADD || primitive == Primitive.ARRAY_SUBTRACT) {
            return zip(primitive == Primitive.ARRAY_ADD ? Operator.ADD : Operator.SUBTRACT, a, b, line);
        }
        Undefined undefined = undefinedRow(a) != null ? undefinedRow(a) : undefinedRow(b);
        if (undefined != null) {
            return undefined;
        }
        Compound left = (Compound) a;
        return switch (primitive) {
            case DIAGONAL -> build(left.size(), i -> build(left.size(), j -> i == j ? left.get(i) : Constant.ZERO));
            case TRANSPOSE -> transpose(left);
            default -> product(left, (Compound) b, line);
        };
    }

    /** What is undefined in place of the whole value, or of one row of a matrix. */
    private static @Nullable Undefined undefinedRow(Value value) {
        if (!(value instanceof Compound rows)) {
            return (Undefined) value;
        }
        for (Value row : isMatrix(rows) ? rows.items() : List.<Value>of()) {
            if (row instanceof Undefined undefined) {
                return undefined;
            }
        }
        return null;
    }

    private static boolean isMatrix(Compound value) {
        return value.items().stream().anyMatch(item -> item instanceof Compound);
    }

    private Value zip(Operator operator, Value a, Value b, int line) {
        if (!(a instanceof Compound) && !(b instanceof Compound)) {
            return context.apply(operator, line, a, b);
        }
        int size = ((Compound) (a instanceof Compound ? a : b)).size();
        return build(size, i -> zip(operator, itemOf(a, i), itemOf(b, i), line));
    }

    private static Value itemOf(Value value, int index) {
        return value instanceof Compound compound ? compound.get(index) : value;
    }

    private Compound transpose(Compound matrix) {
        int columns = matrix.size() == 0 || !(matrix.get(0) instanceof Compound row) ? 0 : row.size();
        return build(columns, j -> build(matrix.size(), i -> itemOf(matrix.get(i), j)));
    }

    private Value product(Compound a, Compound b, int line) {
        if (isMatrix(b)) {
            Compound columns = transpose(b);
            return isMatrix(a)
                    ? build(a.size(), i -> product(columns, (Compound) a.get(i), line))
                    : product(columns, a, line);
        }
        if (isMatrix(a)) {
            return build(a.size(), i -> product((Compound) a.get(i), b, line));
        }
        Expr sum = Constant.ZERO;
        context.budget.spend(a.size());
        for (int i = 0; i < a.size(); i++) {
            // A known zero leaves a component out, even one that is missing.
            if (!Constant.is((Expr) a.get(i), 0) && !Constant.is((Expr) b.get(i), 0)) {
                sum = context.apply(
                        Operator.ADD, line, sum, context.apply(Operator.MULTIPLY, line, a.get(i), b.get(i)));
            }
        }
        return sum;
    }

    private Compound build(int size, IntFunction<Value> item) {
        context.budget.spend(size);
        Value[] items = new Value[size];
        Arrays.setAll(items, item);
        return Compound.of(items);
    }
}
