package dev.hoist.symbolic.expressions;

import dev.hoist.trace.Num;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Builds expressions, evaluating as far as it can: the constructors of the paper's partial evaluator. */
public final class Algebra {
    private Algebra() {}

    /** Applies an operator. The line is reported if the operation fails, now or once the operands are drawn. */
    public static Expr apply(Operator operator, List<Expr> operands, int line) {
        if (operator == Operator.IF && operands.get(0) instanceof Constant condition) {
            Expr then = operands.get(1);
            Expr otherwise = operands.get(2);
            if (!(then instanceof Constant && otherwise instanceof Constant)) {
                return condition.number().isTrue() ? then : otherwise;
            }
        }
        List<RandomVariable> scope = Table.scopeOf(operands);
        if (scope.isEmpty()) {
            return onCells(operator, operands, line);
        }
        if (Table.fits(scope)) {
            return Table.zip(operands, cells -> apply(operator, cells, line));
        }
        // The table would be too large, so leave the operation unevaluated. Code that needs its value draws variables
        // until the table fits.
        for (Expr operand : operands) {
            if (operand instanceof Undefined undefined && operator != Operator.IF) {
                return undefined.derived();
            }
        }
        return Affine.of(Atom.Application.of(operator, operands, line));
    }

    public static Expr add(Expr a, Expr b) {
        return Constant.is(a, 0) ? b : Constant.is(b, 0) ? a : apply(Operator.ADD, List.of(a, b), 0);
    }

    public static Expr subtract(Expr a, Expr b) {
        return apply(Operator.SUBTRACT, List.of(a, b), 0);
    }

    public static Expr multiply(Expr a, Expr b) {
        return apply(Operator.MULTIPLY, List.of(a, b), 0);
    }

    public static Expr scale(Num factor, Expr a) {
        return factor.is(1) ? a : multiply(new Constant(factor), a);
    }

    public static Expr ifThenElse(Expr condition, Expr then, Expr otherwise) {
        return apply(Operator.IF, List.of(condition, then, otherwise), 0);
    }

    private static Expr onCells(Operator operator, List<Expr> operands, int line) {
        Undefined undefined = Undefined.in(operands);
        if (operator == Operator.IF && !(operands.get(0) instanceof Undefined) && undefined != null) {
            // A fault waits for the condition to be drawn, since its side may never be taken.
            undefined = undefined.kind() == Undefined.Kind.FAULT ? null : undefined;
        }
        if (undefined != null) {
            return undefined.derived();
        }
        boolean constant = true;
        for (Expr operand : operands) {
            constant &= operand instanceof Constant;
        }
        if (constant) {
            return operator.onNumbers(Table.numbers(operands), line);
        }
        Expr affine = asAffine(operator, operands.get(0), operands.get(operands.size() - 1), line);
        return affine != null ? affine : Affine.of(Atom.Application.of(operator, operands, line));
    }

    private static @Nullable Expr asAffine(Operator operator, Expr a, Expr b, int line) {
        return switch (operator) {
            case ADD, INT_ADD -> Affine.combine(a, b, false);
            case SUBTRACT, INT_SUBTRACT -> Affine.combine(a, b, true);
            case NEGATE -> ((Affine) a).map(Num::negate);
            case MULTIPLY, INT_MULTIPLY -> {
                if (a instanceof Constant factor) {
                    yield ((Affine) b).map(factor.number()::times);
                }
                yield b instanceof Constant factor ? ((Affine) a).map(factor.number()::times) : null;
            }
            case DIVIDE -> divide(a, b, line);
            default -> null;
        };
    }

    private static @Nullable Expr divide(Expr a, Expr b, int line) {
        if (b instanceof Constant divisor) {
            return Operator.isNonZero(divisor.number())
                    ? ((Affine) a).map(x -> x.over(divisor.number()))
                    : Undefined.fault(line, "division by zero: a random variable /. " + divisor.number());
        }
        // c / (k · x) is written (c / k) · (1 / x), so that variances with one unknown precision stay proportional.
        Affine.Term term = ((Affine) b).onlyTerm();
        if (term != null && a instanceof Constant) {
            Expr factor = apply(Operator.DIVIDE, List.of(a, new Constant(term.coefficient())), line);
            return multiply(factor, Affine.of(Atom.Application.reciprocal(term.atom(), line)));
        }
        return null;
    }
}
