package dev.hoist.symbolic.state;

import dev.hoist.distribution.Categorical;
import dev.hoist.distribution.Domain;
import dev.hoist.distribution.Family;
import dev.hoist.symbolic.expressions.Constant;
import dev.hoist.symbolic.expressions.Expr;
import dev.hoist.symbolic.expressions.RandomVariable;
import dev.hoist.symbolic.expressions.Substitution;
import dev.hoist.symbolic.expressions.Table;
import dev.hoist.symbolic.expressions.Undefined;
import dev.hoist.trace.Num;
import dev.hoist.trace.Probabilities;
import java.util.List;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** A variable's distribution given its parents. */
public record Law(Family family, List<Expr> parameters, List<RandomVariable> parents) {
    public static Law of(Family family, List<Expr> parameters) {
        return new Law(family, parameters, RandomVariable.in(parameters));
    }

    public static Law of(Family family, Expr... parameters) {
        return of(family, List.of(parameters));
    }

    public Expr parameter(int index) {
        return parameters.get(index);
    }

    public boolean dependsOn(RandomVariable variable) {
        return variable.isIn(parents);
    }

    boolean isBernoulli() {
        return family instanceof Categorical && parameters.size() == 2;
    }

    /** Whether its parents are all finite, and its parameters tables of numbers. */
    public boolean isTabulated() {
        for (Expr parameter : parameters) {
            if (!parameter.isTabulated()) {
                return false;
            }
        }
        return Table.canSpan(parameters);
    }

    /** The probability of one value of a finite variable whose law is tabulated, as an ordinary number. */
    public Expr probability(int value) {
        return Table.zipNumbers(List.of(parameter(value)), p -> Probabilities.plain(p[0]));
    }

    /** The parameters of a law without parents. */
    public Num[] numbers() {
        return Table.numbers(parameters);
    }

    public Law map(UnaryOperator<Expr> function) {
        return of(family, Substitution.map(parameters, function));
    }

    /** Checks each parameter as far as it is known, and gives the first fault. */
    public @Nullable Undefined check(int line) {
        for (int i = 0; i < parameters.size(); i++) {
            Undefined fault = checkParameter(i, line);
            if (fault != null) {
                return fault;
            }
        }
        return checkJointly(line);
    }

    @Nullable
    Undefined checkParameter(int index, int line) {
        Family.Parameter parameter = family.parameter(index);
        for (Expr cell : Table.cellsOf(parameters.get(index))) {
            if (cell instanceof Undefined undefined) {
                return undefined.reaching(line, describe(parameter));
            }
            Num number = cell instanceof Constant constant ? constant.number() : null;
            if (number != null && !parameter.domain().contains(number)) {
                return Undefined.fault(
                        line, describe(parameter) + " must be " + rule(parameter, number) + ", but is " + number);
            }
        }
        return null;
    }

    private static String rule(Family.Parameter parameter, Num found) {
        return Double.isFinite(found.peek()) ? parameter.domain().rule() : Domain.REAL.rule();
    }

    private String describe(Family.Parameter parameter) {
        return "the " + parameter.name() + " of `" + family.name() + "`";
    }

    @Nullable
    Undefined checkJointly(int line) {
        if (!isTabulated()) {
            return null;
        }
        return Undefined.in(Table.zip(parameters, cells -> {
            String fault = family.jointFault(Table.numbers(cells));
            return fault == null ? Constant.ZERO : Undefined.fault(line, "in `" + family.name() + "`, " + fault);
        }));
    }
}
