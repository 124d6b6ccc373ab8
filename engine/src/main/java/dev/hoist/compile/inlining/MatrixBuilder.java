package dev.hoist.compile.inlining;

import dev.hoist.compile.graph.Graph;
import dev.hoist.compile.graph.GraphNode;
import dev.hoist.compile.graph.TypeTerm;
import dev.hoist.compile.program.Primitive;
import dev.hoist.compile.types.FloatArrayConstraint;
import dev.hoist.compile.types.TypeChecker;
import dev.hoist.compile.types.TypeSolver;
import java.util.ArrayList;
import java.util.List;

/** The operators on vectors and matrices. Each gives a float where its result has size 1 and a float is wanted. */
final class MatrixBuilder {
    private static final int UNKNOWN = 0;
    private static final int VECTOR = 1;
    private static final int MATRIX = 2;

    private final Graph graph;
    private final TypeChecker typing;
    private final TypeSolver solver;

    MatrixBuilder(Graph graph, TypeChecker typing) {
        this.graph = graph;
        this.typing = typing;
        this.solver = typing.solver;
    }

    GraphNode sum(Primitive primitive, Arguments call) {
        List<GraphNode> sides =
                typing.alike(List.of(array(call, 0), array(call, 1)), "the two sides of " + call.quoted());
        return result(graph.apply(primitive, sides, sides.get(0).type, call.site(), call.position()));
    }

    GraphNode scale(Arguments call) {
        GraphNode factor = typing.expect(call.data(0), TypeTerm.FLOAT, call.describe(0));
        GraphNode array = array(call, 1);
        return result(
                graph.apply(Primitive.ARRAY_SCALE, List.of(factor, array), array.type, call.site(), call.position()));
    }

    GraphNode product(Arguments call) {
        List<GraphNode> sides = List.of(array(call, 0), array(call, 1));
        GraphNode product =
                graph.apply(Primitive.MATRIX_PRODUCT, sides, TypeTerm.unknown(), call.site(), call.position());
        GraphNode result =
                graph.add(GraphNode.Kind.ALIAS, List.of(product), TypeTerm.unknown(), call.site(), call.position());
        solver.deferFirst(new Product(product, result));
        return result;
    }

    private GraphNode array(Arguments call, int index) {
        GraphNode node = call.data(index);
        if (!solver.unify(node.type, TypeTerm.array(TypeTerm.unknown(), TypeTerm.unknown()))) {
            throw node.error(call.describe(index) + " must be a vector or a matrix, but this is " + node.type.describe()
                    + (node.type.acceptsFloat() ? "; scale by a number with 'k $* v', or write [| x |]" : ""));
        }
        solver.defer(new FloatArrayConstraint(solver, node, node.type, false));
        return node;
    }

    private GraphNode result(GraphNode operation) {
        GraphNode result = graph.add(
                GraphNode.Kind.ALIAS, List.of(operation), TypeTerm.unknown(), operation.site, operation.position);
        solver.defer(new TypeSolver.Constraint() {
            @Override
            public List<TypeTerm> attempt() {
                settle(operation, result);
                return List.of();
            }

            @Override
            public void assume() {}
        });
        return result;
    }

    /** Constraints run after every use has been seen, so by now the result's type says whether a float is wanted. */
    private void settle(GraphNode operation, GraphNode result) {
        result.operands = List.of(typing.expect(operation, result.type, "to suit its use, the result"));
    }

    private static int rank(TypeTerm type) {
        if (!type.is(TypeTerm.Kind.ARRAY) || type.part(0).is(TypeTerm.Kind.UNKNOWN)) {
            return UNKNOWN;
        }
        return type.part(0).is(TypeTerm.Kind.ARRAY) ? MATRIX : VECTOR;
    }

    /** The rule for {@code *@}. The ranks of any two of its sides and its result decide the third. */
    private final class Product implements TypeSolver.Constraint {
        private final GraphNode product;
        private final GraphNode result;
        private final TypeTerm left;
        private final TypeTerm right;

        Product(GraphNode product, GraphNode result) {
            this.product = product;
            this.result = result;
            this.left = product.operand(0).type;
            this.right = product.operand(1).type;
        }

        @Override
        public List<TypeTerm> attempt() {
            int resultRank = rank(result.type);
            if (resultRank == MATRIX
                    || (result.type.is(TypeTerm.Kind.ARRAY) && (rank(left) == VECTOR || rank(right) == VECTOR))) {
                decide(left, MATRIX);
                decide(right, MATRIX);
            } else if (resultRank == VECTOR && (rank(left) == MATRIX || rank(right) == MATRIX)) {
                decide(left, VECTOR);
                decide(right, VECTOR);
            }
            if (rank(left) == UNKNOWN || rank(right) == UNKNOWN) {
                List<TypeTerm> unknowns = new ArrayList<>();
                for (TypeTerm type : List.of(left, right, result.type)) {
                    TypeTerm unknown = type.is(TypeTerm.Kind.ARRAY) ? type.part(0) : type;
                    if (unknown.is(TypeTerm.Kind.UNKNOWN)) {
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
            TypeTerm row = columns ? TypeTerm.vector(right.part(0).part(1)) : TypeTerm.FLOAT;
            solver.unify(product.type, rows ? TypeTerm.array(row, left.part(1)) : row);
            settle(product, result);
        }

        @Override
        public void assume() {
            decide(right, VECTOR);
            decide(left, result.type.is(TypeTerm.Kind.ARRAY) ? MATRIX : VECTOR);
        }

        private void decide(TypeTerm side, int rank) {
            if (rank(side) == UNKNOWN) {
                solver.unify(side.part(0), rank == MATRIX ? TypeTerm.vector(TypeTerm.unknown()) : TypeTerm.FLOAT);
            }
        }
    }
}
