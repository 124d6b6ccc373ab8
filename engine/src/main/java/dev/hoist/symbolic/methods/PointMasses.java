package dev.hoist.symbolic.methods;

import dev.hoist.distribution.Gaussian;
import dev.hoist.symbolic.expressions.Affine;
import dev.hoist.symbolic.expressions.Atom;
import dev.hoist.symbolic.expressions.Constant;
import dev.hoist.symbolic.expressions.Expr;
import dev.hoist.symbolic.expressions.RandomVariable;
import dev.hoist.symbolic.expressions.Table;
import dev.hoist.symbolic.rules.Evidence;
import dev.hoist.symbolic.state.Law;
import dev.hoist.symbolic.state.SymbolicState;
import dev.hoist.trace.Num;
import dev.hoist.trace.Op;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * Readings of a Gaussian whose variance may be 0. Such a reading has a probability, which outweighs any density, and it
 * must match its prediction up to rounding.
 */
final class PointMasses {
    private PointMasses() {}

    /** Whether the law is a Gaussian's with no noise of its own, for some values of its finite parents. */
    static boolean canBeNoiseless(Law law) {
        return law.family() instanceof Gaussian
                && Table.cellsOf(law.parameter(1)).stream().anyMatch(PointMasses::isZero);
    }

    private static boolean isZero(Expr variance) {
        return variance instanceof Constant constant
                && !Num.ZERO.less(constant.number()).holds();
    }

    /**
     * How far rounding may put the law's predicted mean. That depends on the size of its terms, and not of their sum,
     * which may be 0.
     */
    static Num roundingOf(SymbolicState state, Law law) {
        Map<RandomVariable, Num> sizes = new HashMap<>();
        for (RandomVariable ancestor : state.topologicalOrder(law.parents())) {
            if (state.law(ancestor).family() instanceof Gaussian) {
                sizes.put(ancestor, sizeOf(Table.cellsOf(state.law(ancestor).parameter(0)), sizes));
            }
        }
        // A cell that is just a number has no terms, and a large one must not loosen the others.
        List<Expr> sums = Table.cellsOf(law.parameter(0)).stream()
                .filter(Affine.class::isInstance)
                .toList();
        return sizeOf(sums, sizes).times(Gaussian.ROUNDING);
    }

    private static Num sizeOf(List<Expr> cells, Map<RandomVariable, Num> sizes) {
        Num largest = Num.ZERO;
        for (Expr cell : cells) {
            if (cell instanceof Affine affine) {
                Num size = affine.offset().abs();
                for (Affine.Term term : affine.terms()) {
                    if (term.atom() instanceof Atom.Reference reference) {
                        size = size.plus(
                                term.coefficient().abs().times(sizes.getOrDefault(reference.variable(), Num.ZERO)));
                    }
                }
                largest = largest.apply(Op.MAX, size);
            } else if (cell instanceof Constant constant) {
                largest = largest.apply(Op.MAX, constant.number().abs());
            }
        }
        return largest;
    }

    /**
     * If the reading can have come from a point mass, rewrites the variable's law so that it must have, and says so. The
     * variable has been hoisted above all but its finite ancestors.
     */
    static boolean restrict(SemiSymbolic core, RandomVariable observed, Num reading, Num rounding) {
        SymbolicState state = core.state();
        while (state.law(observed).isTabulated() && canBeNoiseless(state.law(observed))) {
            Law law = state.law(observed);
            Num allowed = rounding.plus(reading.abs().times(2 * Gaussian.ROUNDING));
            Expr matches = Table.zip(
                    law.parameters(),
                    p -> isZero(p.get(1))
                            ? new Constant(
                                    reading.minus(Table.numbers(p)[0]).abs().atMost(allowed))
                            : Constant.ZERO);
            Num possible = Table.cellsOf(law.parameter(1)).stream().allMatch(PointMasses::isZero)
                    ? Num.ONE
                    : ImpossibleCells.isPossible(core, matches);
            if (possible == null) {
                core.value(law.parents().get(0), Table.TOO_LARGE);
                core.hoist(observed, Hoist.Pass.ALL_BUT_FINITE, new Num[] {reading});
            } else if (possible.isTrue()) {
                state.set(observed, Law.of(Evidence.FAMILY, matches, Constant.ZERO));
                return true;
            } else {
                return false;
            }
        }
        return false;
    }
}
