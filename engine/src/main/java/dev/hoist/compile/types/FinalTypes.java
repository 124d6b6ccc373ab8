package dev.hoist.compile.types;

import dev.hoist.compile.graph.Graph;
import dev.hoist.compile.graph.GraphNode;
import dev.hoist.compile.graph.TypeTerm;
import dev.hoist.compile.program.Primitive;
import dev.hoist.compile.program.Type;
import dev.hoist.syntax.Quoting;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Ends inference: decides what is still unknown, and checks that every type is finite, sized and within the limits. */
public final class FinalTypes {
    private final Graph graph;
    private final TypeSolver solver;
    private final Map<TypeTerm, Shape> shapes = new HashMap<>();
    private final Set<TypeTerm> visiting = new HashSet<>();

    /** @param type null if a distribution or a signal is part of it */
    private record Shape(@Nullable Type type, long cells, int depth, boolean holdsSignal) {}

    public FinalTypes(Graph graph, TypeSolver solver) {
        this.graph = graph;
        this.solver = solver;
    }

    /** Inputs go first, because a number that nothing decides is a float if an input has it and an int otherwise. */
    public void settle(List<GraphNode> inputs) {
        for (GraphNode input : inputs) {
            shape(input.type, input, 0);
        }
        for (GraphNode node : graph.nodes) {
            shape(node.type, node, 0);
            if (SizeEvaluator.isLength(node)) {
                shape(node.operand(0).type, node.operand(0), 0);
                node.becomeLiteral(node.operand(0).type.part(1).size);
            }
        }
        for (GraphNode node : graph.nodes) {
            if (node.kind == GraphNode.Kind.APPLY && node.primitive == Primitive.INDEX) {
                checkIndex(node.operand(1), node.operand(0).type.part(1).size);
            }
        }
    }

    private static void checkIndex(GraphNode index, int size) {
        if (index.kind == GraphNode.Kind.LITERAL && (index.number < 0 || index.number >= size)) {
            throw index.error(
                    "the index " + (long) index.number + " is outside this array; use one from 0 to " + (size - 1));
        }
    }

    /** The type, if its values are plain data. */
    public @Nullable Type data(TypeTerm term, GraphNode node) {
        return shape(term, node, 0).type;
    }

    /** Checks that distributions and signals go only where the run time can take them. Tuples have been split. */
    public void checkUse(GraphNode node) {
        Shape shape = shape(node.type, node, 0);
        boolean passesOn = node.kind == GraphNode.Kind.ALIAS || node.kind == GraphNode.Kind.INPUT;
        if ((shape.holdsSignal && !passesOn)
                || (node.kind == GraphNode.Kind.IS_PRESENT && node.operand(0).origin().kind != GraphNode.Kind.INPUT)) {
            throw node.error(
                    "a signal is an input, and can only be passed on or tested with 'present s(v)'; use its value here");
        } else if (node.kind == GraphNode.Kind.READ && shape.type == null) {
            throw node.error("a distribution cannot be kept for a later step; keep its parameters");
        } else if (node.kind == GraphNode.Kind.APPLY
                && node.primitive == Primitive.EQUAL
                && data(node.operand(0).type, node) == null) {
            throw node.error("distributions and signals cannot be compared; compare their values");
        }
    }

    private Shape shape(TypeTerm unsettled, GraphNode node, int depth) {
        if (unsettled.isOpen()) {
            solver.unify(
                    unsettled,
                    unsettled.is(TypeTerm.Kind.NUMBER) && node.kind != GraphNode.Kind.INPUT
                            ? TypeTerm.INT
                            : TypeTerm.FLOAT);
        }
        TypeTerm term = unsettled.find();
        Shape shape = shapes.get(term);
        if (shape == null) {
            if (!visiting.add(term)) {
                throw node.error(
                        "this value would have to contain itself, and grow at every step; use a list or a buffer");
            } else if (depth > graph.limits.nesting()) {
                throw graph.nesting.tooDeep(node.position);
            }
            shape = measure(term, node, depth);
            visiting.remove(term);
            shapes.put(term, shape);
        }
        return shape;
    }

    private Shape measure(TypeTerm term, GraphNode node, int depth) {
        boolean array = term.kind == TypeTerm.Kind.ARRAY;
        if (array && !term.part(1).is(TypeTerm.Kind.SIZE)) {
            String name = node.name.isEmpty() ? "v" : node.name;
            throw node.error("nothing says how many items " + (node.name.isEmpty() ? "this array" : Quoting.quote(name))
                    + " has; annotate it, as in " + Quoting.quote("(" + name + " : float[3])"));
        }
        List<Type> items = new ArrayList<>();
        long cells = 0;
        int height = 0;
        boolean plain = true;
        boolean holdsSignal = term.kind == TypeTerm.Kind.SIGNAL;
        for (TypeTerm part : array ? term.parts.subList(0, 1) : term.parts) {
            Shape shape = shape(part, node, depth + 1);
            cells += shape.cells;
            height = Math.max(height, shape.depth + 1);
            holdsSignal |= shape.holdsSignal;
            plain &= shape.type != null;
            if (shape.type != null) {
                items.add(shape.type);
            }
        }
        cells = Math.max(1, array ? cells * term.part(1).size : cells);
        if (cells > graph.limits.sequenceSize()) {
            throw graph.tooManyItems(node.position);
        } else if (height > graph.limits.nesting()) {
            throw graph.nesting.tooDeep(node.position);
        }
        return new Shape(plain ? type(term, List.copyOf(items)) : null, cells, height, holdsSignal);
    }

    private static @Nullable Type type(TypeTerm term, List<Type> items) {
        return switch (term.kind) {
            case FLOAT -> Type.Scalar.FLOAT;
            case INT -> Type.Scalar.INT;
            case BOOL -> Type.Scalar.BOOL;
            case ENUM -> new Type.EnumOf(term.name, term.labels);
            case RECORD -> new Type.RecordOf(term.name, term.labels, items);
            case TUPLE -> new Type.TupleOf(items);
            case ARRAY -> new Type.ArrayOf(items.get(0), term.part(1).size);
            case LIST -> new Type.ListOf(items.get(0));
            case UNKNOWN, NUMBER, SIZE, DISTRIBUTION, SIGNAL -> null;
        };
    }
}
