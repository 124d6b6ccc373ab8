package dev.hoist.compile.inlining;

import dev.hoist.compile.graph.Graph;
import dev.hoist.compile.graph.GraphNode;
import dev.hoist.compile.graph.InlinedValue;
import dev.hoist.compile.graph.Loop;
import dev.hoist.compile.graph.NodeContext;
import dev.hoist.compile.graph.TypeTerm;
import dev.hoist.compile.program.Operation.Iterate.Kind;
import dev.hoist.compile.program.Primitive;
import dev.hoist.compile.types.SizeEvaluator;
import dev.hoist.compile.types.TypeChecker;
import dev.hoist.syntax.Position;
import dev.hoist.syntax.SourceError;
import dev.hoist.syntax.SourceExpr;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Builds arrays and lists, and the loops over them. */
final class SequenceBuilder {
    private final Inliner inliner;
    private final Graph graph;
    private final TypeChecker typing;
    private final MatrixBuilder algebra;

    SequenceBuilder(Inliner inliner, Graph graph, TypeChecker typing) {
        this.inliner = inliner;
        this.graph = graph;
        this.typing = typing;
        this.algebra = new MatrixBuilder(graph, typing);
    }

    GraphNode array(List<GraphNode> items, NodeContext site, Position position) {
        if (items.isEmpty()) {
            throw new SourceError(
                    position, "an array needs at least one item; for something that may be empty, use a list");
        }
        List<GraphNode> alike = typing.alike(items, "the items of an array");
        return graph.add(
                GraphNode.Kind.BUILD,
                alike,
                TypeTerm.array(alike.get(0).type, TypeTerm.size(items.size())),
                site,
                position);
    }

    GraphNode list(List<GraphNode> items, NodeContext site, Position position) {
        if (items.size() > graph.limits.sequenceSize()) {
            throw graph.tooManyItems(position);
        }
        List<GraphNode> alike = items.isEmpty() ? items : typing.alike(items, "the items of a list");
        return graph.add(
                GraphNode.Kind.BUILD,
                alike,
                TypeTerm.list(items.isEmpty() ? TypeTerm.unknown() : alike.get(0).type),
                site,
                position);
    }

