package dev.hoist.symbolic.rules;

import dev.hoist.symbolic.expressions.Affine;
import dev.hoist.symbolic.expressions.Atom;
import dev.hoist.symbolic.expressions.Expr;
import dev.hoist.symbolic.expressions.RandomVariable;
import dev.hoist.symbolic.expressions.Table;
import dev.hoist.symbolic.state.Law;
import org.jspecify.annotations.Nullable;

/** Why a swap is impossible, and the variable to draw so that inference can go on. */
public record Obstacle(RandomVariable variable, String reason) implements Rule.Result {
    public static Obstacle tableTooLarge(RandomVariable variable) {
        return new Obstacle(variable, Table.TOO_LARGE);
    }

    /** The obstacle for a variable that appears in this parameter of the child in a way that no rule covers. */
    static Obstacle in(RandomVariable variable, RandomVariable child, Law law, int parameter) {
        String dependence = "the " + law.family().parameter(parameter).name() + " of " + child.origin() + " depends on "
                + variable.origin();
        for (Expr cell : Table.cellsOf(law.parameter(parameter))) {
            Atom.Application through = applicationOver(variable, cell);
            if (through != null) {
                return Table.canSpan(through.operands())
                        ? new Obstacle(
                                variable,
                                dependence + " through `" + through.operator().symbol() + "`")
                        : tableTooLarge(variable);
            }
        }
        return new Obstacle(variable, dependence + ", and no conjugate rule covers that");
    }

    /** The same, for the first of the child's parameters that mentions the variable. */
    static Obstacle in(RandomVariable variable, RandomVariable child, Law law) {
        int parameter = 0;
        while (!law.parameter(parameter).mentions(variable)) {
            parameter++;
        }
        return in(variable, child, law, parameter);
    }

    static Atom.@Nullable Application applicationOver(RandomVariable variable, Expr cell) {
        if (cell instanceof Affine affine) {
            for (Affine.Term term : affine.terms()) {
                if (term.atom() instanceof Atom.Application application && variable.isIn(application.variables())) {
                    return application;
                }
            }
        }
        return null;
    }
}
