package dev.hoist.compile.inlining;

import dev.hoist.compile.graph.Graph;
import dev.hoist.compile.graph.Node;
import dev.hoist.compile.graph.Term;
import dev.hoist.compile.program.Primitive;
import dev.hoist.compile.types.Typing;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;

/** Builds the operations on numbers and bools. One that serves ints too gets its int form once types are known. */
public final class Arithmetic {
    private final Graph graph;
    private final Typing typing;

    Arithmetic(Graph graph, Typing typing) {
        this.graph = graph;
        this.typing = typing;
    }

    public static Primitive specialised(Node node) {
        if (!node.type.is(Term.Kind.INT)) {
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

    Node call(String name, Arguments call) {
        return switch (name) {
            case "pi" -> graph.literal(Math.PI, Term.FLOAT, call.site(), call.position());
            case "+" -> closed(Primitive.ADD, Term.number(), call);
            case "-" -> closed(Primitive.SUBTRACT, Term.number(), call);
            case "*" -> closed(Primitive.MULTIPLY, Term.number(), call);
            case "/" -> closed(Primitive.DIVIDE, Term.number(), call);
            case "~-" -> closed(Primitive.NEGATE, Term.number(), call);
            case "abs" -> closed(Primitive.ABS, Term.number(), call);
            case "min" -> closed(Primitive.MIN, Term.number(), call);
            case "max" -> closed(Primitive.MAX, Term.number(), call);
            case "mod" -> closed(Primitive.INT_MOD, Term.INT, call);
            case "&&" -> closed(Primitive.AND, Term.BOOL, call);
            case "||" -> closed(Primitive.OR, Term.BOOL, call);
            case "not" -> closed(Primitive.NOT, Term.BOOL, call);
            case "float" ->
                graph.add(Node.Kind.ALIAS, operands(Term.INT, call), Term.FLOAT, call.site(), call.position());
            case "int_of_float" -> apply(Primitive.TRUNCATE, operands(Term.FLOAT, call), Term.INT, call);
            case "<", "<=", ">", ">=" -> {
                List<Node> sides = operands(Term.number(), call);
                if (name.startsWith(">")) {
                    Collections.reverse(sides);
                }
                yield apply(name.endsWith("=") ? Primitive.LESS_OR_EQUAL : Primitive.LESS, sides, Term.BOOL, call);
            }
            case "=" -> equal(call);
            case "<>" -> apply(Primitive.NOT, List.of(equal(call)), Term.BOOL, call);
            default -> closed(onFloats(name), Term.FLOAT, call);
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

    private Node equal(Arguments call) {
        List<Node> sides = typing.alike(List.of(call.data(0), call.data(1)), "the two sides of " + call.quoted());
        return apply(Primitive.EQUAL, sides, Term.BOOL, call);
    }

    /** An operation whose operands and result have one type. */
    private Node closed(Primitive primitive, Term type, Arguments call) {
        return apply(primitive, operands(type, call), type, call);
    }

    private List<Node> operands(Term type, Arguments call) {
        List<Node> operands = new ArrayList<>();
        for (int i = 0; i < call.values().size(); i++) {
            operands.add(typing.expect(call.data(i), type, call.describe(i)));
        }
        return operands;
    }

    private Node apply(Primitive primitive, List<Node> operands, Term type, Arguments call) {
        return graph.apply(primitive, operands, type, call.site(), call.position());
    }
}
