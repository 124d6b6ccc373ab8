package dev.hoist.symbolic.methods;

import dev.hoist.symbolic.expressions.RandomVariable;
import dev.hoist.symbolic.rules.Obstacle;
import dev.hoist.symbolic.rules.Swap;
import dev.hoist.symbolic.state.SymbolicState;
import java.util.BitSet;
import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Sums out the <em>dead</em> variables, those that memory no longer mentions. Each is swapped with its children until
 * it has none, and is then dropped.
 */
final class Elimination {
    private final SymbolicState state;
    private final Set<RandomVariable> live;
    private final Set<RandomVariable> waiting = new HashSet<>();
    /** Parents before children. Swapping a dead variable with its first child keeps this order valid for the others. */
    private List<RandomVariable> order;

    private boolean reordered;
    private @Nullable RandomVariable blocked;

    private Elimination(SymbolicState state, Set<RandomVariable> live) {
        this.live = live;
        this.state = state;
        this.order = state.topologicalOrder(state.variables());
    }

    /** Null means success; after an obstacle the state is still sound. */
    static @Nullable Obstacle keepOnly(SymbolicState state, Set<RandomVariable> live) {
        return new Elimination(state, live).run();
    }

    /** As {@link #keepOnly}, but a dead variable that meets an obstacle joins the live ones. */
    static void keepWhatItMust(SymbolicState state, Set<RandomVariable> live) {
        while (true) {
            Elimination elimination = new Elimination(state, live);
            if (elimination.run() == null) {
                return;
            }
            live.add(Objects.requireNonNull(elimination.blocked));
        }
    }

    private @Nullable Obstacle run() {
        // The first pass puts off ill-conditioned swaps. Summing out the other dead variables adds their noise to the
        // children, which often makes those swaps well conditioned.
        Obstacle obstacle = pass(true);
        return obstacle != null || waiting.isEmpty() ? obstacle : pass(false);
    }

    private @Nullable Obstacle pass(boolean mayWait) {
        for (int i = order.size() - 1; i >= 0; i--) {
            RandomVariable variable = order.get(i);
            if (live.contains(variable) || !state.isRandom(variable) || (mayWait && waiting.contains(variable))) {
                continue;
            }
            Obstacle obstacle = sumOut(variable, mayWait);
            if (obstacle != null) {
                blocked = variable;
                return obstacle;
            }
            if (reordered) {
                reordered = false;
                order = state.topologicalOrder(state.variables());
                i = order.size();
            }
        }
        return null;
    }

    private @Nullable Obstacle sumOut(RandomVariable dead, boolean mayWait) {
        List<RandomVariable> children = state.children(dead, order);
        while (!children.isEmpty()) {
            if (mayWait && children.size() > 1 && !Pivoting.isGood(state, dead, children.get(0))) {
                waiting.add(dead);
                reordered = true;
                return null;
            }
            RandomVariable child = Pivoting.childFor(state, dead, children);
            boolean wasFirst = child.equals(children.get(0));
            if (!wasFirst) {
                reordered = true;
                if (!raise(child, dead)) {
                    child = state.children(dead, state.topologicalOrder(state.variables()))
                            .get(0);
                }
            }
            Obstacle obstacle = state.law(child).dependsOn(dead) ? Swap.swap(state, dead, child, null) : null;
            if (obstacle != null) {
                return obstacle;
            }
            children = wasFirst
                    ? children.subList(1, children.size())
                    : state.children(dead, state.topologicalOrder(state.variables()));
        }
        state.drop(dead);
        return null;
    }

    /** Lifts a child above the dead variable's other descendants, so that the two can be swapped. */
    private boolean raise(RandomVariable child, RandomVariable dead) {
        BitSet others = new BitSet();
        for (RandomVariable variable : state.topologicalOrder(state.variables())) {
            boolean descends = state.law(variable).parents().stream()
                    .anyMatch(parent -> parent.equals(dead) || !others.get(parent.id()));
            others.set(variable.id(), !descends);
        }
        return Hoist.hoistDirectly(state, child, others, null) == null;
    }
}
