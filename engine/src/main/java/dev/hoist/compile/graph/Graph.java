package dev.hoist.compile.graph;

import dev.hoist.compile.program.Primitive;
import dev.hoist.syntax.Nesting;
import dev.hoist.syntax.Position;
import dev.hoist.syntax.SourceError;
import java.util.ArrayList;
import java.util.List;

/** The nodes of one compilation, and the budget that they are made within. */
public final class Graph {
    /** Names and calls cost nothing at run time, but inlining them takes time, so they have an allowance too. */
    private static final int STEPS_PER_OPERATION = 8;

    public final List<Node> nodes = new ArrayList<>();
    public final CompileLimits limits;
    public final Nesting nesting;
    private long operations;
    private long steps;

    public Graph(CompileLimits limits) {
        this.limits = limits;
        this.nesting = new Nesting(limits.nesting());
    }

    public Node add(Node.Kind kind, List<Node> operands, Term type, Site site, Position position) {
        operations += kind == Node.Kind.ALIAS ? 0 : 1;
        spend(1, position);
        Node node = new Node(nodes.size(), kind, operands, type, site, position);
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

    public Node alias(Node source, Site site, Position position) {
        return add(Node.Kind.ALIAS, List.of(source), source.type, site, position);
    }

    /** An alias whose operand is given later. */
    public Node placeholder(String name, Term type, Site site, Position position) {
        return add(Node.Kind.ALIAS, List.of(), type, site, position).named(name);
    }

    public Node literal(double value, Term type, Site site, Position position) {
        Node node = add(Node.Kind.LITERAL, List.of(), type, site, position);
        node.number = value;
        return node;
    }

    public Node unit(Site site, Position position) {
        return add(Node.Kind.BUILD, List.of(), Term.UNIT, site, position);
    }

    public Node tuple(List<Node> items, Site site, Position position) {
        List<Term> types = new ArrayList<>();
        for (Node item : items) {
            types.add(item.type);
        }
        return add(Node.Kind.BUILD, items, Term.tuple(types), site, position);
    }

    public Node apply(Primitive primitive, List<Node> operands, Term type, Site site, Position position) {
        Node node = add(Node.Kind.APPLY, operands, type, site, position);
        node.primitive = primitive;
        return node;
    }

    /** An item of a value that is known to be a tuple or a record. */
    public Node project(Node source, int index, Site site, Position position) {
        Node node = add(Node.Kind.PROJECT, List.of(source), source.type.part(index), site, position);
        node.index = index;
        return node;
    }

    public Node select(Node subject, int cases, Site site) {
        Node node = add(Node.Kind.SELECT, List.of(subject), Term.INT, site, subject.position);
        node.index = cases;
        return node;
    }

    public Node merge(Node selector, List<Node> branches, Term type, Site site, Position position) {
        List<Node> operands = new ArrayList<>(List.of(selector));
        operands.addAll(branches);
        return add(Node.Kind.MERGE, operands, type, site, position);
    }

    /** A node that reads, writes or tests the cell. */
    public Node access(Node.Kind kind, Cell cell, List<Node> operands, Term type) {
        Node node = add(kind, operands, type, cell.site, cell.position);
        node.cell = cell;
        if (kind == Node.Kind.WRITE) {
            cell.write = node;
            // A slot's key lists the calls around it, and each reset around it lists the slot.
            spend(cell.site.depth(), cell.position);
        }
        return node;
    }
}
