package dev.hoist.symbolic.methods;

import dev.hoist.distribution.Gaussian;
import dev.hoist.symbolic.expressions.Affine;
import dev.hoist.symbolic.expressions.Compound;
import dev.hoist.symbolic.expressions.Constant;
import dev.hoist.symbolic.expressions.Expr;
import dev.hoist.symbolic.expressions.RandomVariable;
import dev.hoist.symbolic.expressions.Substitution;
import dev.hoist.symbolic.expressions.Table;
import dev.hoist.symbolic.expressions.Value;
import dev.hoist.symbolic.rules.Obstacle;
import dev.hoist.symbolic.state.Law;
import dev.hoist.symbolic.state.Particle;
import dev.hoist.symbolic.state.SymbolicState;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.UnaryOperator;

/**
 * Carries <em>hindsight</em> back over a {@link StepLink}. Hindsight is the law of a state's coordinates given the whole
 * series. It is a particle whose first slot holds them; one with no slots stands for there being no later readings.
 */
public final class Hindsight {
    /** The most variables that are kept beside the coordinates because no rule can sum them out. */
    private static final int MOST_EXTRAS = 4;

    private Hindsight() {}

    /** Gives the link's later coordinates their law in hindsight. All else in the link is given those, and so is right. */
    public static void apply(Particle hindsight, Particle link) {
        if (hindsight.memory().isEmpty()) {
            return;
        }
        SymbolicState state = link.state();
        List<Value> known = itemsOf(hindsight, 0);
        List<Value> coordinates = itemsOf(link, StepLink.AFTER);
        Map<RandomVariable, RandomVariable> names = new TreeMap<>();
        Map<RandomVariable, List<Expr>> values = new TreeMap<>();
        Map<RandomVariable, Expr> sums = new TreeMap<>();
        for (int i = 0; i < coordinates.size(); i++) {
            List<Expr> numbers = Compound.numbersOf(known.get(i));
            List<RandomVariable> own = RandomVariable.in(numbers);
            for (RandomVariable coordinate : RandomVariable.in(Compound.numbersOf(coordinates.get(i)))) {
                if (own.isEmpty()) {
                    values.put(coordinate, numbers);
                } else if (isSum(numbers) || names.containsKey(own.get(0))) {
                    sums.put(coordinate, numbers.get(0));
                } else {
                    names.put(own.get(0), coordinate);
                }
            }
        }
        List<RandomVariable> variables = hindsight.state().variables();
        variables.forEach(
                variable -> names.computeIfAbsent(variable, extra -> state.declare(extra.values(), 0, extra.origin())));
        UnaryOperator<Expr> rename = expr -> Substitution.rename(expr, own -> Objects.requireNonNull(names.get(own)));
        for (RandomVariable variable : variables) {
            state.set(
                    Objects.requireNonNull(names.get(variable)),
                    hindsight.state().law(variable).map(rename));
        }
        sums.forEach(
                (coordinate, sum) -> state.set(coordinate, Law.of(Gaussian.FAMILY, rename.apply(sum), Constant.ZERO)));
        values.forEach((coordinate, numbers) -> state.intervene(coordinate, Table.numbers(numbers)));
    }

    /**
     * The hindsight of the state before the link. It sums the rest out of the link's state, which is the core's.
     *
     * @param blended whether it will be blended with others, for which each coordinate must be a variable of its own
     */
    public static Particle before(Particle link, SemiSymbolic core, boolean blended) {
        SymbolicState state = link.state();
        Value coordinates = Objects.requireNonNull(link.memory().get(StepLink.BEFORE));
        List<Expr> numbers = Substitution.map(Compound.numbersOf(coordinates), state::eval);
        List<Expr> sums =
                blended || numbers.size() != itemsOf(link, StepLink.BEFORE).size()
                        ? null
                        : Orthogonaliser.rewrite(state, numbers);
        if (sums != null) {
            return StepLink.particleOf(state, Compound.of(sums));
        }
        Set<RandomVariable> kept = variablesOf(coordinates, state);
        int allowed = kept.size() + MOST_EXTRAS;
        Elimination.keepWhatItMust(state, kept);
        if (kept.size() > allowed) {
            Obstacle obstacle;
            while ((obstacle = Elimination.keepOnly(state, variablesOf(coordinates, state))) != null) {
                core.value(obstacle.variable(), obstacle.reason());
            }
        }
        return StepLink.particleOf(state, coordinates);
    }

    private static boolean isSum(List<Expr> coordinate) {
        return coordinate.size() == 1
                && coordinate.get(0) instanceof Affine affine
                && !affine.equals(affine.variables().get(0).asExpr());
    }

    private static Set<RandomVariable> variablesOf(Value value, SymbolicState state) {
        return new HashSet<>(RandomVariable.in(Substitution.map(Compound.numbersOf(value), state::eval)));
    }

    /** The items of a slot of a link, or of hindsight. */
    public static List<Value> itemsOf(Particle particle, int slot) {
        return ((Compound) Objects.requireNonNull(particle.memory().get(slot))).items();
    }
}
