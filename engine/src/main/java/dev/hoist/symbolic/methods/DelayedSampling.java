package dev.hoist.symbolic.methods;

import dev.hoist.symbolic.expressions.Expr;
import dev.hoist.symbolic.expressions.Origin;
import dev.hoist.symbolic.expressions.RandomVariable;
import dev.hoist.symbolic.expressions.Substitution;
import dev.hoist.symbolic.state.DelayedForest;
import dev.hoist.symbolic.state.Law;
import dev.hoist.symbolic.state.SymbolicState;
import dev.hoist.trace.Num;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.TreeSet;

/**
 * Streaming delayed sampling (Murray et al., 2018; Baudart et al., 2020). It uses the same swaps, but first draws
 * whatever that method's graph could not hold: a second parent, or a second path of marginalized nodes.
 */
final class DelayedSampling implements Inference {
    private static final String ONE_PARENT = "delayed sampling lets a variable have only one parent";
    private static final String ONE_PATH = "delayed sampling keeps only one path of marginalized variables";

    private final SemiSymbolic core;
    private final SymbolicState state;
    private final DelayedForest nodes;
    private int current;

    DelayedSampling(SemiSymbolic core) {
        this.core = core;
        this.state = core.state();
        this.nodes = state.nodes();
    }

    @Override
    public void beginNode(List<Expr> parameters) {
        current = nodes.add(singleParent(parameters));
    }

    /** Draws all but the youngest of the nodes that the expressions mention, and gives that one. */
    int singleParent(List<Expr> expressions) {
        while (true) {
            TreeSet<Integer> mentioned = new TreeSet<>();
            for (RandomVariable variable : RandomVariable.in(Substitution.map(expressions, state::eval))) {
                mentioned.add(variable.node());
            }
            if (mentioned.size() <= 1) {
                return mentioned.isEmpty() ? 0 : mentioned.first();
            }
            graft(mentioned.first());
            realize(mentioned.first(), ONE_PARENT);
        }
    }

    @Override
    public RandomVariable assume(Law law, Origin origin) {
        return core.assume(law, origin, current);
    }

    @Override
    public void value(RandomVariable variable, String reason) {
        graft(variable.node());
        realize(variable.node(), reason);
    }

    @Override
    public Num condition(RandomVariable variable, Num... value) {
        graft(variable.node());
        return core.condition(variable, value);
    }

    @Override
    public Num observe(Law law, Origin origin, Num... value) {
        graft(nodes.parent(current));
        return core.observe(law, origin, value);
    }

    /** Makes the node the end of the marginalized path, and draws what was on that path below or beside it. */
    private void graft(int node) {
        // SemiSymbolic draws a variable when a swap fails, and does not update the forest. Catch up with those draws.
        BitSet random = new BitSet();
        state.variables().forEach(variable -> random.set(variable.node()));
        for (int drawn = random.nextClearBit(1); drawn <= nodes.count(); drawn = random.nextClearBit(drawn + 1)) {
            nodes.realize(drawn);
        }
        List<Integer> path = new ArrayList<>();
        int top = node;
        while (top != 0 && !nodes.isMarginalized(top)) {
            path.add(top);
            top = nodes.parent(top);
        }
        if (top != 0) {
            List<Integer> below = new ArrayList<>();
            for (int next = top + 1, last = top; next <= nodes.count(); next++) {
                if (nodes.parent(next) == last && nodes.isMarginalized(next)) {
                    below.add(0, next);
                    last = next;
                }
            }
            below.forEach(pruned -> realize(pruned, ONE_PATH));
        }
        path.forEach(nodes::marginalize);
    }

    private void realize(int node, String reason) {
        for (RandomVariable variable : state.variables()) {
            if (variable.node() == node) {
                core.value(variable, reason);
            }
        }
        nodes.realize(node);
    }

    /**
     * Draws the nodes that memory no longer mentions and that end a marginalized path below one that it does. The next
     * graft there would draw them anyway.
     */
    void pruneDead(BitSet liveNodes) {
        BitSet continued = new BitSet();
        for (int node = nodes.count(); node > 0; node--) {
            if (!nodes.isMarginalized(node)) {
                continue;
            }
            int above = nodes.parent(node);
            while (above != 0 && !liveNodes.get(above)) {
                above = nodes.parent(above);
            }
            if (liveNodes.get(node) || continued.get(node)) {
                continued.set(nodes.parent(node));
            } else if (above != 0) {
                realize(node, ONE_PATH);
            }
        }
    }
}
