package dev.hoist.compile.types;

import dev.hoist.compile.graph.Graph;
import dev.hoist.compile.graph.Node;
import dev.hoist.compile.graph.Site;
import dev.hoist.compile.graph.Term;
import dev.hoist.compile.graph.Value;
import dev.hoist.compile.program.Primitive;
import dev.hoist.syntax.Position;
import dev.hoist.syntax.Wording;
import java.util.ArrayList;
import java.util.List;

/** Checks values against the types that their places need, and words the error when they differ. */
public final class Typing {
    public final Solver solver = new Solver();
    private final Graph graph;

    public Typing(Graph graph) {
        this.graph = graph;
    }

    /** The value as one that exists at run time. */
    public static Node data(Value value, Site site, Position position) {
        if (value instanceof Node node) {
            return node;
        }
        String advice = "a tuple that holds a function can only be passed to a function";
        if (value instanceof Value.Closure closure) {
            advice = lacksArguments(closure.name(), closure.parameters().size());
        } else if (value instanceof Value.Builtin builtin) {
            advice = lacksArguments(builtin.name(), builtin.arity());
        }
        throw site.error(position, "a value is needed here, but " + advice);
    }

    private static String lacksArguments(String name, int arity) {
        return Wording.quote(name) + " is a function; give it "
                + (arity == 1 ? "its argument" : "its " + arity + " arguments")
                + ", with parentheses around any that is negative or a call";
    }

    /** The node as a value of the wanted type. An array of size 1 gives its float. */
    public Node expect(Node node, Term wanted, String what) {
        if (wanted.acceptsFloat() && node.type.is(Term.Kind.ARRAY)) {
            solver.unify(wanted, Term.FLOAT);
            solver.defer(new FloatArray(solver, node, node.type, true));
            return graph.apply(Primitive.SCALAR, List.of(node), Term.FLOAT, node.site, node.position);
        }
        if (!solver.unify(node.type, wanted)) {
            throw node.error(what + " must be " + wanted.describe() + ", but this is " + node.type.describe()
                    + advice(wanted, node.type));
        }
        return node;
    }

    /** The nodes as values of one type, which is that of the first result. */
    public List<Node> alike(List<Node> nodes, String what) {
        Term type = nodes.get(0).type;
        for (Node node : nodes) {
            type = type.is(Term.Kind.ARRAY) && node.type.acceptsFloat() ? node.type : type;
        }
        List<Node> results = new ArrayList<>();
        for (Node node : nodes) {
            if (type.acceptsFloat() && node.type.is(Term.Kind.ARRAY)) {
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
    public void define(Node placeholder, Node value) {
        Term used = placeholder.type;
        if (used.acceptsFloat() && value.type.is(Term.Kind.ARRAY)) {
            placeholder.operands = List.of(expect(value, used, ""));
        } else if (solver.unify(value.type, used)) {
            placeholder.operands = List.of(value);
        } else {
            throw value.error(Wording.quote(placeholder.name) + " is " + value.type.describe()
                    + " here, but elsewhere it is used as " + used.describe() + advice(used, value.type));
        }
    }

    /** The items of a value that must be a tuple of so many. */
    public List<Value> items(Value value, int count, String what, Site site, Position position) {
        if (value instanceof Value.Bundle bundle && bundle.items().size() == count) {
            return bundle.items();
        }
        Node tuple = data(value, site, position);
        List<Term> types = new ArrayList<>();
        for (int i = 0; i < count; i++) {
            types.add(Term.unknown());
        }
        if (!solver.unify(tuple.type, Term.tuple(types))) {
            throw tuple.error(what + ", but this is " + tuple.type.describe());
        }
        List<Value> items = new ArrayList<>();
        for (int i = 0; i < count; i++) {
            items.add(tuple.kind == Node.Kind.BUILD ? tuple.operand(i) : graph.project(tuple, i, site, tuple.position));
        }
        return items;
    }

    private static String advice(Term wanted, Term actual) {
        if (wanted.is(Term.Kind.FLOAT) && actual.is(Term.Kind.INT)) {
            return "; convert the int with 'float'";
        } else if (wanted.is(Term.Kind.INT) && actual.is(Term.Kind.FLOAT)) {
            return "; convert with 'int_of_float' or 'float', or write a whole number with no point";
        } else if (actual.is(Term.Kind.DISTRIBUTION) && !wanted.is(Term.Kind.DISTRIBUTION)) {
            return "; draw from it with 'sample'";
        } else if (wanted.is(Term.Kind.DISTRIBUTION) && !actual.is(Term.Kind.DISTRIBUTION)) {
            return "; write one such as 'gaussian (mean, variance)'";
        } else if (actual.is(Term.Kind.SIGNAL) || wanted.is(Term.Kind.SIGNAL)) {
            return "; a signal has a value only inside 'present s(v) -> ...', where it is called v";
        } else if (wanted.is(Term.Kind.BOOL) && (actual.acceptsFloat() || actual.is(Term.Kind.INT))) {
            return "; compare it, as in 'x > 0'";
        } else if (actual.is(Term.Kind.BOOL) && (wanted.acceptsFloat() || wanted.is(Term.Kind.INT))) {
            return "; convert it with 'if c then 1 else 0'";
        } else if (wanted.is(Term.Kind.ARRAY) && actual.is(Term.Kind.LIST)) {
            return "; an array is written [| a; b |]";
        } else if (wanted.is(Term.Kind.LIST) && actual.is(Term.Kind.ARRAY)) {
            return "; a list is written [a; b]";
        }
        return "";
    }
}
