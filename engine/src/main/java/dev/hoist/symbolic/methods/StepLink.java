package dev.hoist.symbolic.methods;

import dev.hoist.distribution.Categorical;
import dev.hoist.distribution.Dirichlet;
import dev.hoist.distribution.Gaussian;
import dev.hoist.symbolic.expressions.Affine;
import dev.hoist.symbolic.expressions.Algebra;
import dev.hoist.symbolic.expressions.Atom;
import dev.hoist.symbolic.expressions.Compound;
import dev.hoist.symbolic.expressions.Constant;
import dev.hoist.symbolic.expressions.Expr;
import dev.hoist.symbolic.expressions.RandomVariable;
import dev.hoist.symbolic.expressions.Table;
import dev.hoist.symbolic.expressions.Value;
import dev.hoist.symbolic.state.History;
import dev.hoist.symbolic.state.Law;
import dev.hoist.symbolic.state.Particle;
import dev.hoist.symbolic.state.SymbolicState;
import dev.hoist.trace.Num;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Builds a step's <em>link</em>: the joint law of the state before it, its outputs, and the state after it, in which the
 * first two are given the last. A link is a particle with slots of its own, so it has a shape and a row too.
 *
 * <p>A state is given by a <em>coordinate</em> for each of its variables: a Gaussian's {@link History noise}, and any
 * other variable itself. Noises are related by rotations, so no rounding error grows on the way back. The values
 * themselves would have to be divided by the model's decay at each step, wherever it has no noise of its own.
 */
public final class StepLink {
    /** The slot of the coordinates after the step. */
    public static final int AFTER = 0;

    /** The slot of those before it. */
    public static final int BEFORE = 1;

    /** The slot of the outputs. */
    public static final int OUTPUTS = 2;

    /**
     * A noise with less variance than this keeps its own law, since no reading can tell of it. Soon it would underflow,
     * and the digits that it lost would be missing from all the larger variances before it.
     */
    private static final Num VANISHING = Num.of(1e-250);

    private final SymbolicState state;
    private final History history;

    /** For each Gaussian, the noise that it had at the point which the way back has reached. */
    private final Map<RandomVariable, Expr> noises = new HashMap<>();

    private StepLink(SymbolicState settled, History history) {
        this.state = settled.fork();
        this.history = history;
    }

    /** The link of a step that has settled. Its state is left as it is. */
    public static Particle of(Particle settled, History history, List<Value> outputs) {
        StepLink link = new StepLink(settled.state(), history);
        link.separateNoises();
        // In the order in which a shape numbers them.
        Set<RandomVariable> live = new LinkedHashSet<>();
        settled.memory().stream()
                .filter(Objects::nonNull)
                .forEach(value -> Compound.forEach(value, expr -> live.addAll(expr.variables())));
        List<Value> after = live.stream().map(link::coordinateAfter).toList();
        List<History.Change> changes = history.changes();
        List<History.Change> settling = changes.subList(history.settlingFrom(), changes.size());
        link.undo(settling);
        if (settling.stream().allMatch(History.Rotation.class::isInstance)) {
            link.restoreUnsettled();
        }
        link.undo(changes.subList(0, history.settlingFrom()));
        List<Value> before = new ArrayList<>();
        history.first().forEach((variable, law) -> before.add(link.coordinateBefore(variable, law)));
        return particleOf(link.state, Compound.of(after), Compound.of(before), Compound.of(outputs));
    }

    /** A particle of these slots, and of one more for their ancestors, since a shape holds only what a slot mentions. */
    static Particle particleOf(SymbolicState state, Value... slots) {
        Set<RandomVariable> mentioned = new TreeSet<>();
        List<@Nullable Value> memory = new ArrayList<>();
        for (Value slot : slots) {
            Value now = Compound.map(slot, state::eval);
            Compound.forEach(now, expr -> mentioned.addAll(expr.variables()));
            memory.add(now);
        }
        memory.add(Compound.of(state.topologicalOrder(List.copyOf(mentioned)).stream()
                .filter(variable -> !mentioned.contains(variable))
                .map(RandomVariable::asExpr)
                .toList()));
        return new Particle(memory, new BitSet(), state);
    }

    /** Brings back what was summed out, and makes each Gaussian the sum of its mean and a variable for its noise. */
    private void separateNoises() {
        Map<RandomVariable, Law> laws = new TreeMap<>();
        state.variables().forEach(variable -> laws.put(variable, state.law(variable)));
        history.dropped().forEach((variable, law) -> laws.put(variable, law.map(state::eval)));
        laws.forEach((variable, law) -> {
            if (law.family() instanceof Gaussian) {
                Expr noise = Constant.is(law.parameter(1), 0)
                        ? Constant.ZERO
                        : gaussian(Constant.ZERO, law.parameter(1), variable);
                noises.put(variable, noise);
                setSum(variable, law.parameter(0));
            } else {
                state.set(variable, law);
            }
        });
    }

