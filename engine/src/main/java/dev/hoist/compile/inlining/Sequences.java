package dev.hoist.compile.inlining;

import dev.hoist.compile.graph.Graph;
import dev.hoist.compile.graph.Loop;
import dev.hoist.compile.graph.Node;
import dev.hoist.compile.graph.Site;
import dev.hoist.compile.graph.Term;
import dev.hoist.compile.graph.Value;
import dev.hoist.compile.program.Operation.Iterate.Kind;
import dev.hoist.compile.program.Primitive;
import dev.hoist.compile.types.Sizes;
import dev.hoist.compile.types.Typing;
import dev.hoist.syntax.Expr;
import dev.hoist.syntax.Position;
import dev.hoist.syntax.SourceError;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Builds arrays and lists, and the loops over them. */
final class Sequences {
    private final Inliner inliner;
    private final Graph graph;
    private final Typing typing;
    private final LinearAlgebra algebra;

    Sequences(Inliner inliner, Graph graph, Typing typing) {
        this.inliner = inliner;
        this.graph = graph;
        this.typing = typing;
        this.algebra = new LinearAlgebra(graph, typing);
    }

    Node array(List<Node> items, Site site, Position position) {
        if (items.isEmpty()) {
            throw new SourceError(
                    position, "an array needs at least one item; for something that may be empty, use a list");
        }
        List<Node> alike = typing.alike(items, "the items of an array");
        return graph.add(
                Node.Kind.BUILD, alike, Term.array(alike.get(0).type, Term.size(items.size())), site, position);
    }

    Node list(List<Node> items, Site site, Position position) {
        if (items.size() > graph.limits.sequenceSize()) {
            throw graph.tooManyItems(position);
        }
        List<Node> alike = items.isEmpty() ? items : typing.alike(items, "the items of a list");
        return graph.add(
                Node.Kind.BUILD,
                alike,
                Term.list(items.isEmpty() ? Term.unknown() : alike.get(0).type),
                site,
                position);
    }

    Node call(String name, Arguments call) {
        Term item = Term.unknown();
        Term size = Term.unknown();
        Term list = Term.list(item);
        return switch (name) {
            case "+@" -> algebra.sum(Primitive.ARRAY_ADD, call);
            case "-@" -> algebra.sum(Primitive.ARRAY_SUBTRACT, call);
            case "*@" -> algebra.product(call);
            case "$*" -> algebra.scale(call);
            case ".()", "get" -> apply(Primitive.INDEX, List.of(Term.array(item, size), Term.INT), item, call);
            case "vec_get" -> apply(Primitive.INDEX, List.of(Term.vector(size), Term.INT), Term.FLOAT, call);
            case "diag" -> apply(Primitive.DIAGONAL, List.of(Term.vector(size)), Term.matrix(size, size), call);
            case "transpose" -> {
                Term columns = Term.unknown();
                yield apply(Primitive.TRANSPOSE, List.of(Term.matrix(size, columns)), Term.matrix(columns, size), call);
            }
            case "eye", "zeros" -> {
                Sizes.Size n = inliner.sizes.of(call.data(0), 0);
                boolean square = name.equals("eye");
                Term type = square ? Term.matrix(n.term(), n.term()) : Term.vector(n.term());
                yield graph.apply(
                        square ? Primitive.IDENTITY : Primitive.ZEROS,
                        List.of(n.node()),
                        type,
                        call.site(),
                        call.position());
            }
            case "buffer" -> inliner.memory.buffer(call, inliner.sizes.of(call.data(0), 1));
            case "::" -> apply(Primitive.CONS, List.of(item, list), list, call);
            case "List.append" -> apply(Primitive.APPEND, List.of(list, list), list, call);
            case "Array.length" -> apply(Primitive.LENGTH, List.of(Term.array(item, size)), Term.INT, call);
            case "List.length" -> apply(Primitive.LENGTH, List.of(list), Term.INT, call);
            case "Array.init", "Array_misc.ini" -> {
                Sizes.Size n = inliner.sizes.of(call.data(0), 0);
                yield loop(Kind.INIT, 1, List.of(n.node()), List.of(Term.INT), item, Term.array(item, n.term()), call);
            }
            case "List.init", "ListP.ini" -> {
                int length = name.equals("List.init") ? 0 : 1;
                yield loop(
                        Kind.INIT,
                        1 - length,
                        List.of(argument(call, length, Term.INT)),
                        List.of(Term.INT),
                        item,
                        list,
                        call);
            }
            default -> traversal(name.substring(name.indexOf('.') + 1), name.startsWith("Array.") ? size : null, call);
        };
    }

