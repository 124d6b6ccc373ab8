package dev.hoist.compile.scheduling;

import dev.hoist.compile.graph.Cell;
import dev.hoist.compile.graph.Graph;
import dev.hoist.compile.graph.Node;
import dev.hoist.compile.graph.Site;
import dev.hoist.compile.graph.Term;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/**
 * Makes choices and memory work on the items of tuples and records, not on the whole. Each item then has its own
 * dependencies and its own slot, so an unused item costs nothing and an item may be defined from its neighbour.
 */
public final class TupleSplitter {
    private final Graph graph;

    /** For each alias and projection that has been followed, where it leads. */
    private final Map<Node, Node> sources = new HashMap<>();

    private TupleSplitter(Graph graph) {
        this.graph = graph;
    }

    public static void run(Graph graph) {
        TupleSplitter splitter = new TupleSplitter(graph);
        // The list grows as it is walked, so nested tuples are split in their turn.
        for (int i = 0; i < graph.nodes.size(); i++) {
            splitter.split(graph.nodes.get(i));
        }
        for (Node node : graph.nodes) {
            if (node.kind == Node.Kind.PROJECT) {
                splitter.follow(node);
            }
        }
    }

    private void split(Node node) {
        Term type = node.type.find();
        boolean splittable = switch (node.kind) {
            case MERGE, IF, READ, FORCE -> type.kind == Term.Kind.TUPLE || type.kind == Term.Kind.RECORD;
            default -> false;
        };
        if (!splittable || type.parts.isEmpty()) {
            return;
        }
        int firstNew = graph.nodes.size();
        List<Node> items = new ArrayList<>();
        for (int i = 0; i < type.parts.size(); i++) {
            items.add(node.kind == Node.Kind.READ ? readItem(node, i) : item(node, i));
        }
        if (node.kind == Node.Kind.READ) {
            node.cell().write().operands = List.of(graph.unit(node.site, node.position));
            node.cell = null;
        }
        node.become(Node.Kind.BUILD, items);
        for (Node made : graph.nodes.subList(firstNew, graph.nodes.size())) {
            made.order = node.order;
        }
    }

    private Node item(Node node, int index) {
        List<Node> operands = new ArrayList<>();
        for (int i = 0; i < node.operands.size(); i++) {
            Node operand = node.operand(i);
            if (i == 0 && node.kind != Node.Kind.FORCE) {
                operands.add(operand);
            } else {
                Site site = node.kind == Node.Kind.MERGE ? node.site.on(node.operand(0), i - 1) : node.site;
                operands.add(graph.project(operand, index, site, node.position));
            }
        }
        return graph.add(node.kind, operands, node.type.part(index), node.site, node.position);
    }

    private Node readItem(Node read, int index) {
        Cell whole = read.cell();
        Cell part = new Cell(whole.construct, whole.name, whole.site, whole.position, whole.path + "." + index);
        whole.parts.add(part);
        Node item = graph.project(whole.write().operand(0), index, whole.site, whole.position);
        graph.access(Node.Kind.WRITE, part, List.of(item), Term.UNIT);
        return graph.access(Node.Kind.READ, part, List.of(), item.type);
    }

    /** Follows aliases, and turns each projection of a built tuple that it meets into an alias of the item. */
    private void follow(Node start) {
        Deque<Node> stack = new ArrayDeque<>(List.of(start));
        Set<Node> started = new HashSet<>(stack);
        while (!stack.isEmpty()) {
            Node node = stack.element();
            Node operand = node.operand(0);
            boolean leadsOn = operand.kind == Node.Kind.ALIAS || operand.kind == Node.Kind.PROJECT;
            if (leadsOn && !sources.containsKey(operand) && started.add(operand)) {
                stack.push(operand);
                continue;
            }
            // On a cycle the operand has no source yet. It is left as it is, for the scheduler to report.
            Node source = sources.getOrDefault(operand, operand);
            if (node.kind == Node.Kind.PROJECT && source.kind == Node.Kind.BUILD) {
                node.become(Node.Kind.ALIAS, List.of(source.operand(node.index)));
            } else {
                sources.put(node, node.kind == Node.Kind.ALIAS ? source : node);
                stack.pop();
            }
        }
    }
}
