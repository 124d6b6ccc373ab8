package dev.hoist.symbolic.rules;

import dev.hoist.distribution.Categorical;
import dev.hoist.distribution.Dirichlet;
import dev.hoist.distribution.Domain;
import dev.hoist.distribution.Family;
import dev.hoist.distribution.Univariate;
import dev.hoist.symbolic.expressions.Constant;
import dev.hoist.symbolic.expressions.Expr;
import dev.hoist.symbolic.expressions.RandomVariable;
import dev.hoist.symbolic.expressions.Table;
import dev.hoist.symbolic.state.Law;
import dev.hoist.trace.Num;
import dev.hoist.trace.Op;
import dev.hoist.trace.Probabilities;
import java.util.ArrayList;
import java.util.List;

/**
 * The likelihood of an observed value, as a function w · e^l of the observed variable's finite parents. Summing out a
 * finite parent makes the variable a mixture, which no family describes. Its likelihood at one value is still a number,
 * though, and keeping only that lets a finite parent swap with any observed child. The weight w is held as {@link Probabilities} are.
 */
public final class Evidence implements Family {
    public static final Evidence FAMILY = new Evidence();

    private Evidence() {}

    @Override
    public String name() {
        return "evidence";
    }

    @Override
    public List<Parameter> parameters() {
        return List.of(new Parameter("weight", Domain.REAL), new Parameter("log weight", Domain.REAL));
    }

    /** The likelihood of a value under a tabulated law. */
    static Law of(Law law, Num[] value) {
        if (law.family() instanceof Categorical) {
            return Law.of(
                    FAMILY, Table.zipNumbers(law.parameters(), p -> Categorical.mass(p, value[0])), Constant.ZERO);
        }
        return law.family() instanceof Evidence
                ? law
                : Law.of(FAMILY, Constant.ONE, Table.zipNumbers(law.parameters(), p -> score(law.family(), p, value)));
    }

    public static Num score(Family family, Num[] parameters, Num[] value) {
        if (family instanceof Univariate univariate) {
            return univariate.score(parameters, value[0]);
        }
        return family instanceof Dirichlet dirichlet
                ? dirichlet.score(parameters, value)
                : Probabilities.log(parameters[0]).plus(parameters[1]);
    }

    /** Sums a finite parent out of the evidence. The posterior holds only at the observed value. */
    static Rule.Swapped swap(RandomVariable parent, Law prior, Law evidence) {
        int values = parent.values();
        List<Expr> operands = new ArrayList<>();
        for (int i = 0; i < values; i++) {
            operands.add(FiniteFinite.product(prior.parameter(i), Table.given(evidence.parameter(0), parent, i)));
        }
        boolean scaled = evidence.parameter(1).mentions(parent);
        for (int i = 0; scaled && i < values; i++) {
            operands.add(Table.given(evidence.parameter(1), parent, i));
        }
        List<Expr> results = Table.zipAll(operands, cells -> {
            Num[] numbers = Table.numbers(cells);
            return scaled ? rescaled(numbers, values) : FiniteFinite.sharesAndSum(numbers);
        });
        return new Rule.Swapped(
                Law.of(Categorical.FAMILY, results.subList(0, values)),
                Law.of(FAMILY, results.get(values), scaled ? results.get(values + 1) : evidence.parameter(1)));
    }

    /**
     * Subtracts the largest log weight among the possible values, so that a reading far from all loses no digits.
     */
    private static List<Expr> rescaled(Num[] weightsThenLogs, int values) {
        Num largest = Num.of(-Double.MAX_VALUE);
        for (int i = 0; i < values; i++) {
            Num possible = Probabilities.isPossible(weightsThenLogs[i]);
            largest = largest.apply(Op.MAX, possible.select(weightsThenLogs[values + i], Num.MINUS_INFINITY));
        }
        Num[] weights = new Num[values];
        for (int i = 0; i < values; i++) {
            Num relative = weightsThenLogs[values + i].minus(largest).apply(Op.MIN, Num.ZERO);
            weights[i] = Probabilities.scaled(weightsThenLogs[i], relative);
        }
        List<Expr> results = FiniteFinite.sharesAndSum(weights);
        results.add(new Constant(largest));
        return results;
    }
}
