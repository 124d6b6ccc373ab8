package dev.hoist.symbolic.rules;

import dev.hoist.distribution.Domain;
import dev.hoist.distribution.Gamma;
import dev.hoist.distribution.Gaussian;
import dev.hoist.distribution.InverseGamma;
import dev.hoist.distribution.StudentT;
import dev.hoist.symbolic.expressions.Algebra;
import dev.hoist.symbolic.expressions.Atom;
import dev.hoist.symbolic.expressions.Constant;
import dev.hoist.symbolic.expressions.Expr;
import dev.hoist.symbolic.expressions.RandomVariable;
import dev.hoist.symbolic.state.Law;
import dev.hoist.trace.Num;
import org.jspecify.annotations.Nullable;

/**
 * T ~ gamma (a, b) and Y ~ N(m, c / T), or T ~ inverse_gamma (a, b) and Y ~ N(m, c·T). Either gives Y ~ student_t (m,
 * c·b / a, 2a), and T | Y has the parameters (a + ½, b + (Y − m)² / 2c).
 */
final class UnknownVariance implements Rule {
    @Override
    public @Nullable Result swap(RandomVariable parent, Law prior, RandomVariable child, Law likelihood) {
        boolean isPrecision = prior.family() instanceof Gamma;
        if (!(isPrecision || prior.family() instanceof InverseGamma)
                || !(likelihood.family() instanceof Gaussian)
                || likelihood.parameter(0).mentions(parent)) {
            return null;
        }
        Atom tau = new Atom.Reference(parent, 0);
        Num c = Rule.multipleOf(isPrecision ? Atom.Application.reciprocal(tau, 0) : tau, likelihood.parameter(1));
        if (c == null) {
            return null;
        }
        Expr m = likelihood.parameter(0);
        if (!Domain.POSITIVE.contains(c)) {
            return new Swapped(prior, Law.of(Gaussian.FAMILY, m, Constant.ZERO));
        }
        Obstacle obstacle = Rule.needNumbers(parent, prior);
        if (obstacle != null) {
            return obstacle;
        }
        Num[] p = prior.numbers();
        Expr error = Algebra.subtract(child.asExpr(), m);
        Expr spread = Algebra.scale(Num.HALF.over(c), Algebra.multiply(error, error));
        return new Swapped(
                Law.of(prior.family(), new Constant(p[0].plus(0.5)), Algebra.add(prior.parameter(1), spread)),
                Law.of(StudentT.FAMILY, m, new Constant(c.times(p[1]).over(p[0])), new Constant(p[0].times(2))));
    }
}
