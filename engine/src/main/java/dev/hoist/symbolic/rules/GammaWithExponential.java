package dev.hoist.symbolic.rules;

import dev.hoist.distribution.Domain;
import dev.hoist.distribution.Exponential;
import dev.hoist.distribution.Gamma;
import dev.hoist.distribution.Lomax;
import dev.hoist.symbolic.expressions.Algebra;
import dev.hoist.symbolic.expressions.Atom;
import dev.hoist.symbolic.expressions.Constant;
import dev.hoist.symbolic.expressions.Expr;
import dev.hoist.symbolic.expressions.RandomVariable;
import dev.hoist.symbolic.state.Law;
import dev.hoist.trace.Num;
import org.jspecify.annotations.Nullable;

/** L ~ gamma (a, b) and Y ~ exponential (e·L) give Y ~ lomax (a, b / e) and L | Y ~ gamma (a + 1, b + e·Y). */
final class GammaWithExponential implements Rule {
    @Override
    public @Nullable Result swap(RandomVariable parent, Law prior, RandomVariable child, Law likelihood) {
        if (!(prior.family() instanceof Gamma && likelihood.family() instanceof Exponential)) {
            return null;
        }
        Num factor = Rule.multipleOf(new Atom.Reference(parent, 0), likelihood.parameter(0));
        if (factor == null || !Domain.POSITIVE.contains(factor)) {
            return null;
        }
        Obstacle obstacle = Rule.needNumbers(parent, prior);
        if (obstacle != null) {
            return obstacle;
        }
        Num[] p = prior.numbers();
        Expr rate = Algebra.add(prior.parameter(1), Algebra.scale(factor, child.asExpr()));
        return new Swapped(
                Law.of(Gamma.FAMILY, new Constant(p[0].plus(1)), rate),
                Law.of(Lomax.FAMILY, prior.parameter(0), new Constant(p[1].over(factor))));
    }
}
