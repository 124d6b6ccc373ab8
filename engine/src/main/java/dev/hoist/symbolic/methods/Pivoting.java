package dev.hoist.symbolic.methods;

import dev.hoist.distribution.Gaussian;
import dev.hoist.symbolic.expressions.Affine;
import dev.hoist.symbolic.expressions.Assignment;
import dev.hoist.symbolic.expressions.Atom;
import dev.hoist.symbolic.expressions.Expr;
import dev.hoist.symbolic.expressions.RandomVariable;
import dev.hoist.symbolic.expressions.Table;
import dev.hoist.symbolic.rules.GaussianGaussian;
import dev.hoist.symbolic.state.Law;
import dev.hoist.symbolic.state.SymbolicState;
import dev.hoist.trace.Num;
import dev.hoist.trace.Op;
import java.util.List;

/**
 * Orders Gaussian swaps to limit rounding error, as pivoting orders the rows of a matrix. A swap writes the parent as
 * its Kalman gain k times a difference, so it multiplies that difference's rounding error by k. The gain is large only
 * when the child has almost no noise and depends only slightly on the parent.
 */
final class Pivoting {
    /** The largest gain that is taken without looking for a smaller one. */
    private static final double MAX_GAIN = 256;

    private Pivoting() {}

    static boolean isGood(SymbolicState state, RandomVariable parent, RandomVariable child) {
        return gain(state, parent, child).atMost(Num.of(MAX_GAIN)).holds();
    }

    /** The parent to swap with the child first: the first of these if that is good, or else the next that is. */
    static RandomVariable parentFor(SymbolicState state, List<RandomVariable> parents, RandomVariable child) {
        for (int i = 0; i < parents.size() && parents.size() > 1; i++) {
            if (state.canSwap(parents.get(i), child) && isGood(state, parents.get(i), child)) {
                return parents.get(i);
            }
        }
        return parents.get(0);
    }

    /** The child to swap with the parent first: the first of these if its gain is small, or else the steepest in it. */
    static RandomVariable childFor(SymbolicState state, RandomVariable parent, List<RandomVariable> children) {
        RandomVariable best = children.get(0);
        if (children.size() == 1 || isGood(state, parent, best)) {
            return best;
        }
        for (RandomVariable child : children.subList(1, children.size())) {
            best = slope(state, parent, best).less(slope(state, parent, child)).isTrue() ? child : best;
        }
        // Another child sees the gain multiplied by its own slope, which cancels it if the slopes are of similar size.
        // So change the order only for a much steeper child.
        Num tolerated = slope(state, parent, children.get(0)).times(MAX_GAIN);
        return tolerated.less(slope(state, parent, best)).isTrue() ? best : children.get(0);
    }

    private static Num slope(SymbolicState state, RandomVariable parent, RandomVariable child) {
        Law law = state.law(child);
        return law.family() instanceof Gaussian && law.parameter(0) instanceof Affine mean
                ? mean.coefficient(new Atom.Reference(parent, 0)).abs()
                : Num.ZERO;
    }

    /**
     * The largest |k| in any cell of the swap. Where k cannot be large this gives a known 0, so no guard is recorded.
     */
    private static Num gain(SymbolicState state, RandomVariable parent, RandomVariable child) {
        Law prior = state.law(parent);
        Law likelihood = state.law(child);
        if (!(prior.family() instanceof Gaussian && likelihood.family() instanceof Gaussian)) {
            return Num.ZERO;
        }
        List<Expr> operands = List.of(likelihood.parameter(0), likelihood.parameter(1), prior.parameter(1));
        Atom x = new Atom.Reference(parent, 0);
        Assignment at = new Assignment(Table.scopeOf(operands));
        Num largest = Num.ZERO;
        for (boolean more = Table.canSpan(operands); more; more = at.advance()) {
            List<Expr> cells = at.cellsOf(operands);
            Num a = cells.get(0) instanceof Affine mean ? mean.coefficient(x) : Num.ZERO;
            Atom unit = GaussianGaussian.commonUnit(cells.get(2), cells.get(1));
            Num r = GaussianGaussian.inUnits(cells.get(1), unit);
            Num v = GaussianGaussian.inUnits(cells.get(2), unit);
            // k is at most 1 / |a|.
            boolean small = a.is(0) || (a.isKnown() && Math.abs(a.peek()) * MAX_GAIN >= 1);
            if (!small && r != null && v != null) {
                Num k = a.times(v).overOr(a.times(a.times(v)).plus(r), Num.ZERO).abs();
                largest = largest.is(0) ? k : largest.apply(Op.MAX, k);
            }
        }
        return largest;
    }
}
