package dev.hoist.symbolic.state;

import dev.hoist.symbolic.expressions.Expr;
import dev.hoist.symbolic.expressions.RandomVariable;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/**
 * What one step did to a state, as far as a smoother must know it. A Gaussian variable is its mean, a formula of its
 * parents, plus a <em>noise</em> that is independent of them. Each change of its law gives it another noise.
 */
public final class History {
    /** A change of the noise of one Gaussian, or of two. */
    public sealed interface Change {}

    /**
     * A swap of two Gaussians. With the noises p and c after it, the parent's was {@code p + gain·c} before, and the
     * child's {@code kept·c − slope·p}.
     */
    public record Rotation(RandomVariable parent, RandomVariable child, Expr slope, Expr gain, Expr kept)
            implements Change {}

    /** A Gaussian that had this mean got another law, or else a value. */
    public record Rewrite(RandomVariable variable, Expr meanBefore, Expr meanAfter, boolean staysGaussian)
            implements Change {}

    private final List<Change> changes = new ArrayList<>();
    private final Map<RandomVariable, Law> first = new TreeMap<>();
    private final Map<RandomVariable, Law> dropped = new TreeMap<>();

    private final Map<RandomVariable, Law> unsettled = new TreeMap<>();
    private final SymbolicState state;
    private int settlingFrom;

    History(SymbolicState state) {
        this.state = state;
        state.variables().forEach(variable -> first.put(variable, state.law(variable)));
    }

    /** The variables with which the step began, in order, and their laws then. */
    public Map<RandomVariable, Law> first() {
        return first;
    }

    /** Call it just before the variables that memory no longer needs are summed out. */
    public void beginSettling() {
        state.variables().forEach(variable -> unsettled.put(variable, state.law(variable)));
        settlingFrom = changes.size();
    }

    /** The laws at that point. */
    public Map<RandomVariable, Law> unsettled() {
        return unsettled;
    }

    /** How many changes came before it. */
    public int settlingFrom() {
        return settlingFrom;
    }

    /** The earliest comes first. */
    public List<Change> changes() {
        return changes;
    }

    /** Each variable that was summed out, with its law given those that were left then. */
    public Map<RandomVariable, Law> dropped() {
        return dropped;
    }
}
