package dev.hoist.compile.scheduling;

import dev.hoist.compile.graph.Graph;
import dev.hoist.compile.graph.GraphNode;
import dev.hoist.compile.graph.MemoryCell;
import dev.hoist.compile.graph.NodeContext;
import dev.hoist.compile.graph.TypeTerm;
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
    private final Map<GraphNode, GraphNode> sources = new HashMap<>();

    private TupleSplitter(Graph graph) {
        this.graph = graph;
    }

    public static void run(Graph graph) {
        TupleSplitter splitter = new TupleSplitter(graph);
        // The list grows as it is walked, so nested tuples are split in their turn.
        for (int i = 0; i < graph.nodes.size(); i++) {
            splitter.split(graph.nodes.get(i));
        }
        for (GraphNode node : graph.nodes) {
            if (node.kind == GraphNode.Kind.PROJECT) {
                splitter.follow(node);
            }
        }
    }

    private void split(GraphNode node) {
        TypeTerm type = node.type.find();
        boolean splittable = switch (node.kind) {
            case MERGE, IF, READ, FORCE -> type.kind == TypeTerm.Kind.TUPLE || type.kind == TypeTerm.Kind.RECORD;
            default -> false;
        };
        if (!splittable || type.parts.isEmpty()) {
            return;
        }
        int firstNew = graph.nodes.size();
        List<GraphNode> items = new ArrayList<>();
        for (int i = 0; i < type.parts.size(); i++) {
            items.add(node.kind == GraphNode.Kind.READ ? readItem(node, i) : item(node, i));
        }
        if (node.kind == GraphNode.Kind.READ) {
            node.cell().write().operands = List.of(graph.unit(node.site, node.position));
            node.cell = null;
        }
        node.become(GraphNode.Kind.BUILD, items);
        for (GraphNode made : graph.nodes.subList(firstNew, graph.nodes.size())) {
            made.order = node.order;
        }
    }

    private GraphNode item(GraphNode node, int index) {
        List<GraphNode> operands = new ArrayList<>();
        for (int i = 0; i < node.operands.size(); i++) {
            GraphNode operand = node.operand(i);
            if (i == 0 && node.kind != GraphNode.Kind.FORCE) {
                operands.add(operand);
            } else {
                NodeContext site = node.kind == GraphNode.Kind.MERGE ? node.site.on(node.operand(0), i - 1) : node.site;
                operands.add(graph.project(operand, index, site, node.position));
            }
        }
        return graph.add(node.kind, operands, node.type.part(index), node.site, node.position);
    }

    private GraphNode readItem(GraphNode read, int index) {
        MemoryCell whole = read.cell();
        MemoryCell part =
                new MemoryCell(whole.construct, whole.name, whole.site, whole.position, whole.path + "." + index);
        whole.parts.add(part);
        GraphNode item = graph.project(whole.write().operand(0), index, whole.site, whole.position);
        graph.access(GraphNode.Kind.WRITE, part, List.of(item), TypeTerm.UNIT);
        return graph.access(GraphNode.Kind.READ, part, List.of(), item.type);
    }

    /** Follows aliases, and turns each projection of a built tuple that it meets into an alias of the item. */
    private void follow(GraphNode start) {
        Deque<GraphNode> stack = new ArrayDeque<>(List.of(start));
        Set<GraphNode> started = new HashSet<>(stack);
        while (!stack.isEmpty()) {
            GraphNode node = stack.element();
            GraphNode operand = node.operand(0);
            boolean leadsOn = operand.kind == GraphNode.Kind.ALIAS || operand.kind == GraphNode.Kind.PROJECT;
            if (leadsOn && !sources.containsKey(operand) && started.add(operand)) {
                stack.push(operand);
                continue;
            }
            // On a cycle the operand has no source yet. It is left as it is, for the scheduler to report.
            GraphNode source = sources.getOrDefault(operand, operand);
            if (node.kind == GraphNode.Kind.PROJECT && source.kind == GraphNode.Kind.BUILD) {
                node.become(GraphNode.Kind.ALIAS, List.of(source.operand(node.index)));
            } else {
                sources.put(node, node.kind == GraphNode.Kind.ALIAS ? source : node);
                stack.pop();
            }
        }
    }
}