    /** A loop over lists, or if there is a size, over arrays of that size. */
    private Node traversal(String name, @Nullable Term size, Arguments call) {
        // Checked first, so that swapped arguments get this message.
        function(call, 0);
        Term item = Term.unknown();
        Term other = Term.unknown();
        Term items = size == null ? Term.list(item) : Term.array(item, size);
        Term others = size == null ? Term.list(other) : Term.array(other, size);
        if (name.equals("fold_left")) {
            List<Node> operands = List.of(argument(call, 1, other), argument(call, 2, items));
            return loop(Kind.FOLD, 0, operands, List.of(other, item), other, other, call);
        }
        Node source = argument(call, 1, items);
        return switch (name) {
            case "map" -> loop(Kind.MAP, 0, List.of(source), List.of(item), other, others, call);
            case "filter" -> loop(Kind.FILTER, 0, List.of(source), List.of(item), Term.BOOL, items, call);
            case "iter" -> loop(Kind.ITER, 0, List.of(source), List.of(item), Term.UNIT, Term.UNIT, call);
            default ->
                loop(
                        Kind.ITER,
                        0,
                        List.of(source, argument(call, 2, others)),
                        List.of(item, other),
                        Term.UNIT,
                        Term.UNIT,
                        call);
        };
    }

    /** A loop whose body is the argument at {@code index}, given values of these types and giving {@code gives}. */
    private Node loop(
            Kind kind, int index, List<Node> operands, List<Term> given, Term gives, Term type, Arguments call) {
        Value function = function(call, index);
        Loop loop = new Loop(kind, call.function());
        Site inside = call.site().inside(loop);
        Position position = call.position();
        for (Term argument : given) {
            Node node = graph.add(Node.Kind.ARGUMENT, List.of(), argument, inside, position);
            node.loop = loop;
            loop.arguments.add(node);
        }
        List<Value> arguments = List.copyOf(loop.arguments);
        if (given.size() > 1 && takesOneTuple(function)) {
            arguments = List.of(inliner.tuple(arguments, inside, position));
        }
        graph.nesting.enter(position);
        Node result = Typing.data(inliner.call(function, arguments, inside, position), inside, position);
        graph.nesting.leave();
        List<Node> all = new ArrayList<>(operands);
        all.add(typing.expect(result, gives, "the result of the function given to " + call.quoted()));
        loop.node = graph.add(Node.Kind.ITERATE, all, type, call.site(), position);
        loop.node.loop = loop;
        return loop.node;
    }

    private static Value function(Arguments call, int index) {
        Value function = call.values().get(index);
        if (!(function instanceof Value.Function)) {
            throw call.site()
                    .error(
                            function instanceof Node node ? node.position : call.position(),
                            call.describe(index)
                                    + " must be a function; give a function's name, or write '(fun x -> ...)'");
        }
        return function;
    }

    private static boolean takesOneTuple(Value function) {
        return function instanceof Value.Closure closure
                && closure.parameters().size() - closure.given().size() == 1
                && !(closure.body() instanceof Expr.Fun);
    }

    private Node apply(Primitive primitive, List<Term> types, Term result, Arguments call) {
        List<Node> operands = new ArrayList<>();
        for (Term type : types) {
            operands.add(argument(call, operands.size(), type));
        }
        return graph.apply(primitive, operands, result, call.site(), call.position());
    }

    private Node argument(Arguments call, int index, Term type) {
        return typing.expect(call.data(index), type, call.describe(index));
    }
}
