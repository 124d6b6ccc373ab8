package dev.hoist.symbolic.rules;

import dev.hoist.distribution.Beta;
import dev.hoist.distribution.BetaBinomial;
import dev.hoist.distribution.Binomial;
import dev.hoist.symbolic.expressions.Algebra;
import dev.hoist.symbolic.expressions.Constant;
import dev.hoist.symbolic.expressions.Expr;
import dev.hoist.symbolic.expressions.Operator;
import dev.hoist.symbolic.expressions.RandomVariable;
import dev.hoist.symbolic.state.Law;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** P ~ beta (a, b) and Y ~ binomial (n, P) give Y ~ beta_binomial (n, a, b) and P | Y ~ beta (a + Y, b + n − Y). */
final class BetaWithBinomial implements Rule {
    @Override
    public @Nullable Result swap(RandomVariable parent, Law prior, RandomVariable child, Law likelihood) {
        if (!(prior.family() instanceof Beta && likelihood.family() instanceof Binomial)
                || !likelihood.parameter(1).equals(parent.asExpr())
                || likelihood.parameter(0).mentions(parent)) {
            return null;
        }
        Obstacle obstacle = Rule.needNumbers(parent, prior);
        if (obstacle != null) {
            return obstacle;
        }
        Expr n = likelihood.parameter(0);
        Expr a = prior.parameter(0);
        Expr b = prior.parameter(1);
        Expr y = child.asExpr();
        // Where n depends on a finite variable, some cells may have n below the reading. Those have no weight, but
        // their parameters must still be valid.
        Expr failures = Algebra.apply(Operator.MAX, List.of(Algebra.subtract(n, y), Constant.ZERO), 0);
        return new Swapped(
                Law.of(Beta.FAMILY, Algebra.add(a, y), Algebra.add(b, failures)), Law.of(BetaBinomial.FAMILY, n, a, b));
    }
}
