package dev.hoist.symbolic.expressions;

import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** One term of an {@link Affine} form, without its coefficient. */
public sealed interface Atom {
    List<RandomVariable> variables();

    int size();

    /** A variable that is not finite, or one component of a Dirichlet variable. */
    record Reference(RandomVariable variable, int component) implements Atom {
        @Override
        public List<RandomVariable> variables() {
            return List.of(variable);
        }

        @Override
        public int size() {
            return 1;
        }
    }

    /** An operation that is not affine in its operands. The line is reported if it fails once they are drawn. */
    record Application(Operator operator, List<Expr> operands, int line, List<RandomVariable> variables, int size)
            implements Atom {
        public static Application of(Operator operator, List<Expr> operands, int line) {
            long size = 1;
            for (Expr operand : operands) {
                size += operand.size();
            }
            return new Application(
                    operator, operands, line, RandomVariable.in(operands), (int) Math.min(size, 1 << 20));
        }

        /** The outermost applications in any cell of an expression. */
        public static List<Application> in(Expr expr) {
            List<Application> found = new ArrayList<>();
            for (Expr cell : Table.cellsOf(expr)) {
                for (Affine.Term term : cell instanceof Affine affine ? affine.terms() : List.<Affine.Term>of()) {
                    if (term.atom() instanceof Application application) {
                        found.add(application);
                    }
                }
            }
            return found;
        }

        /** 1 / x, as {@link Algebra} writes it. */
        public static Application reciprocal(Atom x, int line) {
            return of(Operator.DIVIDE, List.of(Constant.ONE, Affine.of(x)), line);
        }

        @Override
        public boolean equals(@Nullable Object other) {
            return other instanceof Application that && operator == that.operator && operands.equals(that.operands);
        }

        @Override
        public int hashCode() {
            return 31 * operator.name().hashCode() + operands.hashCode();
        }
    }
}
