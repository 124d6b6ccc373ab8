package dev.hoist.symbolic.rules;

import dev.hoist.distribution.Categorical;
import dev.hoist.distribution.Dirichlet;
import dev.hoist.symbolic.expressions.Affine;
import dev.hoist.symbolic.expressions.Atom;
import dev.hoist.symbolic.expressions.Constant;
import dev.hoist.symbolic.expressions.Expr;
import dev.hoist.symbolic.expressions.RandomVariable;
import dev.hoist.symbolic.expressions.Table;
import dev.hoist.symbolic.state.Law;
import dev.hoist.trace.Num;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** P ~ dirichlet a and Y ~ categorical P give Y ~ categorical (a / Σa), and add 1 to the concentration of Y's value. */
final class DirichletCategorical implements Rule {
    @Override
    public @Nullable Result swap(RandomVariable parent, Law prior, RandomVariable child, Law likelihood) {
        if (!(prior.family() instanceof Dirichlet)
                || child.values() != prior.parameters().size()) {
            return null;
        }
        for (int i = 0; i < child.values(); i++) {
            if (!likelihood.parameter(i).equals(Affine.of(new Atom.Reference(parent, i)))) {
                return null;
            }
        }
        Obstacle obstacle = Rule.needNumbers(parent, prior);
        if (obstacle != null) {
            return obstacle;
        }
        Num[] a = prior.numbers();
        List<Expr> posterior = new ArrayList<>();
        List<Expr> marginal = new ArrayList<>();
        for (Num share : Categorical.normalised(a)) {
            int i = marginal.size();
            posterior.add(Table.over(child, y -> y == i ? new Constant(a[i].plus(1)) : prior.parameter(i)));
            marginal.add(new Constant(share));
        }
        return new Swapped(Law.of(Dirichlet.FAMILY, posterior), Law.of(Categorical.FAMILY, marginal));
    }
}
