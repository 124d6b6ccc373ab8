package dev.hoist.load.hand;

import dev.hoist.load.tracker.Estimate;
import dev.hoist.load.tracker.Tracker;

/** Kalman-1D. The fields hold the prediction for the next step. */
final class WalkFilter implements Tracker {
    private final Estimate estimate = new Estimate(1);
    private double mean;
    private double variance = 2500;

    @Override
    public Estimate step(double[] reading) {
        double error = reading[0] - mean;
        double spread = variance + 1;
        double gain = variance / spread;
        estimate.logLikelihood = Normal.logDensity(error, spread);
        mean += gain * error;
        variance *= 1 - gain;
        estimate.set(0, mean, variance);
        variance += 1;
        return estimate;
    }

    @Override
    public void reset() {
        mean = 0;
        variance = 2500;
    }
}
