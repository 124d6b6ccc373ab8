package dev.hoist.symbolic.expressions;

import dev.hoist.trace.Num;
import dev.hoist.trace.Op;
import org.jspecify.annotations.Nullable;

/** The operations on numbers, with the checks that the language puts on them. */
public enum Operator {
    ADD("+.", Op.ADD),
    SUBTRACT("-.", Op.SUBTRACT),
    MULTIPLY("*.", Op.MULTIPLY),
    DIVIDE("/.", Op.DIVIDE),
    POWER("**", Op.POWER),
    NEGATE("-", Op.NEGATE),
    SQRT("sqrt", Op.SQRT),
    EXP("exp", Op.EXP),
    LOG("log", Op.LOG),
    SIN("sin", Op.SIN),
    COS("cos", Op.COS),
    TAN("tan", Op.TAN),
    ATAN("atan", Op.ATAN),
    ATAN2("atan2", Op.ATAN2),
    TANH("tanh", Op.TANH),
    FLOOR("floor", Op.FLOOR),
    TRUNCATE("int_of_float", Op.TRUNCATE),
    INT_ADD("+", Op.ADD),
    INT_SUBTRACT("-", Op.SUBTRACT),
    INT_MULTIPLY("*", Op.MULTIPLY),
    INT_DIVIDE("/", Op.DIVIDE),
    INT_MOD("mod", Op.REMAINDER),
    ABS("abs", Op.ABS),
    MIN("min", Op.MIN),
    MAX("max", Op.MAX),
    LESS("<", Op.LESS),
    LESS_OR_EQUAL("<=", Op.LESS_OR_EQUAL),
    EQUAL("=", Op.EQUAL),
    NOT("not", Op.SUBTRACT),
    IF("if", Op.SELECT),
    /** An index, and then the numbers of the array that it looks up. */
    LOOKUP("lookup", Op.SELECT);

    /** A double holds every int below this. */
    private static final Num INT_BOUND = Num.of(0x1p53);

    private final String symbol;
    private final Op op;

    Operator(String symbol, Op op) {
        this.symbol = symbol;
        this.op = op;
    }

    public String symbol() {
        return symbol;
    }

    Expr onNumbers(Num[] operands, int line) {
        Num a = operands[0];
        Num b = operands.length > 1 ? operands[1] : Num.ZERO;
        String fault = this == LOOKUP ? indexFault(a, operands.length - 1) : fault(a, b);
        if (fault != null) {
            return Undefined.fault(line, fault);
        }
        Num result = compute(a, b, operands);
        boolean mayOverflow = this == TRUNCATE || this == INT_ADD || this == INT_SUBTRACT || this == INT_MULTIPLY;
        if (mayOverflow && !result.abs().less(INT_BOUND).holds()) {
            return Undefined.fault(
                    line, "`" + symbol + "` overflows: an int must stay below 2^53, but this is " + result);
        }
        return new Constant(result);
    }

    /** The result with no check: it is NaN or infinite where the language has a fault. */
    public Num unchecked(Num[] operands) {
        return compute(operands[0], operands.length > 1 ? operands[1] : Num.ZERO, operands);
    }

    private Num compute(Num a, Num b, Num[] operands) {
        return switch (this) {
            case ADD, INT_ADD -> a.plus(b);
            case SUBTRACT, INT_SUBTRACT -> a.minus(b);
            case MULTIPLY, INT_MULTIPLY -> a.times(b);
            case DIVIDE -> a.over(b);
            // Taking off the remainder first keeps a quotient just below an int from rounding up to it.
            case INT_DIVIDE -> a.minus(a.apply(Op.REMAINDER, b)).over(b);
            case POWER -> b.is(2) ? a.squared() : a.apply(op, b);
            case NEGATE -> a.negate();
            case NOT -> a.not();
            case IF -> a.select(b, operands[2]);
            case LOOKUP -> lookUp(operands);
            default -> a.apply(op, b);
        };
    }

    private static Num lookUp(Num[] operands) {
        Num found = Num.of(Double.NaN);
        for (int i = 1; i < operands.length; i++) {
            found = operands[0].equalTo(Num.of(i - 1)).select(operands[i], found);
        }
        return found;
    }

    /** What is wrong with an index into an array of this size, if anything is. */
    public static @Nullable String indexFault(Num index, int size) {
        return Num.ZERO.atMost(index).holds() && index.less(Num.of(size)).holds()
                ? null
                : "the index " + index + " is out of range: it must be from 0 to " + (size - 1);
    }

    private @Nullable String fault(Num a, Num b) {
        return switch (this) {
            case DIVIDE, INT_DIVIDE, INT_MOD -> isNonZero(b) ? null : "division by zero: " + a + " " + symbol + " " + b;
            case SQRT -> Num.ZERO.atMost(a).holds() ? null : "`sqrt` needs a number that is at least 0, but got " + a;
            // Zero is allowed: its logarithm is what `factor` takes to rule a particle out.
            case LOG -> Num.ZERO.atMost(a).holds() ? null : "`log` needs a number that is not negative, but got " + a;
            case POWER -> b.is(2) || isNumber(a.apply(op, b)) ? null : a + " ** " + b + " is not a real number";
            // NaN, which an overflow can leave, would compare as false without a word.
            case LESS, LESS_OR_EQUAL, EQUAL ->
                isNumber(a) && isNumber(b) ? null : "an overflow left no number for `" + symbol + "` to compare";
            default -> null;
        };
    }

    static boolean isNonZero(Num x) {
        return Num.ZERO.less(x.abs()).holds();
    }

    private static boolean isNumber(Num x) {
        return x.equalTo(x).holds();
    }
}
