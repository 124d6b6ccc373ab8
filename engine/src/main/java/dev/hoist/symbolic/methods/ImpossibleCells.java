package dev.hoist.symbolic.methods;

import dev.hoist.symbolic.expressions.Algebra;
import dev.hoist.symbolic.expressions.Constant;
import dev.hoist.symbolic.expressions.Expr;
import dev.hoist.symbolic.expressions.Origin;
import dev.hoist.symbolic.expressions.RandomVariable;
import dev.hoist.symbolic.expressions.Table;
import dev.hoist.symbolic.expressions.Undefined;
import dev.hoist.symbolic.state.Law;
import dev.hoist.symbolic.state.SymbolicState;
import dev.hoist.trace.Num;
import dev.hoist.trace.Probabilities;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * A table has a cell for every assignment of its variables, even those that cannot occur together. This finds such
 * cells, so that a fault in one of them does not fail a sound model.
 */
public final class ImpossibleCells {
    private ImpossibleCells() {}

    /** The expressions with a good cell in place of the bad ones, if those cannot occur; otherwise as they were. */
    public static List<Expr> repair(SemiSymbolic core, List<Expr> expressions, Predicate<List<Expr>> isBad) {
        if (Table.scopeOf(expressions).isEmpty() || !Table.canSpan(expressions)) {
            return expressions;
        }
        List<List<Expr>> good = new ArrayList<>();
        Expr bad = Table.zip(expressions, cells -> {
            boolean faulty = isBad.test(cells);
            good.addAll(faulty || !good.isEmpty() ? List.of() : List.of(cells));
            return faulty ? Constant.ONE : Constant.ZERO;
        });
        Num possible = bad instanceof Table ? isPossible(core, bad) : null;
        if (possible == null || possible.isTrue()) {
            return expressions;
        }
        List<Expr> repaired = new ArrayList<>();
        for (int i = 0; i < expressions.size(); i++) {
            repaired.add(Algebra.ifThenElse(bad, good.get(0).get(i), expressions.get(i)));
        }
        return repaired;
    }

    /** The same for the cells of one expression that hold a fault. */
    public static Expr repair(SemiSymbolic core, Expr expr) {
        if (!(expr instanceof Table table) || Undefined.in(table) == null) {
            return expr;
        }
        return repair(core, List.of(expr), cell -> cell.get(0) instanceof Undefined)
                .get(0);
    }

    /** The bool of whether a table of ones and zeros can be one; null if finding out would take a draw. */
    static @Nullable Num isPossible(SemiSymbolic core, Expr indicator) {
        Num ways = core.withoutDrawing(fork -> {
            // Every possible value counts as 1, since a product of small probabilities would underflow.
            SymbolicState state = fork.state();
            for (RandomVariable variable : state.topologicalOrder(indicator.variables())) {
                Law law = state.law(variable);
                if (variable.isFinite() && law.isTabulated()) {
                    state.set(
                            variable,
                            law.map(p -> Table.zipNumbers(List.of(p), cell -> Probabilities.isPossible(cell[0]))));
                }
            }
            return Moments.of(fork, List.of(indicator), new Origin("", 0)).mean(0);
        });
        return ways == null ? null : ways.equalTo(Num.ZERO).not();
    }
}
