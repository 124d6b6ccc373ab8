package dev.hoist.symbolic.methods;

import dev.hoist.distribution.Gaussian;
import dev.hoist.symbolic.expressions.Affine;
import dev.hoist.symbolic.expressions.Algebra;
import dev.hoist.symbolic.expressions.Constant;
import dev.hoist.symbolic.expressions.Expr;
import dev.hoist.symbolic.expressions.Origin;
import dev.hoist.symbolic.expressions.RandomVariable;
import dev.hoist.symbolic.expressions.Substitution;
import dev.hoist.symbolic.expressions.Table;
import dev.hoist.symbolic.expressions.Undefined;
import dev.hoist.symbolic.rules.Obstacle;
import dev.hoist.symbolic.rules.Swap;
import dev.hoist.symbolic.state.Law;
import dev.hoist.symbolic.state.SymbolicState;
import dev.hoist.trace.Num;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.function.IntFunction;
import org.jspecify.annotations.Nullable;

/**
 * The means and the covariance of some expressions. By the laws of total expectation and covariance it takes one
 * variable at a time out of them, children first, so it only ever adds variances. What is not linear is drawn.
 */
public final class Moments {
    private final SymbolicState state;
    private final List<Expr> means;
    /** The lower triangle, by rows. */
    private final List<Expr> covariances;

    private Moments(SymbolicState state, List<Expr> expressions) {
        this.state = state;
        this.means = Substitution.map(expressions, state::eval);
        this.covariances = new ArrayList<>(Collections.nCopies(index(means.size(), 0), Constant.ZERO));
    }

    /** Computes the moments. This swaps and draws in the state, so pass a fork. Messages name {@code output}. */
    public static Moments of(SemiSymbolic fork, List<Expr> expressions, Origin output) {
        while (true) {
            Moments moments = new Moments(fork.state(), expressions);
            Undefined undefined = Undefined.in(moments.means);
            if (undefined != null) {
                throw undefined.toFault(output.line(), "the output " + output);
            }
            List<RandomVariable> order = fork.state().topologicalOrder(RandomVariable.in(moments.means));
            RandomVariable compound = moments.firstCompound(order);
            if (compound != null) {
                fork.hoist(compound, Hoist.Pass.ALL_BUT_FINITE, null);
                continue;
            }
            Obstacle obstacle = moments.takeOut(order);
            if (obstacle == null) {
                return moments;
            }
            fork.value(obstacle.variable(), obstacle.reason());
        }
    }

    /** Null if it does not exist. */
    public @Nullable Num mean(int i) {
        return means.get(i) instanceof Constant constant ? constant.number() : null;
    }

    /** Null if it does not exist. */
    public @Nullable Num covariance(int i, int j) {
        boolean exists =
                covariances.get(index(i, i)) instanceof Constant && covariances.get(index(j, j)) instanceof Constant;
        Expr covariance = covariances.get(index(Math.max(i, j), Math.min(i, j)));
        return exists && covariance instanceof Constant constant ? constant.number() : null;
    }

    private static int index(int row, int column) {
        return row * (row + 1) / 2 + column;
    }

    /** A variable whose moments are not linear in its parents, so that its marginal law is needed. */
    private @Nullable RandomVariable firstCompound(List<RandomVariable> order) {
        for (RandomVariable variable : order) {
            Law law = state.law(variable);
            if (!(law.family() instanceof Gaussian) && !law.parents().stream().allMatch(RandomVariable::isFinite)) {
                return variable;
            }
        }
        return null;
    }

    private @Nullable Obstacle takeOut(List<RandomVariable> order) {
        // By now a finite variable has only finite parents, so the finite ones can all be taken out last.
        order.sort(Comparator.comparing(variable -> !variable.isFinite()));
        for (int i = order.size() - 1; i >= 0; i--) {
            RandomVariable variable = order.get(i);
            Law law = state.law(variable);
            List<Expr> all = new ArrayList<>(means);
            all.addAll(covariances);
            if (all.stream().noneMatch(expr -> expr.mentions(variable))) {
                continue;
            }
            all.addAll(law.parameters());
            List<RandomVariable> scope = Table.scopeOf(all);
            boolean needsTable = !(law.family() instanceof Gaussian) && !law.isTabulated();
            if (needsTable || !Table.fits(scope)) {
                return Obstacle.tableTooLarge(needsTable ? law.parents().get(0) : scope.get(0));
            }
            state.budget()
                    .spend(scope.stream().mapToLong(RandomVariable::values).reduce(all.size(), (a, b) -> a * b));
            Obstacle obstacle = variable.isFinite() ? sumOut(variable, law) : integrateOut(variable, law);
            if (obstacle != null) {
                return obstacle;
            }
        }
        return null;
    }

