package dev.hoist.symbolic.expressions;

import java.util.ArrayList;
import java.util.List;

/**
 * Steps through every combination of values of some finite variables, in the order of a {@link Table}'s cells: the
 * first variable changes fastest.
 */
public final class Assignment {
    private final List<RandomVariable> scope;
    private final int[] values;

    /** The scope is in order of id. */
    public Assignment(List<RandomVariable> scope) {
        this.scope = scope;
        this.values = new int[scope.size()];
    }

    /** False once every assignment has been seen. */
    public boolean advance() {
        for (int i = 0; i < values.length; i++) {
            if (++values[i] < scope.get(i).values()) {
                return true;
            }
            values[i] = 0;
        }
        return false;
    }

    int index(int[] strides) {
        int index = 0;
        for (int i = 0; i < values.length; i++) {
            index += strides[i] * values[i];
        }
        return index;
    }

    /** The cell of a table whose scope is within this one; any other expression as it is. */
    public Expr cellOf(Expr expr) {
        if (!(expr instanceof Table table)) {
            return expr;
        }
        int index = 0;
        int stride = 1;
        int i = 0;
        for (RandomVariable variable : table.scope()) {
            while (!scope.get(i).equals(variable)) {
                i++;
            }
            index += stride * values[i];
            stride *= variable.values();
        }
        return table.cells().get(index);
    }

    public List<Expr> cellsOf(List<Expr> expressions) {
        List<Expr> cells = new ArrayList<>(expressions.size());
        for (Expr each : expressions) {
            cells.add(cellOf(each));
        }
        return cells;
    }
}
