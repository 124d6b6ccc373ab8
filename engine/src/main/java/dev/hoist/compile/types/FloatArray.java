package dev.hoist.compile.types;

import dev.hoist.compile.graph.Node;
import dev.hoist.compile.graph.Term;
import java.util.List;

/** The constraint that an array is a vector or a matrix; if {@code single}, one with a single cell. */
public final class FloatArray implements Solver.Constraint {
    private final Solver solver;
    private final Node node;
    private final Term array;
    private final boolean single;

    public FloatArray(Solver solver, Node node, Term array, boolean single) {
        this.solver = solver;
        this.node = node;
        this.array = array;
        this.single = single;
    }

    @Override
    public List<Term> attempt() {
        Term item = array.part(0);
        if (item.is(Term.Kind.UNKNOWN)) {
            return List.of(item);
        }
        Term one = Term.size(1);
        Term rows = single ? one : Term.unknown();
        Term shape = item.is(Term.Kind.ARRAY) ? Term.matrix(rows, single ? one : Term.unknown()) : Term.vector(rows);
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
        solver.unify(array.part(0), Term.FLOAT);
    }
}
