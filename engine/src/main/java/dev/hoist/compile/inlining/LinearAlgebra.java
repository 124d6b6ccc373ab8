package dev.hoist.compile.inlining;

import dev.hoist.compile.graph.Graph;
import dev.hoist.compile.graph.Node;
import dev.hoist.compile.graph.Term;
import dev.hoist.compile.program.Primitive;
import dev.hoist.compile.types.FloatArray;
import dev.hoist.compile.types.Solver;
import dev.hoist.compile.types.Typing;
import java.util.ArrayList;
import java.util.List;

/** The operators on vectors and matrices. Each gives a float where its result has size 1 and a float is wanted. */
final class LinearAlgebra {
    private static final int UNKNOWN = 0;
    private static final int VECTOR = 1;
    private static final int MATRIX = 2;

    private final Graph graph;
    private final Typing typing;
    private final Solver solver;

    LinearAlgebra(Graph graph, Typing typing) {
        this.graph = graph;
        this.typing = typing;
        this.solver = typing.solver;
    }

    Node sum(Primitive primitive, Arguments call) {
        List<Node> sides = typing.alike(List.of(array(call, 0), array(call, 1)), "the two sides of " + call.quoted());
        return result(graph.apply(primitive, sides, sides.get(0).type, call.site(), call.position()));
    }

    Node scale(Arguments call) {
        Node factor = typing.expect(call.data(0), Term.FLOAT, call.describe(0));
        Node array = array(call, 1);
        return result(
                graph.apply(Primitive.ARRAY_SCALE, List.of(factor, array), array.type, call.site(), call.position()));
    }

    Node product(Arguments call) {
        List<Node> sides = List.of(array(call, 0), array(call, 1));
        Node product = graph.apply(Primitive.MATRIX_PRODUCT, sides, Term.unknown(), call.site(), call.position());
        Node result = graph.add(Node.Kind.ALIAS, List.of(product), Term.unknown(), call.site(), call.position());
        solver.deferFirst(new Product(product, result));
        return result;
    }

    private Node array(Arguments call, int index) {
        Node node = call.data(index);
        if (!solver.unify(node.type, Term.array(Term.unknown(), Term.unknown()))) {
            throw node.error(call.describe(index) + " must be a vector or a matrix, but this is " + node.type.describe()
                    + (node.type.acceptsFloat() ? "; scale by a number with 'k $* v', or write [| x |]" : ""));
        }
        solver.defer(new FloatArray(solver, node, node.type, false));
        return node;
    }

    private Node result(Node operation) {
        Node result =
                graph.add(Node.Kind.ALIAS, List.of(operation), Term.unknown(), operation.site, operation.position);
        solver.defer(new Solver.Constraint() {
            @Override
            public List<Term> attempt() {
                settle(operation, result);
                return List.of();
            }

            @Override
            public void assume() {}
        });
        return result;
    }

    /** Constraints run after every use has been seen, so by now the result's type says whether a float is wanted. */
    private void settle(Node operation, Node result) {
        result.operands = List.of(typing.expect(operation, result.type, "to suit its use, the result"));
    }

    private static int rank(Term type) {
        if (!type.is(Term.Kind.ARRAY) || type.part(0).is(Term.Kind.UNKNOWN)) {
            return UNKNOWN;
        }
        return type.part(0).is(Term.Kind.ARRAY) ? MATRIX : VECTOR;
    }

    /** The rule for {@code *@}. The ranks of any two of its sides and its result decide the third. */
    private final class Product implements Solver.Constraint {
        private final Node product;
        private final Node result;
        private final Term left;
        private final Term right;

        Product(Node product, Node result) {
            this.product = product;
            this.result = result;
            this.left = product.operand(0).type;
            this.right = product.operand(1).type;
        }

        @Override
        public List<Term> attempt() {
            int resultRank = rank(result.type);
            if (resultRank == MATRIX
                    || (result.type.is(Term.Kind.ARRAY) && (rank(left) == VECTOR || rank(right) == VECTOR))) {
                decide(left, MATRIX);
                decide(right, MATRIX);
            } else if (resultRank == VECTOR && (rank(left) == MATRIX || rank(right) == MATRIX)) {
                decide(left, VECTOR);
                decide(right, VECTOR);
            }
            if (rank(left) == UNKNOWN || rank(right) == UNKNOWN) {
                List<Term> unknowns = new ArrayList<>();
                for (Term type : List.of(left, right, result.type)) {
                    Term unknown = type.is(Term.Kind.ARRAY) ? type.part(0) : type;
                    if (unknown.is(Term.Kind.UNKNOWN)) {
                        unknowns.add(unknown);
                    }
                }
                return unknowns;
            }
            multiply();
            return List.of();
        }

        private void multiply() {
            boolean rows = rank(left) == MATRIX;
            boolean columns = rank(right) == MATRIX;
            if (!solver.unify(rows ? left.part(0).part(1) : left.part(1), right.part(1))) {
                throw product.error("'*@' cannot multiply " + left.describe() + " by " + right.describe()
                        + "; the left side needs as many columns as the right side has rows");
            }
            Term row = columns ? Term.vector(right.part(0).part(1)) : Term.FLOAT;
            solver.unify(product.type, rows ? Term.array(row, left.part(1)) : row);
            settle(product, result);
        }

        @Override
        public void assume() {
            decide(right, VECTOR);
            decide(left, result.type.is(Term.Kind.ARRAY) ? MATRIX : VECTOR);
        }

        private void decide(Term side, int rank) {
            if (rank(side) == UNKNOWN) {
                solver.unify(side.part(0), rank == MATRIX ? Term.vector(Term.unknown()) : Term.FLOAT);
            }
        }
    }
}