    private Expr gaussian(Expr mean, Expr variance, RandomVariable namesake) {
        return state.add(Law.of(Gaussian.FAMILY, mean, variance), namesake.origin(), 0)
                .asExpr();
    }

    /**
     * Gives each Gaussian that was summed out the mean and the noise that it had before. Its later mean may be a huge
     * multiple of a tiny difference, which does a filter no harm, since that drops it.
     */
    private void restoreUnsettled() {
        history.unsettled().forEach((variable, law) -> {
            if (law.family() instanceof Gaussian && history.dropped().containsKey(variable)) {
                setSum(variable, state.eval(law.parameter(0)));
            }
        });
    }

    private void setSum(RandomVariable variable, Expr mean) {
        state.set(variable, Law.of(Gaussian.FAMILY, Algebra.add(mean, noiseOf(variable)), Constant.ZERO));
    }

    private void undo(List<History.Change> changes) {
        for (int i = changes.size() - 1; i >= 0; i--) {
            undo(changes.get(i));
        }
    }

    private void undo(History.Change change) {
        if (change instanceof History.Rotation swap) {
            Expr parent = noiseOf(swap.parent());
            Expr child = noiseOf(swap.child());
            noises.put(swap.parent(), sum(parent, product(swap.gain(), child)));
            noises.put(
                    swap.child(),
                    sum(product(swap.kept(), child), product(Algebra.subtract(Constant.ZERO, swap.slope()), parent)));
        } else if (change instanceof History.Rewrite rewrite) {
            RandomVariable variable = rewrite.variable();
            Expr moved = Algebra.subtract(state.eval(rewrite.meanAfter()), state.eval(rewrite.meanBefore()));
            noises.put(variable, rewrite.staysGaussian() ? Algebra.add(noiseOf(variable), moved) : moved);
        }
    }

    private Expr noiseOf(RandomVariable variable) {
        return Objects.requireNonNull(noises.get(variable));
    }

    /** Nothing magnifies a rounding error here, so a coefficient that cancels need not be made 0. */
    private static Expr sum(Expr a, Expr b) {
        return a instanceof Affine && b instanceof Affine ? Affine.plainSum(a, b) : Algebra.add(a, b);
    }

    private Expr product(Expr factor, Expr noise) {
        return Algebra.multiply(state.eval(factor), noise);
    }

    private Value coordinateAfter(RandomVariable variable) {
        return noises.containsKey(variable) ? noiseOf(variable) : valueOf(variable, state.law(variable));
    }

    /** One that was drawn is a variable all the same where it can be, so that different draws can be blended. */
    private Value coordinateBefore(RandomVariable variable, Law law) {
        if (law.family() instanceof Gaussian) {
            return Constant.is(law.parameter(1), 0)
                    ? Constant.ZERO
                    : noiseBefore(variable, state.eval(law.parameter(1)));
        }
        if (variable.isFinite() && state.eval(variable.asExpr()) instanceof Constant value) {
            List<Expr> certain = IntStream.range(0, variable.values())
                    .<Expr>mapToObj(i -> new Constant(value.number().equalTo(Num.of(i))))
                    .toList();
            return state.add(Law.of(Categorical.FAMILY, certain), variable.origin(), 0)
                    .asExpr();
        }
        return valueOf(variable, law);
    }

    private Expr noiseBefore(RandomVariable variable, Expr variance) {
        List<Expr> law = List.of(noiseOf(variable), variance);
        law = !Table.canSpan(law)
                ? List.of(law.get(0), Constant.ZERO)
                : Table.zipAll(
                        law,
                        cells -> isVanishing(cells.get(1))
                                ? List.of(Constant.ZERO, cells.get(1))
                                : List.of(cells.get(0), Constant.ZERO));
        return gaussian(law.get(0), law.get(1), variable);
    }

    private static boolean isVanishing(Expr variance) {
        Affine.Term multiple = variance instanceof Affine affine ? affine.onlyTerm() : null;
        Num size = variance instanceof Constant constant
                ? constant.number()
                : multiple != null ? multiple.coefficient() : Num.ONE;
        return size.less(VANISHING).isTrue();
    }

    private static Value valueOf(RandomVariable variable, Law law) {
        return law.family() instanceof Dirichlet
                ? Compound.of(IntStream.range(0, law.parameters().size())
                        .mapToObj(i -> Affine.of(new Atom.Reference(variable, i)))
                        .toList())
                : variable.asExpr();
    }
}