    GraphNode call(String name, Arguments call) {
        TypeTerm item = TypeTerm.unknown();
        TypeTerm size = TypeTerm.unknown();
        TypeTerm list = TypeTerm.list(item);
        return switch (name) {
            case "+@" -> algebra.sum(Primitive.ARRAY_ADD, call);
            case "-@" -> algebra.sum(Primitive.ARRAY_SUBTRACT, call);
            case "*@" -> algebra.product(call);
            case "$*" -> algebra.scale(call);
            case ".()", "get" -> apply(Primitive.INDEX, List.of(TypeTerm.array(item, size), TypeTerm.INT), item, call);
            case "vec_get" ->
                apply(Primitive.INDEX, List.of(TypeTerm.vector(size), TypeTerm.INT), TypeTerm.FLOAT, call);
            case "diag" -> apply(Primitive.DIAGONAL, List.of(TypeTerm.vector(size)), TypeTerm.matrix(size, size), call);
            case "transpose" -> {
                TypeTerm columns = TypeTerm.unknown();
                yield apply(
                        Primitive.TRANSPOSE,
                        List.of(TypeTerm.matrix(size, columns)),
                        TypeTerm.matrix(columns, size),
                        call);
            }
            case "eye", "zeros" -> {
                SizeEvaluator.Size n = inliner.sizes.of(call.data(0), 0);
                boolean square = name.equals("eye");
                TypeTerm type = square ? TypeTerm.matrix(n.term(), n.term()) : TypeTerm.vector(n.term());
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
            case "Array.length" -> apply(Primitive.LENGTH, List.of(TypeTerm.array(item, size)), TypeTerm.INT, call);
            case "List.length" -> apply(Primitive.LENGTH, List.of(list), TypeTerm.INT, call);
            case "Array.init", "Array_misc.ini" -> {
                SizeEvaluator.Size n = inliner.sizes.of(call.data(0), 0);
                yield loop(
                        Kind.INIT,
                        1,
                        List.of(n.node()),
                        List.of(TypeTerm.INT),
                        item,
                        TypeTerm.array(item, n.term()),
                        call);
            }
            case "List.init", "ListP.ini" -> {
                int length = name.equals("List.init") ? 0 : 1;
                yield loop(
                        Kind.INIT,
                        1 - length,
                        List.of(argument(call, length, TypeTerm.INT)),
                        List.of(TypeTerm.INT),
                        item,
                        list,
                        call);
            }
            default -> traversal(name.substring(name.indexOf('.') + 1), name.startsWith("Array.") ? size : null, call);
        };
    }

    /** A loop over lists, or if there is a size, over arrays of that size. */
    private GraphNode traversal(String name, @Nullable TypeTerm size, Arguments call) {
        // Checked first, so that swapped arguments get this message.
        function(call, 0);
        TypeTerm item = TypeTerm.unknown();
        TypeTerm other = TypeTerm.unknown();
        TypeTerm items = size == null ? TypeTerm.list(item) : TypeTerm.array(item, size);
        TypeTerm others = size == null ? TypeTerm.list(other) : TypeTerm.array(other, size);
        if (name.equals("fold_left")) {
            List<GraphNode> operands = List.of(argument(call, 1, other), argument(call, 2, items));
            return loop(Kind.FOLD, 0, operands, List.of(other, item), other, other, call);
        }
        GraphNode source = argument(call, 1, items);
        return switch (name) {
            case "map" -> loop(Kind.MAP, 0, List.of(source), List.of(item), other, others, call);
            case "filter" -> loop(Kind.FILTER, 0, List.of(source), List.of(item), TypeTerm.BOOL, items, call);
            case "iter" -> loop(Kind.ITER, 0, List.of(source), List.of(item), TypeTerm.UNIT, TypeTerm.UNIT, call);
            default ->
                loop(
                        Kind.ITER,
                        0,
                        List.of(source, argument(call, 2, others)),
                        List.of(item, other),
                        TypeTerm.UNIT,
                        TypeTerm.UNIT,
                        call);
        };
    }

    /** A loop whose body is the argument at {@code index}, given values of these types and giving {@code gives}. */
    private GraphNode loop(
            Kind kind,
            int index,
            List<GraphNode> operands,
            List<TypeTerm> given,
            TypeTerm gives,
            TypeTerm type,
            Arguments call) {
        InlinedValue function = function(call, index);
        Loop loop = new Loop(kind, call.function());
        NodeContext inside = call.site().inside(loop);
        Position position = call.position();
        for (TypeTerm argument : given) {
            GraphNode node = graph.add(GraphNode.Kind.ARGUMENT, List.of(), argument, inside, position);
            node.loop = loop;
            loop.arguments.add(node);
        }
        List<InlinedValue> arguments = List.copyOf(loop.arguments);
        if (given.size() > 1 && takesOneTuple(function)) {
            arguments = List.of(inliner.tuple(arguments, inside, position));
        }
        graph.nesting.enter(position);
        GraphNode result = TypeChecker.data(inliner.call(function, arguments, inside, position), inside, position);
        graph.nesting.leave();
        List<GraphNode> all = new ArrayList<>(operands);
        all.add(typing.expect(result, gives, "the result of the function given to " + call.quoted()));
        loop.node = graph.add(GraphNode.Kind.ITERATE, all, type, call.site(), position);
        loop.node.loop = loop;
        return loop.node;
    }

    private static InlinedValue function(Arguments call, int index) {
        InlinedValue function = call.values().get(index);
        if (!(function instanceof InlinedValue.Function)) {
            throw call.site()
                    .error(
                            function instanceof GraphNode node ? node.position : call.position(),
                            call.describe(index)
                                    + " must be a function; give a function's name, or write '(fun x -> ...)'");
        }
        return function;
    }

    private static boolean takesOneTuple(InlinedValue function) {
        return function instanceof InlinedValue.Closure closure
                && closure.parameters().size() - closure.given().size() == 1
                && !(closure.body() instanceof SourceExpr.Fun);
    }

    private GraphNode apply(Primitive primitive, List<TypeTerm> types, TypeTerm result, Arguments call) {
        List<GraphNode> operands = new ArrayList<>();
        for (TypeTerm type : types) {
            operands.add(argument(call, operands.size(), type));
        }
        return graph.apply(primitive, operands, result, call.site(), call.position());
    }

    private GraphNode argument(Arguments call, int index, TypeTerm type) {
        return typing.expect(call.data(index), type, call.describe(index));
    }
}
