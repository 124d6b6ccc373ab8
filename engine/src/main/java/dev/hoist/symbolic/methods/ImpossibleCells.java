package dev.hoist.symbolic.methods;

import dev.hoist.symbolic.expressions.Algebra;
import dev.hoist.symbolic.expressions.Constant;
import dev.hoist.symbolic.expressions.Expr;
import dev.hoist.symbolic.expressions.Origin;
import dev.hoist.symbolic.expressions.Table;
import dev.hoist.symbolic.expressions.Undefined;
import dev.hoist.trace.Num;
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
        Num probability = bad instanceof Table ? probability(core, bad) : null;
        if (probability == null || !probability.equalTo(Num.ZERO).isTrue()) {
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

    /** The probability that a table of ones and zeros is one; null if that would take a draw. */
    static @Nullable Num probability(SemiSymbolic core, Expr indicator) {
        return core.withoutDrawing(
                fork -> Moments.of(fork, List.of(indicator), new Origin("", 0)).mean(0));
    }
}