    private @Nullable Obstacle sumOut(RandomVariable variable, Law law) {
        List<Expr> given = List.copyOf(means);
        for (int i = 0; i < means.size(); i++) {
            Expr mean = given.get(i);
            if (Table.cellsOf(mean).stream().anyMatch(cell -> cell instanceof Affine)) {
                return Obstacle.tableTooLarge(variable);
            }
            if (mean.mentions(variable)) {
                means.set(i, average(law, value -> Table.given(mean, variable, value)));
            }
        }
        for (int i = 0; i < means.size(); i++) {
            for (int j = 0; j <= i; j++) {
                Expr within = covariances.get(index(i, j));
                boolean between =
                        given.get(i).mentions(variable) && given.get(j).mentions(variable);
                if (Table.cellsOf(within).stream().anyMatch(cell -> cell instanceof Affine)) {
                    return Obstacle.tableTooLarge(variable);
                }
                if (within.mentions(variable)) {
                    covariances.set(index(i, j), average(law, value -> Table.given(within, variable, value)));
                }
                if (between) {
                    List<Expr> pair = List.of(given.get(i), means.get(i), given.get(j), means.get(j));
                    accumulate(
                            i,
                            j,
                            average(
                                    law,
                                    value -> Algebra.multiply(
                                            Algebra.subtract(Table.given(pair.get(0), variable, value), pair.get(1)),
                                            Algebra.subtract(Table.given(pair.get(2), variable, value), pair.get(3)))));
                }
            }
        }
        return null;
    }

    private static Expr average(Law finite, IntFunction<Expr> given) {
        Expr sum = Constant.ZERO;
        for (int value = 0; value < finite.parameters().size(); value++) {
            sum = Algebra.add(sum, product(finite.probability(value), given.apply(value)));
        }
        return sum;
    }

    private @Nullable Obstacle integrateOut(RandomVariable variable, Law law) {
        Obstacle unchecked = Swap.uncheckedVariance(state, variable, law);
        if (unchecked != null) {
            return unchecked;
        }
        Basis basis = Basis.of(variable, law, means);
        if (basis == null) {
            return new Obstacle(variable, "an output is not linear in it");
        }
        averageVariances(variable, law);
        List<List<Expr>> slopes = new ArrayList<>();
        for (int i = 0; i < means.size(); i++) {
            List<Expr> slope = basis.slopes(means.get(i));
            slopes.add(slope);
            means.set(i, basis.expectation(means.get(i), slope));
        }
        for (int c = 0; c < basis.size(); c++) {
            for (int d = 0; d < basis.size(); d++) {
                addCovariance(slopes, basis, c, d);
            }
        }
        return null;
    }

    private void addCovariance(List<List<Expr>> slopes, Basis basis, int c, int d) {
        Expr covariance = null;
        for (int i = 0; i < means.size(); i++) {
            for (int j = 0; j <= i && !Constant.is(slopes.get(i).get(c), 0); j++) {
                if (!Constant.is(slopes.get(j).get(d), 0)) {
                    covariance = covariance != null ? covariance : basis.covariance(c, d);
                    accumulate(
                            i,
                            j,
                            product(slopes.get(i).get(c), product(slopes.get(j).get(d), covariance)));
                }
            }
        }
    }

    /** Takes an unknown variance τ, or precision, out of the covariances, which are linear in τ and in 1 / τ. */
    private void averageVariances(RandomVariable tau, Law law) {
        if (covariances.stream().noneMatch(covariance -> covariance.mentions(tau))) {
            return;
        }
        for (Basis basis : List.of(Basis.direct(tau, law), Basis.reciprocal(tau, law))) {
            for (int i = 0; basis.isInverseGamma() && i < means.size(); i++) {
                if (!Constant.is(basis.slopes(covariances.get(index(i, i))).get(0), 0)) {
                    // The output is a Student's t, which has a mean only above one degree of freedom.
                    means.set(
                            i,
                            Algebra.add(
                                    means.get(i),
                                    Table.zip(
                                            law.parameters(),
                                            p -> Num.HALF
                                                            .less(Table.numbers(p)[0])
                                                            .isTrue()
                                                    ? Constant.ZERO
                                                    : Undefined.NO_MOMENT)));
                }
            }
            covariances.replaceAll(covariance -> basis.expectation(covariance, basis.slopes(covariance)));
        }
    }

    private void accumulate(int i, int j, Expr term) {
        covariances.set(index(i, j), Algebra.add(covariances.get(index(i, j)), term));
    }

    /** A product in which a known zero cancels a moment that does not exist. */
    static Expr product(Expr factor, Expr moment) {
        return Table.zip(
                List.of(factor, moment),
                cells -> Constant.is(cells.get(0), 0) ? Constant.ZERO : Algebra.multiply(cells.get(0), cells.get(1)));
    }
}
