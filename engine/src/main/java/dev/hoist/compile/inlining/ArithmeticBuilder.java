package dev.hoist.compile.inlining;

import dev.hoist.compile.graph.Graph;
import dev.hoist.compile.graph.GraphNode;
import dev.hoist.compile.graph.TypeTerm;
import dev.hoist.compile.program.Primitive;
import dev.hoist.compile.types.TypeChecker;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;

/** Builds the operations on numbers and bools. One that serves ints too gets its int form once types are known. */
public final class ArithmeticBuilder {
    private final Graph graph;
    private final TypeChecker typing;

    ArithmeticBuilder(Graph graph, TypeChecker typing) {
        this.graph = graph;
        this.typing = typing;
    }

    public static Primitive specialised(GraphNode node) {
        if (!node.type.is(TypeTerm.Kind.INT)) {
            return node.primitive;
        }
        return switch (node.primitive) {
            case ADD -> Primitive.INT_ADD;
            case SUBTRACT -> Primitive.INT_SUBTRACT;
            case MULTIPLY -> Primitive.INT_MULTIPLY;
            case DIVIDE -> Primitive.INT_DIVIDE;
            default -> node.primitive;
        };
    }

    GraphNode call(String name, Arguments call) {
        return switch (name) {
            case "pi" -> graph.literal(Math.PI, TypeTerm.FLOAT, call.site(), call.position());
            case "+" -> closed(Primitive.ADD, TypeTerm.number(), call);
            case "-" -> closed(Primitive.SUBTRACT, TypeTerm.number(), call);
            case "*" -> closed(Primitive.MULTIPLY, TypeTerm.number(), call);
            case "/" -> closed(Primitive.DIVIDE, TypeTerm.number(), call);
            case "~-" -> closed(Primitive.NEGATE, TypeTerm.number(), call);
            case "abs" -> closed(Primitive.ABS, TypeTerm.number(), call);
            case "min" -> closed(Primitive.MIN, TypeTerm.number(), call);
            case "max" -> closed(Primitive.MAX, TypeTerm.number(), call);
            case "mod" -> closed(Primitive.INT_MOD, TypeTerm.INT, call);
            case "&&" -> closed(Primitive.AND, TypeTerm.BOOL, call);
            case "||" -> closed(Primitive.OR, TypeTerm.BOOL, call);
            case "not" -> closed(Primitive.NOT, TypeTerm.BOOL, call);
            case "float" ->
                graph.add(
                        GraphNode.Kind.ALIAS,
                        operands(TypeTerm.INT, call),
                        TypeTerm.FLOAT,
                        call.site(),
                        call.position());
            case "int_of_float" -> apply(Primitive.TRUNCATE, operands(TypeTerm.FLOAT, call), TypeTerm.INT, call);
            case "<", "<=", ">", ">=" -> {
                List<GraphNode> sides = operands(TypeTerm.number(), call);
                if (name.startsWith(">")) {
                    Collections.reverse(sides);
                }
                yield apply(name.endsWith("=") ? Primitive.LESS_OR_EQUAL : Primitive.LESS, sides, TypeTerm.BOOL, call);
            }
            case "=" -> equal(call);
            case "<>" -> apply(Primitive.NOT, List.of(equal(call)), TypeTerm.BOOL, call);
            default -> closed(onFloats(name), TypeTerm.FLOAT, call);
        };
    }

    private static Primitive onFloats(String name) {
        return switch (name) {
            case "+." -> Primitive.ADD;
            case "-." -> Primitive.SUBTRACT;
            case "*." -> Primitive.MULTIPLY;
            case "/." -> Primitive.DIVIDE;
            case "**" -> Primitive.POWER;
            case "~-." -> Primitive.NEGATE;
            case "abs_float" -> Primitive.ABS;
            case "sqrt" -> Primitive.SQRT;
            case "exp" -> Primitive.EXP;
            case "log" -> Primitive.LOG;
            case "sin" -> Primitive.SIN;
            case "cos" -> Primitive.COS;
            case "tan" -> Primitive.TAN;
            case "atan" -> Primitive.ATAN;
            case "atan2" -> Primitive.ATAN2;
            case "tanh" -> Primitive.TANH;
            case "floor" -> Primitive.FLOOR;
            default -> throw new IllegalArgumentException("no primitive is called " + name);
        };
    }

    private GraphNode equal(Arguments call) {
        List<GraphNode> sides = typing.alike(List.of(call.data(0), call.data(1)), "the two sides of " + call.quoted());
        return apply(Primitive.EQUAL, sides, TypeTerm.BOOL, call);
    }

    /** An operation whose operands and result have one type. */
    private GraphNode closed(Primitive primitive, TypeTerm type, Arguments call) {
        return apply(primitive, operands(type, call), type, call);
    }

    private List<GraphNode> operands(TypeTerm type, Arguments call) {
        List<GraphNode> operands = new ArrayList<>();
        for (int i = 0; i < call.values().size(); i++) {
            operands.add(typing.expect(call.data(i), type, call.describe(i)));
        }
        return operands;
    }

    private GraphNode apply(Primitive primitive, List<GraphNode> operands, TypeTerm type, Arguments call) {
        return graph.apply(primitive, operands, type, call.site(), call.position());
    }
}
