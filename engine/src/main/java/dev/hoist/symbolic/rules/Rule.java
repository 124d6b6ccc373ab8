package dev.hoist.symbolic.rules;

import dev.hoist.distribution.Domain;
import dev.hoist.symbolic.expressions.Affine;
import dev.hoist.symbolic.expressions.Atom;
import dev.hoist.symbolic.expressions.Constant;
import dev.hoist.symbolic.expressions.Expr;
import dev.hoist.symbolic.expressions.RandomVariable;
import dev.hoist.symbolic.state.History;
import dev.hoist.symbolic.state.Law;
import dev.hoist.trace.Num;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A conjugate rule for a parent that is not finite. {@link Swap} applies it cell by cell, so it sees no table in the
 * parameters.
 */
interface Rule {
    /** Null if the rule is not about these families or this kind of dependence. */
    @Nullable
    Result swap(RandomVariable parent, Law prior, RandomVariable child, Law likelihood);

    /** The swapped laws, or what stands in their way. */
    sealed interface Result permits Swapped, Obstacle {}

    /** The parent's law given the child, and the child's without the parent. Their joint density is as before. */
    record Swapped(Law parent, Law child, List<Expr> rotation) implements Result {
        /** The slope, gain and share kept of a {@link History.Rotation} that changes nothing. */
        private static final List<Expr> NO_ROTATION = List.of(Constant.ZERO, Constant.ZERO, Constant.ONE);

        Swapped(Law parent, Law child) {
            this(parent, child, NO_ROTATION);
        }
    }

    /**
     * For a parameter that the rule needs as a number: an obstacle that names its first variable, or null if it has
     * none.
     */
    static @Nullable Obstacle needNumber(RandomVariable owner, Law law, int parameter) {
        List<RandomVariable> variables = law.parameter(parameter).variables();
        return variables.isEmpty() ? null : Obstacle.in(variables.get(0), owner, law, parameter);
    }

    /** The same for every parameter. */
    static @Nullable Obstacle needNumbers(RandomVariable owner, Law law) {
        return law.parents().isEmpty() ? null : Obstacle.in(law.parents().get(0), owner, law);
    }

    /** The k of an expression that is k · atom, if it is one and k is not negative; otherwise null. */
    static @Nullable Num multipleOf(Atom atom, Expr expr) {
        Affine.Term term = expr instanceof Affine affine ? affine.onlyTerm() : null;
        // A negative multiple is left to the domain check that follows the variable's draw.
        return term != null && term.atom().equals(atom) && Domain.NON_NEGATIVE.contains(term.coefficient())
                ? term.coefficient()
                : null;
    }
}
