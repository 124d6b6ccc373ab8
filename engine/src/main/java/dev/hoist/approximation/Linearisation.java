package dev.hoist.approximation;

import dev.hoist.trace.Formula;
import dev.hoist.trace.FormulaEvaluator;
import dev.hoist.trace.Routine;

/**
 * Replaces a function of Gaussians by an affine one plus noise, splitting them where it bends too much.
 *
 * <p>The arguments are the variables' chain, the variance of the noise that the model adds to the function, and the
 * formula's own. After the {@link #FIRST_RESULT first results} come the new chain, and then the function as one more link
 * of it.
 */
public record Linearisation(Formula function) implements Routine {
    /** The result that is 0 if the routine declined, and changed nothing. */
    public static final int ACCEPTED = 1;

    public static final int FIRST_RESULT = 2;

    /** A transition may have no noise at all, so a share of the spread that it passes on is tolerated as well. */
    private static final double EXPLAINED_SHARE = 0.25;

    @Override
    public int results() {
        return FIRST_RESULT + FactoredGaussian.chainWidth(function.variables() + 1);
    }

    @Override
    public Worker newWorker() {
        int size = function.variables();
        int width = FactoredGaussian.chainWidth(size);
        FormulaEvaluator formula = new FormulaEvaluator(function, 0);
        FactoredGaussian gaussian = new FactoredGaussian(size);
        Regression fit = new Regression(formula, size);
        Splitter splitter = new Splitter(fit, size);
        return (arguments, results, chooser) -> {
            results[0] = 0;
            results[ACCEPTED] = chooser.mayApproximate() ? 1 : 0;
            if (!chooser.mayApproximate()) {
                return;
            }
            gaussian.readChain(arguments, 0);
            formula.bind(arguments, width + 1);
            boolean fitted = splitter.narrow(gaussian, arguments[width], EXPLAINED_SHARE, chooser);
            results[0] = fitted ? chooser.takeLogWeight() : Double.NEGATIVE_INFINITY;
            gaussian.writeChain(results, FIRST_RESULT);
            int link = FIRST_RESULT + width;
            results[link] = fit.mean;
            for (int i = 0; i < size; i++) {
                results[link] -= fit.slopes[i] * gaussian.mean[i];
                results[link + 1 + i] = fit.slopes[i];
            }
            results[link + 1 + size] = fit.residual;
        };
    }
}
