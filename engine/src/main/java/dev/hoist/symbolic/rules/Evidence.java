package dev.hoist.symbolic.rules;

import dev.hoist.distribution.Categorical;
import dev.hoist.distribution.Dirichlet;
import dev.hoist.distribution.Domain;
import dev.hoist.distribution.Family;
import dev.hoist.distribution.Gaussian;
import dev.hoist.distribution.Univariate;
import dev.hoist.symbolic.expressions.Algebra;
import dev.hoist.symbolic.expressions.Constant;
import dev.hoist.symbolic.expressions.Expr;
import dev.hoist.symbolic.expressions.RandomVariable;
import dev.hoist.symbolic.expressions.Table;
import dev.hoist.symbolic.state.Law;
import dev.hoist.trace.Num;
import dev.hoist.trace.Op;
import java.util.ArrayList;
import java.util.List;

/**
 * The law of a variable that is being observed, at the observed value alone: a likelihood w · e^l over its finite
 * parents. With a finite parent summed out the variable is a mixture, which no family describes, but this still does. So
 * a finite parent swaps with any observed child.
 */
public final class Evidence implements Family {
    public static final Evidence FAMILY = new Evidence();

    /** A point that the reading hits outweighs any density, so its log weight is raised beyond the range of theirs. */
    private static final double POINT_BONUS = 2048;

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
                : Law.of(
                        FAMILY,
                        Constant.ONE,
                        Table.zipNumbers(
                                law.parameters(),
                                p -> score(law.family(), p, value).plus(isPoint(law.family(), p) ? POINT_BONUS : 0)));
    }

    private static boolean isPoint(Family family, Num[] parameters) {
        return family instanceof Gaussian && !Num.ZERO.less(parameters[1]).holds();
    }

    /** The score of a reading, from that of its evidence once no parent is left. */
    public static Num withoutBonus(Num score) {
        return Num.of(POINT_BONUS / 2).less(score).select(score.plus(-POINT_BONUS), score);
    }

    public static Num score(Family family, Num[] parameters, Num[] value) {
        if (family instanceof Univariate univariate) {
            return univariate.score(parameters, value[0]);
        }
        return family instanceof Dirichlet dirichlet
                ? dirichlet.score(parameters, value)
                : parameters[0].log().plus(parameters[1]);
    }

    /** Sums a finite parent out of the evidence. The posterior holds only at the observed value. */
    static Rule.Swapped swap(RandomVariable parent, Law prior, Law evidence) {
        int values = parent.values();
        List<Expr> operands = new ArrayList<>();
        for (int i = 0; i < values; i++) {
            operands.add(Algebra.multiply(prior.parameter(i), Table.given(evidence.parameter(0), parent, i)));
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

    /** Takes the largest log weight of a possible value out, so that a reading far from every value does not underflow. */
    private static List<Expr> rescaled(Num[] weightsThenLogs, int values) {
        Num largest = Num.of(-Double.MAX_VALUE);
        for (int i = 0; i < values; i++) {
            Num possible = Num.ZERO.less(weightsThenLogs[i]);
            largest = largest.apply(Op.MAX, possible.select(weightsThenLogs[values + i], Num.MINUS_INFINITY));
        }
        Num[] weights = new Num[values];
        for (int i = 0; i < values; i++) {
            Num relative = weightsThenLogs[values + i].minus(largest).apply(Op.MIN, Num.ZERO);
            weights[i] = weightsThenLogs[i].times(relative.exp());
        }
        List<Expr> results = FiniteFinite.sharesAndSum(weights);
        results.add(new Constant(largest));
        return results;
    }
}
