package dev.hoist.approximation;

import dev.hoist.trace.Formula;
import dev.hoist.trace.Routine;

/**
 * Conditions Gaussians on a reading that no rule covers, and gives this branch's part of the posterior.
 *
 * <p>The arguments are the variables' chain, the reading, the variance of its noise, and the formula's own. After the
 * {@link #FIRST_RESULT first results} comes the new chain. The weight includes the reading's likelihood.
 *
 * @param dimensions about how many Gaussians the reading bears on
 */
public record Reading(Kind kind, Formula formula, int dimensions) implements Routine {
    /** The result that is 0 if the routine declined, and changed nothing. */
    public static final int ACCEPTED = 1;
    /** The result that says how far off the reading was, on the scale of a squared z-score. */
    public static final int SURPRISE = 2;

    public static final int FIRST_RESULT = 3;

    /** What the formula gives. */
    public enum Kind {
        /** The mean of a Gaussian reading. */
        GAUSSIAN,
        /** The reading itself, which has no noise. There is one variable. */
        NOISELESS,
        /** The log likelihood, and then the surprise. There is one variable; the reading and the noise are unused. */
        LIKELIHOOD
    }

    @Override
    public int results() {
        return FIRST_RESULT + FactoredGaussian.chainWidth(formula.variables());
    }

    @Override
    public Worker newWorker() {
        Worker update = kind == Kind.GAUSSIAN ? new GaussianUpdate(this) : new ScalarUpdate(this);
        return (arguments, results, chooser) -> {
            results[0] = 0;
            results[ACCEPTED] = chooser.mayApproximate() ? 1 : 0;
            if (chooser.mayApproximate()) {
                update.run(arguments, results, chooser);
            }
        };
    }
}
