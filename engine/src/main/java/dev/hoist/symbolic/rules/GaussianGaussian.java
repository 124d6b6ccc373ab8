package dev.hoist.symbolic.rules;

import dev.hoist.distribution.Gaussian;
import dev.hoist.symbolic.expressions.Affine;
import dev.hoist.symbolic.expressions.Algebra;
import dev.hoist.symbolic.expressions.Atom;
import dev.hoist.symbolic.expressions.Constant;
import dev.hoist.symbolic.expressions.Expr;
import dev.hoist.symbolic.expressions.RandomVariable;
import dev.hoist.symbolic.state.Law;
import dev.hoist.trace.Num;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * X ~ N(m, v) and Y ~ N(a·X + b, r), where m and b may depend on other variables.
 *
 * <pre>
 * s = a²·v + r     k = a·v / s     c = r / s     (s = 0: k = 0, c = 1)
 * Y ~ N(a·m + b, s)                X | Y ~ N(c·m + k·(Y − b), c·v)
 * </pre>
 *
 * Unlike the paper's form this divides by s alone and never subtracts variances, so a zero coefficient, a perfect sensor
 * and a vague prior are all ordinary. v and r may be multiples of one unknown variance, which cancels out of k and c.
 */
public final class GaussianGaussian implements Rule {
    @Override
    public @Nullable Result swap(RandomVariable parent, Law prior, RandomVariable child, Law likelihood) {
        if (!(prior.family() instanceof Gaussian && likelihood.family() instanceof Gaussian)
                || likelihood.parameter(1).mentions(parent)
                || !(likelihood.parameter(0) instanceof Affine mean)) {
            return null;
        }
        Atom x = new Atom.Reference(parent, 0);
        Expr b = mean.without(x::equals);
        if (b.mentions(parent)) {
            return otherFactor(parent, child, likelihood);
        }
        Atom unit = commonUnit(prior.parameter(1), likelihood.parameter(1));
        Num v = inUnits(prior.parameter(1), unit);
        Num r = inUnits(likelihood.parameter(1), unit);
        if (v == null || r == null) {
            Obstacle obstacle = Rule.needNumber(child, likelihood, 1);
            return obstacle != null ? obstacle : Rule.needNumber(parent, prior, 1);
        }
        Expr m = prior.parameter(0);
        Num a = mean.coefficient(x);
        Num av = a.times(v);
        Num s = a.times(av).plus(r);
        Num k = av.overOr(s, Num.ZERO);
        Num c = r.overOr(s, Num.ONE);
        Expr prediction = Algebra.add(Algebra.scale(c, m), Algebra.scale(k.negate(), b));
        Expr posteriorMean = Algebra.add(prediction, Algebra.scale(k, child.asExpr()));
        Expr scale = unit == null ? Constant.ONE : Affine.of(unit);
        // With r = 0, either c or v is zero. A known zero simplifies later steps, and c · v would not be known.
        Num posteriorVariance = r.is(0) && a.isKnown() ? Num.ZERO : c.times(v);
        return new Swapped(
                Law.of(Gaussian.FAMILY, posteriorMean, Algebra.scale(posteriorVariance, scale)),
                Law.of(Gaussian.FAMILY, Algebra.add(Algebra.scale(a, m), b), Algebra.scale(s, scale)),
                List.of(new Constant(a), new Constant(k), new Constant(c)));
    }

    /** In a product or a choice, drawing the other variable can leave the mean affine in the parent. */
    private static @Nullable Obstacle otherFactor(RandomVariable parent, RandomVariable child, Law likelihood) {
        Atom.Application through = Objects.requireNonNull(Obstacle.applicationOver(parent, likelihood.parameter(0)));
        for (int i = 0; i < through.operands().size(); i++) {
            Expr operand = through.operands().get(i);
            boolean frees = switch (through.operator()) {
                case MULTIPLY -> true;
                case DIVIDE -> i == 1;
                case IF -> i == 0;
                default -> false;
            };
            if (frees && !operand.variables().isEmpty() && !operand.mentions(parent)) {
                return Obstacle.in(operand.variables().get(0), child, likelihood, 0);
            }
        }
        return null;
    }

    public static @Nullable Atom commonUnit(Expr v, Expr r) {
        return unit(r.variables().isEmpty() ? v : r);
    }

    /** The unknown variance, τ or 1 / τ, that this variance is a multiple of; null if there is none. */
    static @Nullable Atom unit(Expr variance) {
        Affine.Term term = variance instanceof Affine affine ? affine.onlyTerm() : null;
        if (term == null || variance.variables().size() != 1) {
            return null;
        }
        Atom tau = new Atom.Reference(variance.variables().get(0), 0);
        return term.atom().equals(tau) || term.atom().equals(Atom.Application.reciprocal(tau, 0)) ? term.atom() : null;
    }

    public static @Nullable Num inUnits(Expr variance, @Nullable Atom unit) {
        if (variance instanceof Constant constant) {
            return unit == null || constant.number().is(0) ? constant.number() : null;
        }
        return unit == null ? null : Rule.multipleOf(unit, variance);
    }
}
