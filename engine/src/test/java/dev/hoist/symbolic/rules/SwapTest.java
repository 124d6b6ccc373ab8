package dev.hoist.symbolic.rules;

import static dev.hoist.symbolic.expressions.Algebra.add;
import static dev.hoist.symbolic.expressions.Algebra.multiply;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.hoist.distribution.Beta;
import dev.hoist.distribution.Binomial;
import dev.hoist.distribution.Categorical;
import dev.hoist.distribution.Dirichlet;
import dev.hoist.distribution.Exponential;
import dev.hoist.distribution.Family;
import dev.hoist.distribution.Gamma;
import dev.hoist.distribution.Gaussian;
import dev.hoist.distribution.InverseGamma;
import dev.hoist.distribution.NegativeBinomial;
import dev.hoist.distribution.Poisson;
import dev.hoist.distribution.UniformFloat;
import dev.hoist.distribution.Univariate;
import dev.hoist.symbolic.expressions.Affine;
import dev.hoist.symbolic.expressions.Algebra;
import dev.hoist.symbolic.expressions.Atom;
import dev.hoist.symbolic.expressions.Constant;
import dev.hoist.symbolic.expressions.Expr;
import dev.hoist.symbolic.expressions.Operator;
import dev.hoist.symbolic.expressions.Origin;
import dev.hoist.symbolic.expressions.RandomVariable;
import dev.hoist.symbolic.expressions.Table;
import dev.hoist.symbolic.state.Law;
import dev.hoist.symbolic.state.SymbolicState;
import dev.hoist.symbolic.state.WorkBudget;
import dev.hoist.trace.DrawRecorder;
import dev.hoist.trace.KeyedRandom;
import dev.hoist.trace.Num;
import dev.hoist.trace.Tape;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Named;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Every rule leaves the joint density as it was. Each case has a parent, a child, and variables that both depend on. */
class SwapTest {
    private record Pair(RandomVariable parent, RandomVariable child) {}

    private final SymbolicState state = new SymbolicState(new WorkBudget(Long.MAX_VALUE));

    private RandomVariable assume(Family family, Object... parameters) {
        List<Expr> expressions = Arrays.stream(parameters).map(SwapTest::expr).toList();
        return state.add(
                Law.of(family, expressions), new Origin("v" + state.variables().size(), 1), 0);
    }

    private static Expr expr(Object parameter) {
        if (parameter instanceof Number number) {
            return Constant.of(number.doubleValue());
        }
        return parameter instanceof RandomVariable variable ? variable.asExpr() : (Expr) parameter;
    }

    private static Expr times(double factor, Object x) {
        return multiply(Constant.of(factor), expr(x));
    }

    private static Expr over(double numerator, RandomVariable x) {
        return Algebra.apply(Operator.DIVIDE, List.of(Constant.of(numerator), x.asExpr()), 1);
    }

    private static Expr by(RandomVariable finite, Object... cells) {
        return Table.over(finite, value -> expr(cells[value]));
    }

    private RandomVariable bernoulli(Object p) {
        return assume(Categorical.FAMILY, Algebra.subtract(Constant.ONE, expr(p)), p);
    }

    private static Named<Function<SwapTest, Pair>> rule(
            String name,
            Function<SwapTest, RandomVariable> parent,
            BiFunction<SwapTest, RandomVariable, RandomVariable> child) {
        return Named.of(name, test -> {
            RandomVariable x = parent.apply(test);
            return new Pair(x, child.apply(test, x));
        });
    }

    /** The first variable of the state, which the parent's recipe made. */
    private RandomVariable other() {
        return state.variables().get(0);
    }

