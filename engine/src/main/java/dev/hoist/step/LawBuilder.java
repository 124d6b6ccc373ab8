package dev.hoist.step;

import dev.hoist.distribution.Bernoulli;
import dev.hoist.distribution.Categorical;
import dev.hoist.distribution.Dirichlet;
import dev.hoist.distribution.Families;
import dev.hoist.distribution.Family;
import dev.hoist.distribution.Gaussian;
import dev.hoist.symbolic.expressions.Algebra;
import dev.hoist.symbolic.expressions.Compound;
import dev.hoist.symbolic.expressions.Constant;
import dev.hoist.symbolic.expressions.Expr;
import dev.hoist.symbolic.expressions.Operator;
import dev.hoist.symbolic.expressions.Origin;
import dev.hoist.symbolic.expressions.Table;
import dev.hoist.symbolic.expressions.Undefined;
import dev.hoist.symbolic.expressions.Value;
import dev.hoist.symbolic.methods.ImpossibleCells;
import dev.hoist.symbolic.state.Law;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Turns the language's distribution values into checked laws. */
final class LawBuilder {
    private final StepContext context;

    LawBuilder(StepContext context) {
        this.context = context;
    }

    /** Thrown where a distribution's parameters are undefined or out of their domain. */
    static final class Unusable extends Exception {
        private static final long serialVersionUID = 1L;

        private final transient Undefined cause;

        Unusable(Undefined cause) {
            super(null, null, false, false);
            this.cause = cause;
        }

        Undefined undefined() {
            return cause;
        }
    }

    static void refuse(@Nullable Undefined undefined, Origin origin) throws Unusable {
        if (undefined != null) {
            throw new Unusable(undefined.reaching(origin.line(), "the distribution of " + origin));
        }
    }

    /** The law of any distribution but {@code mv_gaussian}, {@code dirac} and {@code shuffle}. */
    Law of(Compound distribution, Origin origin) throws Unusable {
        Family family = Families.named(distribution.tag());
        boolean takesVector = family instanceof Categorical || family instanceof Dirichlet;
        List<Expr> parameters = numbers(takesVector ? distribution.get(0) : distribution, origin);
        if (parameters.isEmpty()) {
            refuse(Undefined.fault(origin.line(), "`" + family.name() + "` needs at least one value"), origin);
        }
        Law law = checked(Law.of(family, parameters), origin);
        if (family instanceof Bernoulli) {
            return Law.of(Categorical.FAMILY, Algebra.subtract(Constant.ONE, law.parameter(0)), law.parameter(0));
        }
        if (family instanceof Categorical && law.isTabulated()) {
            return Law.of(
                    family,
                    Table.zipAll(
                            law.parameters(),
                            p -> Arrays.stream(Categorical.normalised(Table.numbers(p)))
                                    .<Expr>map(Constant::new)
                                    .toList()));
        }
        return law;
    }

    Law checked(Law law, Origin origin) throws Unusable {
        if (law.check(origin.line()) == null) {
            return law;
        }
        Law repaired = Law.of(
                law.family(),
                ImpossibleCells.repair(
                        context.core,
                        law.parameters(),
                        cells -> Law.of(law.family(), cells).check(origin.line()) != null));
        refuse(repaired.check(origin.line()), origin);
        return repaired;
    }

    List<Expr> numbers(Value vector, Origin origin) throws Unusable {
        List<Expr> numbers = new ArrayList<>();
        for (Value item : items(vector, origin)) {
            numbers.add(context.scalar(item));
        }
        refuse(Undefined.in(numbers), origin);
        return numbers;
    }

    static List<Value> items(Value sequence, Origin origin) throws Unusable {
        refuse(sequence instanceof Undefined undefined ? undefined : null, origin);
        return sequence instanceof Compound compound ? compound.items() : List.of(sequence);
    }

    /** What is done with each scalar Gaussian of a vector; it gives the component's value. */
    interface Component {
        Expr take(int index, Law law);
    }

    /** Goes through these components of an {@code mv_gaussian} in turn, the others being summed out. */
    List<Expr> eachComponent(Compound distribution, List<Integer> wanted, Origin origin, Component action)
            throws Unusable {
        List<Value> means = items(distribution.get(0), origin);
        List<Integer> components = Factorisation.pivoted(wanted, submatrix(distribution.get(1), wanted, origin));
        List<Expr> covariance = submatrix(distribution.get(1), components, origin);
        List<Expr> priors =
                numbers(Compound.of(components.stream().map(means::get).toList()), origin);
        Factorisation factors = Factorisation.of(context, covariance, components.size(), origin);
        refuse(factors.fault(), origin);
        List<Expr> all = new ArrayList<>(priors);
        all.addAll(covariance);
        context.inference.beginNode(all);
        List<Expr> values = new ArrayList<>();
        List<Expr> innovations = new ArrayList<>();
        for (int i = 0; i < priors.size(); i++) {
            Expr mean = factors.mean(context, context.scalar(priors.get(i)), innovations);
            Law law = checked(Law.of(Gaussian.FAMILY, mean, context.scalar(factors.variance(i))), origin);
            values.add(action.take(components.get(i), law));
            innovations.add(context.apply(Operator.SUBTRACT, 0, values.get(i), mean));
        }
        return wanted.stream()
                .map(component -> values.get(components.indexOf(component)))
                .toList();
    }

    private List<Expr> submatrix(Value matrix, List<Integer> components, Origin origin) throws Unusable {
        List<Value> rows = items(matrix, origin);
        List<Value> cells = new ArrayList<>();
        for (int i : components) {
            List<Value> row = items(rows.get(i), origin);
            components.forEach(j -> cells.add(row.get(j)));
        }
        return numbers(Compound.of(cells), origin);
    }
}
