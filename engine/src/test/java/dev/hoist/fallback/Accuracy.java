package dev.hoist.fallback;

import dev.hoist.Posterior;
import java.util.List;

/**
 * How close a run is to a reference, for its worst output.
 *
 * @param error the root mean square of the means' errors, in the reference's standard deviations
 * @param shareOfGoodSds the share of steps whose standard deviation is within 0.6 to 1.6 of the reference's
 */
record Accuracy(double error, double shareOfGoodSds) {
    interface Reference {
        /** Moment 0 is the mean, and 1 the variance. */
        double at(int step, int output, int moment);
    }

    static Accuracy of(List<Posterior> got, int outputs, int firstStep, Reference reference) {
        double error = 0;
        double share = 1;
        int counted = got.size() - firstStep;
        for (int output = 0; output < outputs; output++) {
            double squares = 0;
            double good = 0;
            for (int step = firstStep; step < got.size(); step++) {
                double variance = reference.at(step, output, 1);
                squares += Math.pow(got.get(step).mean(output) - reference.at(step, output, 0), 2) / variance;
                double ratio = Math.sqrt(got.get(step).variance(output) / variance);
                good += ratio >= 0.6 && ratio <= 1.6 ? 1 : 0;
            }
            error = Math.max(error, Math.sqrt(squares / counted));
            share = Math.min(share, good / counted);
        }
        return new Accuracy(error, share);
    }
}
