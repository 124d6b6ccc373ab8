package dev.hoist.symbolic.rules;

import dev.hoist.distribution.Gamma;
import dev.hoist.distribution.GammaPoisson;
import dev.hoist.distribution.Poisson;
import dev.hoist.symbolic.expressions.Algebra;
import dev.hoist.symbolic.expressions.Atom;
import dev.hoist.symbolic.expressions.Constant;
import dev.hoist.symbolic.expressions.Expr;
import dev.hoist.symbolic.expressions.RandomVariable;
import dev.hoist.symbolic.state.Law;
import dev.hoist.trace.Num;
import org.jspecify.annotations.Nullable;

/** L ~ gamma (a, b) and Y ~ poisson (e·L) give a negative binomial Y, and L | Y ~ gamma (a + Y, b + e). */
final class GammaWithPoisson implements Rule {
    @Override
    public @Nullable Result swap(RandomVariable parent, Law prior, RandomVariable child, Law likelihood) {
        if (!(prior.family() instanceof Gamma && likelihood.family() instanceof Poisson)) {
            return null;
        }
        Num exposure = Rule.multipleOf(new Atom.Reference(parent, 0), likelihood.parameter(0));
        if (exposure == null) {
            return null;
        }
        Obstacle obstacle = Rule.needNumbers(parent, prior);
        if (obstacle != null) {
            return obstacle;
        }
        Expr shape = prior.parameter(0);
        Num rate = prior.numbers()[1];
        return new Swapped(
                Law.of(Gamma.FAMILY, Algebra.add(shape, child.asExpr()), new Constant(rate.plus(exposure))),
                Law.of(GammaPoisson.FAMILY, shape, new Constant(exposure.over(rate))));
    }
}
