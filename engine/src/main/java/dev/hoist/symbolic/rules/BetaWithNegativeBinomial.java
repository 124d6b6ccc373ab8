package dev.hoist.symbolic.rules;

import dev.hoist.distribution.Beta;
import dev.hoist.distribution.BetaNegativeBinomial;
import dev.hoist.distribution.NegativeBinomial;
import dev.hoist.symbolic.expressions.Algebra;
import dev.hoist.symbolic.expressions.Expr;
import dev.hoist.symbolic.expressions.RandomVariable;
import dev.hoist.symbolic.state.Law;
import org.jspecify.annotations.Nullable;

/** P ~ beta (a, b) and Y ~ negative_binomial (r, P) give P | Y ~ beta (a + r, b + Y). */
final class BetaWithNegativeBinomial implements Rule {
    @Override
    public @Nullable Result swap(RandomVariable parent, Law prior, RandomVariable child, Law likelihood) {
        if (!(prior.family() instanceof Beta && likelihood.family() instanceof NegativeBinomial)
                || !likelihood.parameter(1).equals(parent.asExpr())
                || likelihood.parameter(0).mentions(parent)) {
            return null;
        }
        Obstacle obstacle = Rule.needNumbers(parent, prior);
        if (obstacle != null) {
            return obstacle;
        }
        Expr r = likelihood.parameter(0);
        Expr a = prior.parameter(0);
        Expr b = prior.parameter(1);
        return new Swapped(
                Law.of(Beta.FAMILY, Algebra.add(a, r), Algebra.add(b, child.asExpr())),
                Law.of(BetaNegativeBinomial.FAMILY, r, a, b));
    }
}
