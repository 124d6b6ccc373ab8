package dev.hoist.symbolic.rules;

import dev.hoist.distribution.Categorical;
import dev.hoist.symbolic.expressions.Constant;
import dev.hoist.symbolic.expressions.Expr;
import dev.hoist.symbolic.expressions.RandomVariable;
import dev.hoist.symbolic.expressions.Table;
import dev.hoist.symbolic.state.Law;
import dev.hoist.trace.Num;
import dev.hoist.trace.Probabilities;
import java.util.ArrayList;
import java.util.List;

/** Two finite variables, by Bayes' rule on their tables. Bernoulli-Bernoulli is the case of two values each. */
final class FiniteFinite {
    private FiniteFinite() {}

    /** Both laws are tabulated, and a table can span them with the child. */
    static Rule.Swapped swap(RandomVariable parent, Law prior, RandomVariable child, Law likelihood) {
        List<Expr> marginal = new ArrayList<>();
        List<List<Expr>> posteriors = new ArrayList<>();
        for (Expr probability : likelihood.parameters()) {
            List<Expr> joint = new ArrayList<>();
            for (int i = 0; i < parent.values(); i++) {
                joint.add(product(prior.parameter(i), Table.given(probability, parent, i)));
            }
            List<Expr> shares = Table.zipAll(joint, cells -> sharesAndSum(Table.numbers(cells)));
            posteriors.add(shares);
            marginal.add(shares.get(parent.values()));
        }
        List<Expr> posterior = new ArrayList<>();
        for (int i = 0; i < parent.values(); i++) {
            int value = i;
            posterior.add(Table.over(child, y -> posteriors.get(y).get(value)));
        }
        return new Rule.Swapped(Law.of(Categorical.FAMILY, posterior), Law.of(Categorical.FAMILY, marginal));
    }

    /**
     * Each weight over their sum, and then the sum. If the sum is 0 the case cannot happen and any distribution will
     * do, so the first value gets probability 1.
     */
    static List<Expr> sharesAndSum(Num[] weights) {
        Num sum = Num.ZERO;
        for (Num weight : weights) {
            sum = Probabilities.sum(sum, weight);
        }
        List<Expr> results = new ArrayList<>(weights.length + 1);
        for (int i = 0; i < weights.length; i++) {
            results.add(new Constant(Probabilities.share(weights[i], sum, i == 0 ? Num.ONE : Num.ZERO)));
        }
        results.add(new Constant(sum));
        return results;
    }

    static Expr product(Expr a, Expr b) {
        return Table.zipNumbers(List.of(a, b), p -> Probabilities.product(p[0], p[1]));
    }
}
