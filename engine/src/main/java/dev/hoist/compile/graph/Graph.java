package dev.hoist.compile.graph;

import dev.hoist.compile.program.Primitive;
import dev.hoist.syntax.NestingCounter;
import dev.hoist.syntax.Position;
import dev.hoist.syntax.SourceError;
import java.util.ArrayList;
import java.util.List;

/** The nodes of one compilation, and the budget that they are made within. */
public final class Graph {
    /**
     * Names and calls add no operations, but inlining them takes time. So the steps of inlining are limited too, to
     * this many for each operation allowed.
     */
    private static final int STEPS_PER_OPERATION = 8;

    public final List<GraphNode> nodes = new ArrayList<>();
    public final CompileLimits limits;
    public final NestingCounter nesting;
    private long operations;
    private long steps;

    public Graph(CompileLimits limits) {
        this.limits = limits;
        this.nesting = new NestingCounter(limits.nesting());
    }

    public GraphNode add(
            GraphNode.Kind kind, List<GraphNode> operands, TypeTerm type, NodeContext site, Position position) {
        operations += kind == GraphNode.Kind.ALIAS ? 0 : 1;
        spend(1, position);
        GraphNode node = new GraphNode(nodes.size(), kind, operands, type, site, position);
        nodes.add(node);
        Loop loop = site.loop();
        if (loop != null) {
            loop.body.add(node);
        }
        return node;
    }

    public void spend(int work, Position position) {
        steps += work;
        if (operations > limits.inlinedSize() || steps > (long) STEPS_PER_OPERATION * limits.inlinedSize()) {
            throw SourceError.limit(
                    position,
                    "the model is too large once every call is inlined (the limit inlined_size is "
                            + limits.inlinedSize() + "); loop with Array.init or Array.map in place of repeated calls");
        }
    }

    public SourceError tooManyItems(Position position) {
        return SourceError.limit(
                position,
                "this value has too many items (the limit sequence_size is " + limits.sequenceSize()
                        + "); make it smaller");
    }

    public GraphNode alias(GraphNode source, NodeContext site, Position position) {
        return add(GraphNode.Kind.ALIAS, List.of(source), source.type, site, position);
    }

    /** An alias whose operand is given later. */
    public GraphNode placeholder(String name, TypeTerm type, NodeContext site, Position position) {
        return add(GraphNode.Kind.ALIAS, List.of(), type, site, position).named(name);
    }

    public GraphNode literal(double value, TypeTerm type, NodeContext site, Position position) {
        GraphNode node = add(GraphNode.Kind.LITERAL, List.of(), type, site, position);
        node.number = value;
        return node;
    }

    public GraphNode unit(NodeContext site, Position position) {
        return add(GraphNode.Kind.BUILD, List.of(), TypeTerm.UNIT, site, position);
    }

    public GraphNode tuple(List<GraphNode> items, NodeContext site, Position position) {
        List<TypeTerm> types = new ArrayList<>();
        for (GraphNode item : items) {
            types.add(item.type);
        }
        return add(GraphNode.Kind.BUILD, items, TypeTerm.tuple(types), site, position);
    }

    public GraphNode apply(
            Primitive primitive, List<GraphNode> operands, TypeTerm type, NodeContext site, Position position) {
        GraphNode node = add(GraphNode.Kind.APPLY, operands, type, site, position);
        node.primitive = primitive;
        return node;
    }

    /** An item of a value that is known to be a tuple or a record. */
    public GraphNode project(GraphNode source, int index, NodeContext site, Position position) {
        GraphNode node = add(GraphNode.Kind.PROJECT, List.of(source), source.type.part(index), site, position);
        node.index = index;
        return node;
    }

    public GraphNode select(GraphNode subject, int cases, NodeContext site) {
        GraphNode node = add(GraphNode.Kind.SELECT, List.of(subject), TypeTerm.INT, site, subject.position);
        node.index = cases;
        return node;
    }

    public GraphNode merge(
            GraphNode selector, List<GraphNode> branches, TypeTerm type, NodeContext site, Position position) {
        List<GraphNode> operands = new ArrayList<>(List.of(selector));
        operands.addAll(branches);
        return add(GraphNode.Kind.MERGE, operands, type, site, position);
    }

    /** A node that reads, writes or tests the cell. */
    public GraphNode access(GraphNode.Kind kind, MemoryCell cell, List<GraphNode> operands, TypeTerm type) {
        GraphNode node = add(kind, operands, type, cell.site, cell.position);
        node.cell = cell;
        if (kind == GraphNode.Kind.WRITE) {
            cell.write = node;
            // Charge for the depth: a slot's key lists the calls around it, and each reset around it lists the slot.
            spend(cell.site.depth(), cell.position);
        }
        return node;
    }
}
