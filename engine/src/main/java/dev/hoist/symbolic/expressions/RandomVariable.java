package dev.hoist.symbolic.expressions;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A random variable: a handle on a law in a symbolic state.
 *
 * @param id its index in the state
 * @param values how many values it has if it is finite, and so appears in {@link Table}s; otherwise 0
 * @param node the node that it is part of under delayed sampling; otherwise 0
 */
public record RandomVariable(int id, int values, int node, Origin origin) implements Comparable<RandomVariable> {
    public boolean isFinite() {
        return values > 0;
    }

    /** The variable's value as an expression. */
    public Expr asExpr() {
        return isFinite() ? Table.over(this, Constant::of) : Affine.of(new Atom.Reference(this, 0));
    }

    @Override
    public int compareTo(RandomVariable other) {
        return Integer.compare(id, other.id);
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof RandomVariable variable && id == variable.id;
    }

    @Override
    public int hashCode() {
        return id;
    }

    /** Merges two lists that are in order of id. */
    public static List<RandomVariable> union(List<RandomVariable> a, List<RandomVariable> b) {
        if (a.isEmpty() || b.isEmpty()) {
            return a.isEmpty() ? b : a;
        }
        List<RandomVariable> union = new ArrayList<>(a.size() + b.size());
        int i = 0;
        int j = 0;
        while (i < a.size() || j < b.size()) {
            int order = i == a.size() ? 1 : j == b.size() ? -1 : a.get(i).compareTo(b.get(j));
            union.add(order <= 0 ? a.get(i) : b.get(j));
            i += order <= 0 ? 1 : 0;
            j += order >= 0 ? 1 : 0;
        }
        return union;
    }

    public static List<RandomVariable> in(List<Expr> expressions) {
        List<RandomVariable> all = List.of();
        for (Expr each : expressions) {
            all = union(all, each.variables());
        }
        return all;
    }

    public boolean isIn(List<RandomVariable> ordered) {
        return Collections.binarySearch(ordered, this) >= 0;
    }
}
