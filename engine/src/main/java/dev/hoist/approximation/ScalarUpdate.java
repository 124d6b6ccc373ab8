package dev.hoist.approximation;

import dev.hoist.trace.Chooser;
import dev.hoist.trace.Formula;
import dev.hoist.trace.FormulaEvaluator;
import dev.hoist.trace.KeyedRandom;
import dev.hoist.trace.Routine;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** A {@link Reading} of one variable, whose posterior is worked out in full and then cut into Gaussian parts. */
final class ScalarUpdate implements Routine.Worker {
    /** A power of two. */
    private static final int REMEMBERED = 256;

    private static final double LOG_TWO_PI = Math.log(2 * Math.PI);

    /** A posterior that will be asked for again: by the branch of each of its parts, or by the repeats for a summary. */
    @SuppressWarnings("ArrayRecordComponent") // Never compared.
    private record Remembered(double[] arguments, int tickets, double tolerance, Parts parts) {}

    private final Reading.Kind kind;
    private final int argumentCount;
    private final FormulaEvaluator formula;
    private final FormulaEvaluator surprise;
    private final Quadrature quadrature = new Quadrature();
    private final MildUpdate mild = new MildUpdate();
    private final Integrand logLikelihood;
    private final Slicer slicer;
    private final Parts fresh = new Parts();
    private final @Nullable Remembered[] remembered = new Remembered[REMEMBERED];
    private final long[] lastPriors = new long[REMEMBERED];
    private final double[] one = new double[1];
    private double mean;
    private double sd;
    private double reading;
    private double noise;

    ScalarUpdate(Reading routine) {
        Formula source = routine.formula();
        kind = routine.kind();
        slicer = new Slicer(routine.dimensions());
        argumentCount = 4 + source.arguments();
        formula = new FormulaEvaluator(source, 0);
        logLikelihood = kind == Reading.Kind.GAUSSIAN ? this::scoreGaussian : this::evaluate;
        surprise = kind == Reading.Kind.LIKELIHOOD ? new FormulaEvaluator(source, 1) : formula;
    }

    @Override
    public void run(double[] arguments, double[] results, Chooser chooser) {
        mean = arguments[0];
        sd = Math.sqrt(arguments[1]);
        Parts parts = posterior(arguments, chooser);
        if (parts.count == 0) {
            results[0] = Double.NEGATIVE_INFINITY;
            return;
        }
        int part = chooser.choosePart(parts.weights, parts.count);
        results[0] = parts.logMass + chooser.takeLogWeight();
        results[Reading.SURPRISE] = parts.surprise;
        results[Reading.FIRST_RESULT] = mean + sd * parts.means[part];
        results[Reading.FIRST_RESULT + 1] = arguments[1] * parts.variances[part];
    }

    private Parts posterior(double[] arguments, Chooser chooser) {
        long prior = KeyedRandom.derive(Double.doubleToRawLongBits(mean), Double.doubleToRawLongBits(sd));
        int place = (int) prior & (REMEMBERED - 1);
        Remembered known = remembered[place];
        if (known != null
                && !chooser.isRandom()
                && known.tickets == chooser.mostParts()
                && known.tolerance == chooser.tolerance()
                && Arrays.equals(known.arguments, 0, argumentCount, arguments, 0, argumentCount)) {
            return known.parts;
        }
        reading = arguments[2];
        noise = arguments[3];
        formula.bind(arguments, 4);
        slicer.begin(fresh, chooser);
        if (kind == Reading.Kind.NOISELESS) {
            new LevelSet(this::evaluate, reading).solve(slicer, fresh);
        } else if (chooser.isRandom() && mild.apply(logLikelihood, fresh)) {
            fresh.surprise = surpriseAt(fresh.means[0], arguments);
        } else if (quadrature.integrate(logLikelihood, mean / sd)) {
            quadrature.divide(slicer, fresh);
            fresh.surprise = surpriseAt(quadrature.mode(), arguments);
        }
        boolean again = lastPriors[place] == prior;
        lastPriors[place] = prior;
        if ((fresh.count > 1 || again) && !chooser.isRandom()) {
            remembered[place] = new Remembered(
                    Arrays.copyOf(arguments, argumentCount), chooser.mostParts(), chooser.tolerance(), fresh.copy());
        }
        return fresh;
    }

    /** At the mode of a linear-Gaussian posterior, the two terms add up to the reading's squared z-score. */
    private double surpriseAt(double z, double[] arguments) {
        surprise.bind(arguments, 4);
        double value = surprise.at(mean + sd * z, one);
        double given = kind == Reading.Kind.GAUSSIAN ? (reading - value) * (reading - value) / noise : value;
        return z * z + (given >= 0 ? given : 0);
    }

    private void evaluate(double[] z, double[] values, int count) {
        for (int first = 0; first < count; first += FormulaEvaluator.BLOCK) {
            int points = Math.min(FormulaEvaluator.BLOCK, count - first);
            for (int i = 0; i < points; i++) {
                formula.set(0, i, mean + sd * z[first + i]);
            }
            formula.evaluate(points, values, first);
        }
    }

    private void scoreGaussian(double[] z, double[] values, int count) {
        evaluate(z, values, count);
        double constant = LOG_TWO_PI + Math.log(noise);
        for (int i = 0; i < count; i++) {
            double error = reading - values[i];
            values[i] = -0.5 * (constant + error * (error / noise));
        }
    }
}
