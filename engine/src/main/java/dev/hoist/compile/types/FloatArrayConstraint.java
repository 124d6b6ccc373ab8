package dev.hoist.compile.types;

import dev.hoist.compile.graph.GraphNode;
import dev.hoist.compile.graph.TypeTerm;
import java.util.List;

/** The constraint that an array is a vector or a matrix; if {@code single}, one with a single cell. */
public final class FloatArrayConstraint implements TypeSolver.Constraint {
    private final TypeSolver solver;
    private final GraphNode node;
    private final TypeTerm array;
    private final boolean single;

    public FloatArrayConstraint(TypeSolver solver, GraphNode node, TypeTerm array, boolean single) {
        this.solver = solver;
        this.node = node;
        this.array = array;
        this.single = single;
    }

    @Override
    public List<TypeTerm> attempt() {
        TypeTerm item = array.part(0);
        if (item.is(TypeTerm.Kind.UNKNOWN)) {
            return List.of(item);
        }
        TypeTerm one = TypeTerm.size(1);
        TypeTerm rows = single ? one : TypeTerm.unknown();
        TypeTerm shape = item.is(TypeTerm.Kind.ARRAY)
                ? TypeTerm.matrix(rows, single ? one : TypeTerm.unknown())
                : TypeTerm.vector(rows);
        if (!solver.unify(array, shape)) {
            throw node.error(
                    single
                            ? "a float is needed here, but this is " + array.describe()
                                    + "; pick an item with 'v.(i)', or use the array operators +@ -@ *@ $*"
                            : "a vector or a matrix of floats is needed here, but this is " + array.describe());
        }
        return List.of();
    }

    @Override
    public void assume() {
        solver.unify(array.part(0), TypeTerm.FLOAT);
    }
}
