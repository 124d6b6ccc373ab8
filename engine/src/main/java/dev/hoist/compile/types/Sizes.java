package dev.hoist.compile.types;

import dev.hoist.compile.graph.Graph;
import dev.hoist.compile.graph.Node;
import dev.hoist.compile.graph.Term;
import dev.hoist.compile.program.Primitive;
import dev.hoist.syntax.SourceError;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Evaluates the sizes of arrays at compile time, and notes the constants that they come from. */
public final class Sizes {
    private final Graph graph;
    private final Typing typing;
    private final Set<Node> fixed = new HashSet<>();

    /** For each node evaluated so far, a literal or a tuple. */
    private final Map<Node, Known> known = new HashMap<>();

    private record Known(double number, List<Node> items) {}

    public Sizes(Graph graph, Typing typing) {
        this.graph = graph;
        this.typing = typing;
    }

    /** A size for the run time to use, and the same size as part of a type. */
    public record Size(Node node, Term term) {}

    /** The size of an array that has {@code extra} more items than the expression says. */
    public Size of(Node expression, int extra) {
        Node node = graph.alias(typing.expect(expression, Term.INT, "a size"), expression.site, expression.position);
        Size size = new Size(node, Term.unknown());
        Evaluation evaluation = new Evaluation(size, extra);
        if (expression.kind == Node.Kind.LITERAL) {
            evaluation.attempt();
        } else {
            typing.solver.defer(evaluation);
        }
        return size;
    }

    public boolean isFixed(Node constant) {
        return fixed.contains(constant);
    }

    /** Walks the expression with a stack of its own, and picks up where it stopped when it had to wait. */
    private final class Evaluation implements Solver.Constraint {
        private final Size size;
        private final int extra;
        private final Deque<Node> stack = new ArrayDeque<>();
        private final Set<Node> started = new HashSet<>();

        Evaluation(Size size, int extra) {
            this.size = size;
            this.extra = extra;
            stack.push(size.node);
        }

        @Override
        public List<Term> attempt() {
            while (!stack.isEmpty()) {
                Node node = stack.element();
                graph.spend(1, size.node.position);
                if (isLength(node) && !node.operand(0).type.part(1).is(Term.Kind.SIZE)) {
                    return List.of(node.operand(0).type.part(1));
                }
                Node needed = known.containsKey(node) ? null : evaluate(node);
                if (needed == null) {
                    stack.pop();
                } else if (started.add(needed)) {
                    stack.push(needed);
                } else {
                    throw notConstant();
                }
            }
            finish(value(size.node).number);
            return List.of();
        }

        @Override
        public void assume() {}

        private void finish(double value) {
            Node node = size.node;
            if (value + extra > graph.limits.sequenceSize()) {
                throw graph.tooManyItems(node.position);
            } else if (Double.isNaN(value)) {
                throw node.error("this size has no value; look for a division by zero in it");
            } else if (value + extra < 1) {
                throw node.error("a size must be at least " + (1 - extra) + ", but this is " + (long) value);
            }
            int items = (int) value + extra;
            if (!typing.solver.unify(size.term, Term.size(items))) {
                throw node.error("this makes an array of " + items + ", but its use needs one of " + size.term);
            }
            node.becomeLiteral(value);
        }

        /** Records the node's value, or gives a node whose value is needed first. */
        private @Nullable Node evaluate(Node node) {
            if (node.kind == Node.Kind.LITERAL || node.kind == Node.Kind.BUILD || isLength(node)) {
                double number = isLength(node) ? node.operand(0).type.part(1).size : node.number;
                known.put(node, new Known(number, node.kind == Node.Kind.BUILD ? node.operands : List.of()));
                return null;
            }
            switch (node.kind) {
                case ALIAS, PARAMETER, PROJECT, IF, APPLY -> {}
                default -> throw notConstant();
            }
            for (Node operand : node.operands) {
                if (!known.containsKey(operand)) {
                    return operand;
                }
            }
            Node source = source(node);
            if (source != null && !known.containsKey(source)) {
                return source;
            }
            if (node.kind == Node.Kind.PARAMETER) {
                fixed.add(node);
            }
            known.put(node, source != null ? value(source) : new Known(compute(node), List.of()));
            return null;
        }

        /** The node whose value this one passes on, if it computes nothing itself. */
        private @Nullable Node source(Node node) {
            Known first = value(node.operand(0));
            if (node.kind == Node.Kind.IF) {
                return Double.isNaN(first.number) ? node.operand(0) : node.operand(first.number != 0 ? 1 : 2);
            } else if (node.kind == Node.Kind.PROJECT || node.primitive == Primitive.INDEX) {
                double index = node.kind == Node.Kind.PROJECT ? node.index : value(node.operand(1)).number;
                if (!(index >= 0 && index < first.items.size())) {
                    throw notConstant();
                }
                return first.items.get((int) index);
            }
            return node.kind == Node.Kind.APPLY ? null : node.operand(0);
        }

        private double compute(Node node) {
            double a = value(node.operand(0)).number;
            double b = value(node.lastOperand()).number;
            if (!value(node.operand(0)).items.isEmpty()) {
                throw notConstant();
            }
            boolean whole = !node.type.is(Term.Kind.FLOAT);
            double result = switch (node.primitive) {
                case ADD -> a + b;
                case SUBTRACT -> a - b;
                case MULTIPLY -> a * b;
                case DIVIDE -> whole && typing.solver.unify(node.type, Term.INT) ? (a - a % b) / b : a / b;
                case INT_MOD -> a % b;
                case POWER -> StrictMath.pow(a, b);
                case SQRT -> Math.sqrt(a);
                case NEGATE -> -a;
                case FLOOR -> Math.floor(a);
                case TRUNCATE -> a - a % 1;
                case ABS -> Math.abs(a);
                case MIN, AND -> Math.min(a, b);
                case MAX, OR -> Math.max(a, b);
                case NOT -> 1 - a;
                case LESS -> a < b ? 1 : 0;
                case LESS_OR_EQUAL -> a <= b ? 1 : 0;
                case EQUAL -> a == b ? 1 : 0;
                default -> throw notConstant();
            };
            return Double.isNaN(a + b) ? Double.NaN : result;
        }

        private SourceError notConstant() {
            return size.node.error("a size must be known at compile time; compute it from literals and constants"
                    + " by arithmetic, or use a list, whose length may vary");
        }
    }

    private Known value(Node node) {
        return Objects.requireNonNull(known.get(node));
    }

    static boolean isLength(Node node) {
        return node.kind == Node.Kind.APPLY
                && node.primitive == Primitive.LENGTH
                && node.operand(0).type.is(Term.Kind.ARRAY);
    }
}
