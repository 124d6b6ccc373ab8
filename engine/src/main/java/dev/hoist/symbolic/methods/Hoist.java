package dev.hoist.symbolic.methods;

import dev.hoist.distribution.Gaussian;
import dev.hoist.symbolic.expressions.RandomVariable;
import dev.hoist.symbolic.rules.Obstacle;
import dev.hoist.symbolic.rules.Swap;
import dev.hoist.symbolic.state.Law;
import dev.hoist.symbolic.state.SymbolicState;
import dev.hoist.trace.Num;
import java.util.ArrayDeque;
import java.util.BitSet;
import java.util.Collections;
import java.util.Deque;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Algorithm 2: makes a variable a root by swapping it with its ancestors. The paper's {@code catch} is in {@link
 * SemiSymbolic}, which draws the obstacle and starts again.
 */
final class Hoist {
    /**
     * Which ancestors a pass swaps with; the others are spared, and treated as roots. The paper makes only the last
     * pass. The first two spare unknown variances and finite variables until the target depends on them directly,
     * because a rule may cover the target where none covers a variable in between.
     */
    enum Pass {
        GAUSSIANS,
        ALL_BUT_FINITE,
        ALL;

        boolean spares(RandomVariable variable, Law law) {
            return this == GAUSSIANS
                    ? !(law.family() instanceof Gaussian)
                    : this == ALL_BUT_FINITE && variable.isFinite();
        }
    }

    /** One call of the paper's recursive {@code hoist_helper}. */
    private static final class Call {
        final RandomVariable current;
        final List<RandomVariable> parents;
        int hoisted;

        Call(RandomVariable current, List<RandomVariable> parents) {
            this.current = current;
            this.parents = parents;
        }
    }

    private Hoist() {}

    /** Runs the passes up to {@code last}. Null means success; after an obstacle the state is still sound. */
    static @Nullable Obstacle hoist(SymbolicState state, RandomVariable target, Pass last, Num @Nullable [] observed) {
        for (Pass pass : Pass.values()) {
            if (pass.compareTo(last) > 0 || state.law(target).parents().isEmpty()) {
                break;
            }
            Obstacle obstacle = hoistHelper(state, target, spared(state, target, pass), observed);
            if (obstacle != null) {
                return obstacle;
            }
        }
        return null;
    }

    /**
     * The ancestors that this pass spares, and all their ancestors: swapping with one of those could create a cycle.
     */
    private static BitSet spared(SymbolicState state, RandomVariable target, Pass pass) {
        List<RandomVariable> spared = state.topologicalOrder(state.law(target).parents());
        spared.removeIf(ancestor -> !pass.spares(ancestor, state.law(ancestor)));
        BitSet roots = new BitSet();
        for (RandomVariable root : state.topologicalOrder(spared)) {
            roots.set(root.id());
        }
        return roots;
    }

    private static @Nullable Obstacle hoistHelper(
            SymbolicState state, RandomVariable target, BitSet spared, Num @Nullable [] observed) {
        BitSet roots = (BitSet) spared.clone();
        Deque<Call> calls = new ArrayDeque<>();
        calls.push(new Call(target, sortedParents(state, target, roots)));
        while (!calls.isEmpty()) {
            Call call = calls.peek();
            // First hoist each parent, in topological order, with the earlier ones as roots.
            if (call.hoisted > 0) {
                roots.set(call.parents.get(call.hoisted - 1).id());
            }
            if (call.hoisted < call.parents.size()) {
                RandomVariable parent = call.parents.get(call.hoisted++);
                calls.push(new Call(parent, sortedParents(state, parent, roots)));
                continue;
            }
            // Then swap with the parents in reverse order, so that at each swap no other path leads from the parent to
            // the current variable.
            calls.pop();
            for (int i = call.parents.size() - 1; i >= 0; i--) {
                RandomVariable parent = call.parents.get(i);
                roots.clear(parent.id());
                if (state.law(call.current).dependsOn(parent)) {
                    if (!Pivoting.isGood(state, parent, call.current)) {
                        return hoistDirectly(state, target, spared, observed);
                    }
                    Obstacle obstacle = Swap.swap(state, parent, call.current, calls.isEmpty() ? observed : null);
                    if (obstacle != null) {
                        return obstacle;
                    }
                }
            }
        }
        return null;
    }

    /**
     * Swaps the target with each ancestor in turn, and no two ancestors with each other. It takes more swaps, but the
     * child in each has the target's noise in it, so none divides by a variance that is next to nothing.
     */
    static @Nullable Obstacle hoistDirectly(
            SymbolicState state, RandomVariable target, BitSet roots, Num @Nullable [] observed) {
        while (true) {
            List<RandomVariable> parents = sortedParents(state, target, roots);
            if (parents.isEmpty()) {
                return null;
            }
            Collections.reverse(parents);
            RandomVariable parent = Pivoting.parentFor(state, parents, target);
            Obstacle obstacle = Swap.swap(state, parent, target, observed);
            if (obstacle != null) {
                return obstacle;
            }
        }
    }

    /** The paper's {@code topo_sort (get_parents X)}, without the roots. */
    private static List<RandomVariable> sortedParents(SymbolicState state, RandomVariable child, BitSet roots) {
        Law law = state.law(child);
        List<RandomVariable> parents = state.topologicalOrder(law.parents(), roots);
        parents.removeIf(ancestor -> !law.dependsOn(ancestor));
        return parents;
    }
}
