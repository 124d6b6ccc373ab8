package dev.hoist.compile.types;

import dev.hoist.compile.graph.Graph;
import dev.hoist.compile.graph.GraphNode;
import dev.hoist.compile.graph.InlinedValue;
import dev.hoist.compile.graph.NodeContext;
import dev.hoist.compile.graph.TypeTerm;
import dev.hoist.compile.program.Primitive;
import dev.hoist.syntax.Position;
import dev.hoist.syntax.Quoting;
import java.util.ArrayList;
import java.util.List;

/** Checks values against the types that their places need, and words the error when they differ. */
public final class TypeChecker {
    public final TypeSolver solver = new TypeSolver();
    private final Graph graph;

    public TypeChecker(Graph graph) {
        this.graph = graph;
    }

    /** The value as one that exists at run time. */
    public static GraphNode data(InlinedValue value, NodeContext site, Position position) {
        if (value instanceof GraphNode node) {
            return node;
        }
        String advice = "a tuple that holds a function can only be passed to a function";
        if (value instanceof InlinedValue.Closure closure) {
            advice = lacksArguments(closure.name(), closure.parameters().size());
        } else if (value instanceof InlinedValue.Builtin builtin) {
            advice = lacksArguments(builtin.name(), builtin.arity());
        }
        throw site.error(position, "a value is needed here, but " + advice);
    }

    private static String lacksArguments(String name, int arity) {
        return Quoting.quote(name) + " is a function; give it "
                + (arity == 1 ? "its argument" : "its " + arity + " arguments")
                + ", with parentheses around any that is negative or a call";
    }

    /** The node as a value of the wanted type. An array of size 1 gives its float. */
    public GraphNode expect(GraphNode node, TypeTerm wanted, String what) {
        if (wanted.acceptsFloat() && node.type.is(TypeTerm.Kind.ARRAY)) {
            solver.unify(wanted, TypeTerm.FLOAT);
            solver.defer(new FloatArrayConstraint(solver, node, node.type, true));
            return graph.apply(Primitive.SCALAR, List.of(node), TypeTerm.FLOAT, node.site, node.position);
        }
        if (!solver.unify(node.type, wanted)) {
            throw node.error(what + " must be " + wanted.describe() + ", but this is " + node.type.describe()
                    + advice(wanted, node.type));
        }
        return node;
    }

    /** The nodes as values of one type, which is that of the first result. */
    public List<GraphNode> alike(List<GraphNode> nodes, String what) {
        TypeTerm type = nodes.get(0).type;
        for (GraphNode node : nodes) {
            type = type.is(TypeTerm.Kind.ARRAY) && node.type.acceptsFloat() ? node.type : type;
        }
        List<GraphNode> results = new ArrayList<>();
        for (GraphNode node : nodes) {
            if (type.acceptsFloat() && node.type.is(TypeTerm.Kind.ARRAY)) {
                results.add(expect(node, type, what));
            } else if (solver.unify(node.type, type)) {
                results.add(node);
            } else {
                throw node.error(what + " must have one type, but this is " + node.type.describe()
                        + " and the other is " + type.describe() + advice(type, node.type));
            }
        }
        return results;
    }

    /** Gives a placeholder its value. */
    public void define(GraphNode placeholder, GraphNode value) {
        TypeTerm used = placeholder.type;
        if (used.acceptsFloat() && value.type.is(TypeTerm.Kind.ARRAY)) {
            placeholder.operands = List.of(expect(value, used, ""));
        } else if (solver.unify(value.type, used)) {
            placeholder.operands = List.of(value);
        } else {
            throw value.error(Quoting.quote(placeholder.name) + " is " + value.type.describe()
                    + " here, but elsewhere it is used as " + used.describe() + advice(used, value.type));
        }
    }

    /** The items of a value that must be a tuple of so many. */
    public List<InlinedValue> items(InlinedValue value, int count, String what, NodeContext site, Position position) {
        if (value instanceof InlinedValue.Bundle bundle && bundle.items().size() == count) {
            return bundle.items();
        }
        GraphNode tuple = data(value, site, position);
        List<TypeTerm> types = new ArrayList<>();
        for (int i = 0; i < count; i++) {
            types.add(TypeTerm.unknown());
        }
        if (!solver.unify(tuple.type, TypeTerm.tuple(types))) {
            throw tuple.error(what + ", but this is " + tuple.type.describe());
        }
        List<InlinedValue> items = new ArrayList<>();
        for (int i = 0; i < count; i++) {
            items.add(
                    tuple.kind == GraphNode.Kind.BUILD
                            ? tuple.operand(i)
                            : graph.project(tuple, i, site, tuple.position));
        }
        return items;
    }

    private static String advice(TypeTerm wanted, TypeTerm actual) {
        if (wanted.is(TypeTerm.Kind.FLOAT) && actual.is(TypeTerm.Kind.INT)) {
            return "; convert the int with 'float'";
        } else if (wanted.is(TypeTerm.Kind.INT) && actual.is(TypeTerm.Kind.FLOAT)) {
            return "; convert with 'int_of_float' or 'float', or write a whole number with no point";
        } else if (actual.is(TypeTerm.Kind.DISTRIBUTION) && !wanted.is(TypeTerm.Kind.DISTRIBUTION)) {
            return "; draw from it with 'sample'";
        } else if (wanted.is(TypeTerm.Kind.DISTRIBUTION) && !actual.is(TypeTerm.Kind.DISTRIBUTION)) {
            return "; write one such as 'gaussian (mean, variance)'";
        } else if (actual.is(TypeTerm.Kind.SIGNAL) || wanted.is(TypeTerm.Kind.SIGNAL)) {
            return "; a signal has a value only inside 'present s(v) -> ...', where it is called v";
        } else if (wanted.is(TypeTerm.Kind.BOOL) && (actual.acceptsFloat() || actual.is(TypeTerm.Kind.INT))) {
            return "; compare it, as in 'x > 0'";
        } else if (actual.is(TypeTerm.Kind.BOOL) && (wanted.acceptsFloat() || wanted.is(TypeTerm.Kind.INT))) {
            return "; convert it with 'if c then 1 else 0'";
        } else if (wanted.is(TypeTerm.Kind.ARRAY) && actual.is(TypeTerm.Kind.LIST)) {
            return "; an array is written [| a; b |]";
        } else if (wanted.is(TypeTerm.Kind.LIST) && actual.is(TypeTerm.Kind.ARRAY)) {
            return "; a list is written [a; b]";
        }
        return "";
    }
}
