package dev.hoist.compile.scheduling;

import dev.hoist.compile.graph.Node;
import dev.hoist.compile.graph.Site;
import dev.hoist.syntax.SourceError;
import dev.hoist.syntax.Wording;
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
 * Puts the nodes in an order in which they can run. Draws and observations keep the order of the source, each taking
 * with it only what it needs, and writes come last.
 */
public final class Scheduler {
    private final List<Node> nodes;
    private final List<List<Node>> needs = new ArrayList<>();

    /** For each node, the number of the first search that needed it; 0 until one does. */
    private final int[] wave;

    private final int[] nextNeed;
    private int waves;

    private Scheduler(List<Node> nodes) {
        this.nodes = nodes;
        this.wave = new int[nodes.size()];
        this.nextNeed = new int[nodes.size()];
        for (Node node : nodes) {
            needs.add(needs(node));
        }
    }

    public static List<Node> schedule(List<Node> nodes) {
        Scheduler scheduler = new Scheduler(nodes);
        scheduler.formWaves();
        return scheduler.order();
    }

    private static List<Node> needs(Node node) {
        if (node.kind == Node.Kind.ALIAS) {
            return node.operands;
        }
        List<Node> needs = new ArrayList<>(node.operands);
        Site.Clock clock = node.site.clock();
        if (clock != null) {
            needs.add(clock.selector());
        }
        Site.Reset reset = node.site.reset();
        if (reset != null && (node.cell != null || node.kind == Node.Kind.CLEAR)) {
            needs.add(reset.clear());
        }
        if (node.kind == Node.Kind.ITERATE) {
            needs.addAll(node.loop().body);
        }
        return needs;
    }

    private void formWaves() {
        List<Node> effects = new ArrayList<>();
        for (Node node : nodes) {
            if (node.hasEffect() || node.kind == Node.Kind.SELECT || node.kind == Node.Kind.ITERATE) {
                effects.add(node);
            }
        }
        effects.sort(new Earlier());
        for (Node node : effects) {
            search(node);
        }
        for (Node node : nodes) {
            if (node.kind != Node.Kind.WRITE) {
                search(node);
            }
        }
        for (Node node : nodes) {
            search(node);
        }
    }

    private void search(Node root) {
        if (wave[root.id] != 0) {
            return;
        }
        waves++;
        Deque<Node> path = new ArrayDeque<>(List.of(root));
        wave[root.id] = -1;
        while (!path.isEmpty()) {
            Node node = path.element();
            if (nextNeed[node.id] == needs.get(node.id).size()) {
                wave[path.pop().id] = waves;
                continue;
            }
            Node needed = needs.get(node.id).get(nextNeed[node.id]++);
            if (wave[needed.id] < 0) {
                throw cycle(needed, path);
            } else if (wave[needed.id] == 0) {
                wave[needed.id] = -1;
                path.push(needed);
            }
        }
    }

    private List<Node> order() {
        List<List<Node>> users = new ArrayList<>();
        for (int i = 0; i < nodes.size(); i++) {
            users.add(new ArrayList<>());
        }
        int[] unmet = new int[nodes.size()];
        PriorityQueue<Node> ready = new PriorityQueue<>(new Earlier());
        for (Node node : nodes) {
            unmet[node.id] = needs.get(node.id).size();
            for (Node needed : needs.get(node.id)) {
                users.get(needed.id).add(node);
            }
            if (unmet[node.id] == 0) {
                ready.add(node);
            }
        }
        List<Node> order = new ArrayList<>();
        while (!ready.isEmpty()) {
            Node node = ready.remove();
            order.add(node);
            for (Node user : users.get(node.id)) {
                if (--unmet[user.id] == 0) {
                    ready.add(user);
                }
            }
        }
        return order;
    }

    private final class Earlier implements Comparator<Node> {
        @Override
        public int compare(Node a, Node b) {
            return wave[a.id] != wave[b.id]
                    ? wave[a.id] - wave[b.id]
                    : a.order != b.order ? a.order - b.order : a.id - b.id;
        }
    }

    /** The path holds the cycle from its top down to {@code start}, each node being needed by the next. */
    private static SourceError cycle(Node start, Deque<Node> path) {
        List<Node> variables = new ArrayList<>();
        boolean throughReset = false;
        for (Node node : path) {
            throughReset |= node.kind == Node.Kind.CLEAR;
            if (node.kind == Node.Kind.ALIAS && !node.name.isEmpty()) {
                variables.add(node);
            }
            if (node == start) {
                break;
            }
        }
        Collections.reverse(variables);
        Node first = variables.isEmpty() ? start : variables.get(0);
        for (Node variable : variables) {
            first = variable.id < first.id ? variable : first;
        }
        Collections.rotate(variables, -variables.indexOf(first));
        Set<String> others = new LinkedHashSet<>();
        for (Node variable : variables) {
            others.add(variable.name);
        }
        others.remove(first.name);
        String subject = variables.isEmpty() ? "this value" : Wording.quote(first.name);
        return first.error(subject + " depends on itself within one step"
                + (others.isEmpty() ? "" : ", through " + Wording.list(new ArrayList<>(others)))
                + (throughReset
                        ? "; the condition of a 'reset' cannot use what it restarts, so delay it with 'false -> pre (...)'"
                        : "; break the cycle with 'pre', 'last' or 'fby'"));
    }
}
