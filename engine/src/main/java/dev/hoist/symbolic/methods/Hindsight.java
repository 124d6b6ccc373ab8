package dev.hoist.symbolic.methods;

import dev.hoist.symbolic.expressions.Compound;
import dev.hoist.symbolic.expressions.Expr;
import dev.hoist.symbolic.expressions.RandomVariable;
import dev.hoist.symbolic.expressions.Substitution;
import dev.hoist.symbolic.expressions.Table;
import dev.hoist.symbolic.expressions.Value;
import dev.hoist.symbolic.rules.Obstacle;
import dev.hoist.symbolic.state.Particle;
import dev.hoist.symbolic.state.SymbolicState;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;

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
        Map<RandomVariable, RandomVariable> names = new HashMap<>();
        Map<RandomVariable, List<Expr>> values = new HashMap<>();
        for (int i = 0; i < coordinates.size(); i++) {
            List<Expr> numbers = Compound.numbersOf(known.get(i));
            List<RandomVariable> own = RandomVariable.in(numbers);
            for (RandomVariable coordinate : RandomVariable.in(Compound.numbersOf(coordinates.get(i)))) {
                if (own.isEmpty()) {
                    values.put(coordinate, numbers);
                } else {
                    names.put(own.get(0), coordinate);
                }
            }
        }
        List<RandomVariable> variables = hindsight.state().variables();
        variables.forEach(
                variable -> names.computeIfAbsent(variable, extra -> state.declare(extra.values(), 0, extra.origin())));
        for (RandomVariable variable : variables) {
            state.set(
                    Objects.requireNonNull(names.get(variable)),
                    hindsight
                            .state()
                            .law(variable)
                            .map(expr -> Substitution.rename(expr, own -> Objects.requireNonNull(names.get(own)))));
        }
        values.forEach((coordinate, numbers) -> state.intervene(coordinate, Table.numbers(numbers)));
    }

    /** The hindsight of the state before the link. It sums the rest out of the link's state, which is the core's. */
    public static Particle before(Particle link, SemiSymbolic core) {
        SymbolicState state = link.state();
        Value coordinates = Objects.requireNonNull(link.memory().get(StepLink.BEFORE));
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

    private static Set<RandomVariable> variablesOf(Value value, SymbolicState state) {
        return new HashSet<>(RandomVariable.in(Substitution.map(Compound.numbersOf(value), state::eval)));
    }

    /** The items of a slot of a link, or of hindsight. */
    public static List<Value> itemsOf(Particle particle, int slot) {
        return ((Compound) Objects.requireNonNull(particle.memory().get(slot))).items();
    }
}
