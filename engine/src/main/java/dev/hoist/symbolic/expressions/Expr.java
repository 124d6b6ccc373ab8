package dev.hoist.symbolic.expressions;

import java.util.List;

/**
 * A symbolic number, kept in a normal form by {@link Algebra}. If it depends on finite variables, it is a {@link Table}
 * over them. Dependence on any other variable is an {@link Affine} form, alone or in a table's cells. Two expressions
 * are equal only if they are equal for every particle.
 */
public sealed interface Expr extends Value permits Constant, Affine, Table, Undefined {
    /** The variables that it mentions, in order of id. */
    default List<RandomVariable> variables() {
        return List.of();
    }

    default boolean mentions(RandomVariable variable) {
        return variable.isIn(variables());
    }

    /** The number of nodes in its tree, which bounds the cost and the depth of a walk over it. */
    default int size() {
        return 1;
    }

    /** Whether it is a number once the finite variables are given. */
    default boolean isTabulated() {
        return false;
    }
}
