package dev.hoist.symbolic.rules;

import dev.hoist.distribution.Beta;
import dev.hoist.distribution.Categorical;
import dev.hoist.symbolic.expressions.Algebra;
import dev.hoist.symbolic.expressions.Constant;
import dev.hoist.symbolic.expressions.Expr;
import dev.hoist.symbolic.expressions.RandomVariable;
import dev.hoist.symbolic.expressions.Table;
import dev.hoist.symbolic.state.Law;
import dev.hoist.trace.Num;
import org.jspecify.annotations.Nullable;

/** P ~ beta (a, b) and Y ~ bernoulli P give Y ~ bernoulli (a / (a + b)) and P | Y ~ beta (a + Y, b + 1 − Y). */
final class BetaBernoulli implements Rule {
    @Override
    public @Nullable Result swap(RandomVariable parent, Law prior, RandomVariable child, Law likelihood) {
        if (!(prior.family() instanceof Beta) || child.values() != 2) {
            return null;
        }
        // The child's value whose probability is P; it is false for bernoulli (1. -. p).
        Expr p = parent.asExpr();
        int success = likelihood.parameter(1).equals(p) ? 1 : 0;
        if (!likelihood.parameter(success).equals(p)
                || !likelihood.parameter(1 - success).equals(Algebra.subtract(Constant.ONE, p))) {
            return null;
        }
        Obstacle obstacle = Rule.needNumbers(parent, prior);
        if (obstacle != null) {
            return obstacle;
        }
        Num[] shapes = prior.numbers();
        Num[] marginal = Categorical.normalised(shapes);
        return new Swapped(
                Law.of(
                        Beta.FAMILY,
                        Table.over(child, y -> new Constant(shapes[0].plus(y == success ? 1 : 0))),
                        Table.over(child, y -> new Constant(shapes[1].plus(y == success ? 0 : 1)))),
                Law.of(Categorical.FAMILY, new Constant(marginal[success]), new Constant(marginal[1 - success])));
    }
}
