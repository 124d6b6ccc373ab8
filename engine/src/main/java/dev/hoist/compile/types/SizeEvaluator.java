package dev.hoist.compile.types;

import dev.hoist.compile.graph.Graph;
import dev.hoist.compile.graph.GraphNode;
import dev.hoist.compile.graph.TypeTerm;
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
public final class SizeEvaluator {
    private final Graph graph;
    private final TypeChecker typing;
    private final Set<GraphNode> fixed = new HashSet<>();

    /** For each node evaluated so far, a literal or a tuple. */
    private final Map<GraphNode, Known> known = new HashMap<>();

    private record Known(double number, List<GraphNode> items) {}

    public SizeEvaluator(Graph graph, TypeChecker typing) {
        this.graph = graph;
        this.typing = typing;
    }

    /** A size for the run time to use, and the same size as part of a type. */
    public record Size(GraphNode node, TypeTerm term) {}

    /** The size of an array that has {@code extra} more items than the expression says. */
    public Size of(GraphNode expression, int extra) {
        GraphNode node =
                graph.alias(typing.expect(expression, TypeTerm.INT, "a size"), expression.site, expression.position);
        Size size = new Size(node, TypeTerm.unknown());
        Evaluation evaluation = new Evaluation(size, extra);
        if (expression.kind == GraphNode.Kind.LITERAL) {
            evaluation.attempt();
        } else {
            typing.solver.defer(evaluation);
        }
        return size;
    }

    public boolean isFixed(GraphNode constant) {
        return fixed.contains(constant);
    }

    /** Walks the expression with a stack of its own, and picks up where it stopped when it had to wait. */
    private final class Evaluation implements TypeSolver.Constraint {
        private final Size size;
        private final int extra;
        private final Deque<GraphNode> stack = new ArrayDeque<>();
        private final Set<GraphNode> started = new HashSet<>();

        Evaluation(Size size, int extra) {
            this.size = size;
            this.extra = extra;
            stack.push(size.node);
        }

        @Override
        public List<TypeTerm> attempt() {
            while (!stack.isEmpty()) {
                GraphNode node = stack.element();
                graph.spend(1, size.node.position);
                if (isLength(node) && !node.operand(0).type.part(1).is(TypeTerm.Kind.SIZE)) {
                    return List.of(node.operand(0).type.part(1));
                }
                GraphNode needed = known.containsKey(node) ? null : evaluate(node);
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
            GraphNode node = size.node;
            if (value + extra > graph.limits.sequenceSize()) {
                throw graph.tooManyItems(node.position);
            } else if (Double.isNaN(value)) {
                throw node.error("this size has no value; look for a division by zero in it");
            } else if (value + extra < 1) {
                throw node.error("a size must be at least " + (1 - extra) + ", but this is " + (long) value);
            }
            int items = (int) value + extra;
            if (!typing.solver.unify(size.term, TypeTerm.size(items))) {
                throw node.error("this makes an array of " + items + ", but its use needs one of " + size.term);
            }
            node.becomeLiteral(value);
        }

        /** Records the node's value, or gives a node whose value is needed first. */
        private @Nullable GraphNode evaluate(GraphNode node) {
            if (node.kind == GraphNode.Kind.LITERAL || node.kind == GraphNode.Kind.BUILD || isLength(node)) {
                double number = isLength(node) ? node.operand(0).type.part(1).size : node.number;
                known.put(node, new Known(number, node.kind == GraphNode.Kind.BUILD ? node.operands : List.of()));
                return null;
            }
            switch (node.kind) {
                case ALIAS, PARAMETER, PROJECT, IF, APPLY -> {}
                default -> throw notConstant();
            }
            for (GraphNode operand : node.operands) {
                if (!known.containsKey(operand)) {
                    return operand;
                }
            }
            GraphNode source = source(node);
            if (source != null && !known.containsKey(source)) {
                return source;
            }
            if (node.kind == GraphNode.Kind.PARAMETER) {
                fixed.add(node);
            }
            known.put(node, source != null ? value(source) : new Known(compute(node), List.of()));
            return null;
        }

        /** The node whose value this one passes on, if it computes nothing itself. */
        private @Nullable GraphNode source(GraphNode node) {
            Known first = value(node.operand(0));
            if (node.kind == GraphNode.Kind.IF) {
                return Double.isNaN(first.number) ? node.operand(0) : node.operand(first.number != 0 ? 1 : 2);
            } else if (node.kind == GraphNode.Kind.PROJECT || node.primitive == Primitive.INDEX) {
                double index = node.kind == GraphNode.Kind.PROJECT ? node.index : value(node.operand(1)).number;
                if (!(index >= 0 && index < first.items.size())) {
                    throw notConstant();
                }
                return first.items.get((int) index);
            }
            return node.kind == GraphNode.Kind.APPLY ? null : node.operand(0);
        }

        private double compute(GraphNode node) {
            double a = value(node.operand(0)).number;
            double b = value(node.lastOperand()).number;
            if (!value(node.operand(0)).items.isEmpty()) {
                throw notConstant();
            }
            boolean whole = !node.type.is(TypeTerm.Kind.FLOAT);
            double result = switch (node.primitive) {
                case ADD -> a + b;
                case SUBTRACT -> a - b;
                case MULTIPLY -> a * b;
                case DIVIDE -> whole && typing.solver.unify(node.type, TypeTerm.INT) ? (a - a % b) / b : a / b;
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

    private Known value(GraphNode node) {
        return Objects.requireNonNull(known.get(node));
    }

    static boolean isLength(GraphNode node) {
        return node.kind == GraphNode.Kind.APPLY
                && node.primitive == Primitive.LENGTH
                && node.operand(0).type.is(TypeTerm.Kind.ARRAY);
    }
}
