package dev.hoist.approximation;

import dev.hoist.trace.Chooser;
import dev.hoist.trace.Formula;
import dev.hoist.trace.FormulaEvaluator;
import dev.hoist.trace.Routine;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** A {@link Reading} of a nonlinear function with Gaussian noise: a Kalman update on the function's regression. */
final class GaussianUpdate implements Routine.Worker {
    /** A residual above this share of the noise is worth more work, even where it is not worth a split. */
    private static final double NEGLIGIBLE = 0.025;
    /** A precise reading passes the fit's error on to the estimate, whose square this many times the tolerance bounds. */
    private static final double PASSED_ON = 0.04;
    /** A squared z-score past which the posterior may lie outside the points that the regression saw. */
    private static final double FAR = 9;

    private static final int MOST_ROUNDS = 12;
    private static final double LOG_TWO_PI = Math.log(2 * Math.PI);

    private final FormulaEvaluator formula;
    private final FactoredGaussian prior;
    private final FactoredGaussian posterior;
    private final FactoredGaussian trial;
    private final Regression fit;
    private final Splitter splitter;
    private final @Nullable ScalarUpdate scalar;
    /** The last call's arguments. The repeats of a step for its summary ask the same again. */
    private final double[] last;
    /** Whether that call made no choice, so that its posterior still stands. */
    private boolean reusable;

    private double lastTolerance;
    private double reading;
    private double noise;
    private double innovation;
    private double variance;

    GaussianUpdate(Reading routine) {
        Formula mean = routine.formula();
        int size = mean.variables();
        formula = new FormulaEvaluator(mean, 0);
        last = new double[FactoredGaussian.chainWidth(size) + 2 + mean.arguments()];
        prior = new FactoredGaussian(size);
        posterior = new FactoredGaussian(size);
        trial = new FactoredGaussian(size);
        fit = new Regression(formula, size);
        splitter = new Splitter(fit, size);
        scalar = size == 1 ? new ScalarUpdate(routine) : null;
    }

    @Override
    public void run(double[] arguments, double[] results, Chooser chooser) {
        int width = FactoredGaussian.chainWidth(prior.size);
        if (reusable
                && chooser.tolerance() == lastTolerance
                && Arrays.equals(last, 0, last.length, arguments, 0, last.length)) {
            report(0, results);
            return;
        }
        reusable = false;
        prior.readChain(arguments, 0);
        reading = arguments[width];
        noise = arguments[width + 1];
        formula.bind(arguments, width + 2);
        double allowed = Math.min(NEGLIGIBLE, chooser.tolerance()) * noise;
        boolean unsplit = fit.fitStraight(prior, PASSED_ON * allowed);
        boolean fitted = unsplit || (scalar != null ? fit.fit(prior) : splitter.narrow(prior, noise, 0, chooser));
        if (fitted) {
            update(prior, posterior);
        }
        boolean settled = fitted
                && !fit.partial
                && fit.residual <= allowed
                && fit.residual * fit.explained <= PASSED_ON * allowed * variance
                && innovation * innovation <= FAR * variance;
        if (!settled && scalar != null) {
            scalar.run(arguments, results, chooser);
            return;
        }
        if (!fitted) {
            results[0] = Double.NEGATIVE_INFINITY;
            return;
        }
        // Where the function folds over, a fit about the posterior would settle on one of several answers.
        if (!settled && fit.residual < fit.explained) {
            iterate();
        }
        if (unsplit || scalar != null) {
            reusable = true;
            lastTolerance = chooser.tolerance();
            System.arraycopy(arguments, 0, last, 0, last.length);
        }
        report(chooser.takeLogWeight(), results);
    }

    private void report(double logWeight, double[] results) {
        double surprise = innovation * (innovation / variance);
        results[0] = logWeight - 0.5 * (LOG_TWO_PI + Math.log(variance) + surprise);
        results[Reading.SURPRISE] = surprise;
        posterior.writeChain(results, Reading.FIRST_RESULT);
    }

    /** Updates the prior by the fit that was made over some Gaussian. */
    private void update(FactoredGaussian over, FactoredGaussian into) {
        innovation = reading - fit.mean;
        for (int i = 0; i < prior.size; i++) {
            innovation += fit.slopes[i] * (over.mean[i] - prior.mean[i]);
        }
        into.copy(prior);
        variance = into.observe(fit.slopes, noise + fit.residual, innovation);
    }

    /** Fits again about the posterior until that stays put. If it never does, the first update stands. */
    private void iterate() {
        double firstInnovation = innovation;
        double firstVariance = variance;
        double before = noise + fit.residual;
        trial.copy(posterior);
        for (int round = 0; round < MOST_ROUNDS && fit.fit(trial); round++) {
            double moved = 0;
            for (int i = 0; i < prior.size; i++) {
                moved += fit.slopes[i] * (trial.mean[i] - prior.mean[i]);
            }
            update(trial, trial);
            double now = noise + fit.residual;
            moved -= innovation * (1 - now / variance);
            if (moved * moved <= 0.01 * now && now >= 0.8 * before) {
                posterior.copy(trial);
                return;
            }
            before = now;
        }
        innovation = firstInnovation;
        variance = firstVariance;
    }
}
