package dev.hoist.compile.scheduling;

import dev.hoist.compile.graph.GraphNode;
import dev.hoist.compile.graph.NodeContext;
import dev.hoist.syntax.Quoting;
import dev.hoist.syntax.SourceError;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.Deque;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.PriorityQueue;
import java.util.Set;

/**
 * Puts the nodes in an order in which they can run. Draws and observations keep the order of the source, and each is
 * preceded only by the nodes that it needs. Writes to memory come last.
 */
public final class Scheduler {
    private final List<GraphNode> nodes;
    private final List<List<GraphNode>> needs = new ArrayList<>();

    /** For each node, the number of the first search that needed it; 0 until one does. */
    private final int[] wave;

    private final int[] nextNeed;
    private int waves;

    private Scheduler(List<GraphNode> nodes) {
        this.nodes = nodes;
        this.wave = new int[nodes.size()];
        this.nextNeed = new int[nodes.size()];
        for (GraphNode node : nodes) {
            needs.add(needs(node));
        }
    }

    public static List<GraphNode> schedule(List<GraphNode> nodes) {
        Scheduler scheduler = new Scheduler(nodes);
        scheduler.formWaves();
        return scheduler.order();
    }

    private static List<GraphNode> needs(GraphNode node) {
        if (node.kind == GraphNode.Kind.ALIAS) {
            return node.operands;
        }
        List<GraphNode> needs = new ArrayList<>(node.operands);
        NodeContext.Clock clock = node.site.clock();
        if (clock != null) {
            needs.add(clock.selector());
        }
        NodeContext.Reset reset = node.site.reset();
        if (reset != null && (node.cell != null || node.kind == GraphNode.Kind.CLEAR)) {
            needs.add(reset.clear());
        }
        if (node.kind == GraphNode.Kind.ITERATE) {
            needs.addAll(node.loop().body);
        }
        return needs;
    }

    private void formWaves() {
        List<GraphNode> effects = new ArrayList<>();
        for (GraphNode node : nodes) {
            if (node.hasEffect() || node.kind == GraphNode.Kind.SELECT || node.kind == GraphNode.Kind.ITERATE) {
                effects.add(node);
            }
        }
        effects.sort(new Earlier());
        for (GraphNode node : effects) {
            search(node);
        }
        for (GraphNode node : nodes) {
            if (node.kind != GraphNode.Kind.WRITE) {
                search(node);
            }
        }
        for (GraphNode node : nodes) {
            search(node);
        }
    }

    private void search(GraphNode root) {
        if (wave[root.id] != 0) {
            return;
        }
        waves++;
        Deque<GraphNode> path = new ArrayDeque<>(List.of(root));
        wave[root.id] = -1;
        while (!path.isEmpty()) {
            GraphNode node = path.element();
            if (nextNeed[node.id] == needs.get(node.id).size()) {
                wave[path.pop().id] = waves;
                continue;
            }
            GraphNode needed = needs.get(node.id).get(nextNeed[node.id]++);
            if (wave[needed.id] < 0) {
                throw cycle(needed, path);
            } else if (wave[needed.id] == 0) {
                wave[needed.id] = -1;
                path.push(needed);
            }
        }
    }

    private List<GraphNode> order() {
        List<List<GraphNode>> users = new ArrayList<>();
        for (int i = 0; i < nodes.size(); i++) {
            users.add(new ArrayList<>());
        }
        int[] unmet = new int[nodes.size()];
        PriorityQueue<GraphNode> ready = new PriorityQueue<>(new Earlier());
        for (GraphNode node : nodes) {
            unmet[node.id] = needs.get(node.id).size();
            for (GraphNode needed : needs.get(node.id)) {
                users.get(needed.id).add(node);
            }
            if (unmet[node.id] == 0) {
                ready.add(node);
            }
        }
        List<GraphNode> order = new ArrayList<>();
        while (!ready.isEmpty()) {
            GraphNode node = ready.remove();
            order.add(node);
            for (GraphNode user : users.get(node.id)) {
                if (--unmet[user.id] == 0) {
                    ready.add(user);
                }
            }
        }
        return order;
    }

    private final class Earlier implements Comparator<GraphNode> {
        @Override
        public int compare(GraphNode a, GraphNode b) {
            return wave[a.id] != wave[b.id]
                    ? wave[a.id] - wave[b.id]
                    : a.order != b.order ? a.order - b.order : a.id - b.id;
        }
    }

    /** The path holds the cycle from its top down to {@code start}, each node being needed by the next. */
    private static SourceError cycle(GraphNode start, Deque<GraphNode> path) {
        List<GraphNode> variables = new ArrayList<>();
        boolean throughReset = false;
        for (GraphNode node : path) {
            throughReset |= node.kind == GraphNode.Kind.CLEAR;
            if (node.kind == GraphNode.Kind.ALIAS && !node.name.isEmpty()) {
                variables.add(node);
            }
            if (node == start) {
                break;
            }
        }
        Collections.reverse(variables);
        GraphNode first = variables.isEmpty() ? start : variables.get(0);
        for (GraphNode variable : variables) {
            first = variable.id < first.id ? variable : first;
        }
        Collections.rotate(variables, -variables.indexOf(first));
        Set<String> others = new LinkedHashSet<>();
        for (GraphNode variable : variables) {
            others.add(variable.name);
        }
        others.remove(first.name);
        String subject = variables.isEmpty() ? "this value" : Quoting.quote(first.name);
        return first.error(subject + " depends on itself within one step"
                + (others.isEmpty() ? "" : ", through " + Quoting.list(new ArrayList<>(others)))
                + (throughReset
                        ? "; the condition of a 'reset' cannot use what it restarts, so delay it with 'false -> pre (...)'"
                        : "; break the cycle with 'pre', 'last' or 'fby'"));
    }
}
