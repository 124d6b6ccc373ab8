package dev.hoist.symbolic.methods;

import dev.hoist.symbolic.expressions.Affine;
import dev.hoist.symbolic.expressions.Atom;
import dev.hoist.symbolic.expressions.Expr;
import dev.hoist.symbolic.expressions.Origin;
import dev.hoist.symbolic.expressions.RandomVariable;
import dev.hoist.symbolic.expressions.Table;
import dev.hoist.symbolic.state.Law;
import dev.hoist.trace.Num;
import java.util.List;

/** The paper's symbolic interface (Definition 3.1), through which a step makes and conditions random variables. */
public interface Inference {
    /** The inference methods. */
    enum Kind {
        SEMI_SYMBOLIC,
        DELAYED_SAMPLING,
        PARTICLE_FILTERING;

        public Inference over(SemiSymbolic core) {
            return switch (this) {
                case SEMI_SYMBOLIC -> core;
                case DELAYED_SAMPLING -> new DelayedSampling(core);
                case PARTICLE_FILTERING -> new ParticleFiltering(core);
            };
        }
    }

    /**
     * Starts a node for delayed sampling: the variables made until the next call are one vector with these parameters.
     */
    default void beginNode(List<Expr> parameters) {}

    /** A new variable. Its law has passed its checks, and may mention variables that have since been drawn. */
    RandomVariable assume(Law law, Origin origin);

    /** Draws a variable from its marginal distribution, after which it evaluates to a number. */
    void value(RandomVariable variable, String reason);

    /** Conditions on a new variable having this value, and gives the log of its marginal density there. */
    Num observe(Law law, Origin origin, Num... value);

    /** As {@link #observe}, for a variable that has been assumed. */
    Num condition(RandomVariable variable, Num... value);

    /**
     * The variable to draw first when an expression's value is needed. A condition's comes first, since the variables
     * of the side that is not taken then need no draw.
     */
    static RandomVariable firstNeeded(Expr expr) {
        if (expr instanceof Table table) {
            return table.scope().get(0);
        }
        for (Affine.Term term : ((Affine) expr).terms()) {
            if (term.atom() instanceof Atom.Application application) {
                for (Expr operand : application.operands()) {
                    if (!operand.variables().isEmpty()) {
                        return firstNeeded(operand);
                    }
                }
            }
        }
        return expr.variables().get(0);
    }
}