    static Stream<Named<Function<SwapTest, Pair>>> rules() {
        Function<SwapTest, RandomVariable> beta = t -> t.assume(Beta.FAMILY, 2.5, 4);
        Function<SwapTest, RandomVariable> gamma = t -> t.assume(Gamma.FAMILY, 2.5, 1.5);
        return Stream.of(
                rule(
                        "gaussian",
                        t -> t.assume(Gaussian.FAMILY, times(0.5, t.assume(Gaussian.FAMILY, 1, 1)), 2),
                        (t, x) -> t.assume(Gaussian.FAMILY, add(times(-3, x), add(expr(t.other()), expr(7))), 0.5)),
                rule(
                        "gaussian, by a finite variable",
                        t -> t.assume(Gaussian.FAMILY, 1, by(t.bernoulli(0.3), 2, 5)),
                        (t, x) -> t.assume(Gaussian.FAMILY, by(t.other(), times(2, x), 4), by(t.other(), 1, 0.25))),
                rule(
                        "gaussian, with a common precision",
                        t -> t.assume(Gaussian.FAMILY, 1, over(3, gamma.apply(t))),
                        (t, x) -> t.assume(Gaussian.FAMILY, times(2, x), over(0.5, t.other()))),
                rule("beta, bernoulli", beta, SwapTest::bernoulli),
                rule(
                        "beta, bernoulli of its complement",
                        beta,
                        (t, x) -> t.bernoulli(Algebra.subtract(Constant.ONE, x.asExpr()))),
                rule("beta, binomial", beta, (t, x) -> t.assume(Binomial.FAMILY, 9, x)),
                rule("beta, negative binomial", beta, (t, x) -> t.assume(NegativeBinomial.FAMILY, 2.5, x)),
                rule(
                        "dirichlet, categorical",
                        t -> t.assume(Dirichlet.FAMILY, 1, 2.5, 4),
                        (t, x) -> t.assume(
                                Categorical.FAMILY,
                                IntStream.range(0, 3)
                                        .mapToObj(i -> Affine.of(new Atom.Reference(x, i)))
                                        .toArray())),
                rule("gamma, poisson", gamma, (t, x) -> t.assume(Poisson.FAMILY, times(3.5, x))),
                rule("gamma, exponential", gamma, (t, x) -> t.assume(Exponential.FAMILY, times(0.4, x))),
                rule(
                        "gamma precision",
                        gamma,
                        (t, x) -> t.assume(Gaussian.FAMILY, t.assume(Gaussian.FAMILY, 2, 1), over(3, x))),
                rule(
                        "inverse gamma variance",
                        t -> t.assume(InverseGamma.FAMILY, 3, 2),
                        (t, x) -> t.assume(Gaussian.FAMILY, -1, times(2, x))),
                rule(
                        "bernoulli, bernoulli",
                        t -> t.bernoulli(by(t.bernoulli(0.4), 0.2, 0.7)),
                        (t, x) -> t.bernoulli(by(x, by(t.other(), 0.1, 0.5), 0.9))),
                rule(
                        "categorical, categorical",
                        t -> t.assume(Categorical.FAMILY, 0.2, 0.5, 0.3),
                        (t, x) -> t.assume(
                                Categorical.FAMILY, by(x, 0.1, 0, 0.6), by(x, 0.9, 0.5, 0.1), by(x, 0, 0.5, 0.3))));
    }

    /** Draws every variable in turn from the state as it is. */
    private SymbolicState point(DrawRecorder chance, Map<RandomVariable, Num[]> values) {
        SymbolicState at = state.fork();
        for (RandomVariable variable : state.topologicalOrder(state.variables())) {
            Law law = at.law(variable);
            values.put(
                    variable,
                    law.family() instanceof Univariate family
                            ? new Num[] {family.draw(law.numbers(), chance)}
                            : Dirichlet.FAMILY.draw(law.numbers(), chance));
            at.intervene(variable, values.get(variable));
        }
        return at;
    }

    private static double logJoint(SymbolicState of, SymbolicState at, Map<RandomVariable, Num[]> values) {
        return of.variables().stream()
                .mapToDouble(v -> Evidence.score(
                                of.law(v).family(), of.law(v).map(at::eval).numbers(), values.get(v))
                        .peek())
                .sum();
    }

    private void assertSameJoint(Pair pair, boolean observed) {
        DrawRecorder chance = new DrawRecorder(Tape.silent(), new KeyedRandom(), 0);
        for (int i = 0; i < 50; i++) {
            Map<RandomVariable, Num[]> values = new HashMap<>();
            SymbolicState at = point(chance, values);
            SymbolicState swapped = state.fork();
            assertThat(Swap.swap(swapped, pair.parent, pair.child, observed ? values.get(pair.child) : null))
                    .isNull();
            assertThat(swapped.law(pair.child).dependsOn(pair.parent)).isFalse();
            assertThat(logJoint(swapped, at, values)).isFinite().isCloseTo(logJoint(state, at, values), within(1e-10));
        }
    }

    @ParameterizedTest
    @MethodSource("rules")
    void theJointDensityIsTheSameAfterTheSwap(Function<SwapTest, Pair> rule) {
        assertSameJoint(rule.apply(this), false);
    }

    @Test
    void soItIsForAFiniteParentAndAnyObservedChild() {
        RandomVariable first = bernoulli(0.4);
        RandomVariable z = assume(Categorical.FAMILY, by(first, 0.2, 0), 0.5, by(first, 0.3, 0.5));
        assertSameJoint(new Pair(z, assume(Gaussian.FAMILY, by(z, -1, 0, 40), by(first, 1, 2))), true);
        assertSameJoint(new Pair(z, assume(Poisson.FAMILY, by(z, 0, 3, 10))), true);
        assertSameJoint(new Pair(z, assume(UniformFloat.FAMILY, by(z, 0, 1, 2), 3)), true);
        assertSameJoint(new Pair(z, bernoulli(by(z, 0.1, 1, 0.5))), true);
    }

    @Test
    void anImpossibleSwapChangesNothingAndNamesWhatToDraw() {
        RandomVariable x = assume(Gaussian.FAMILY, 0, 1);
        RandomVariable y = assume(Gaussian.FAMILY, 0, Algebra.apply(Operator.EXP, List.of(x.asExpr()), 1));
        Law before = state.law(y);
        assertThat(Swap.swap(state, x, y, null))
                .isEqualTo(new Obstacle(x, "the variance of `v1` depends on `v0` through `exp`"));
        assertThat(state.law(y)).isSameAs(before);
    }
}
