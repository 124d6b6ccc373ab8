package dev.hoist.load.hand;

import dev.hoist.load.tracker.Estimate;
import dev.hoist.load.tracker.Tracker;

/** Beta-Bernoulli: two counts. */
final class CoinFilter implements Tracker {
    private final Estimate estimate = new Estimate(1);
    private double heads = 1;
    private double tails = 1;

    @Override
    public Estimate step(double[] reading) {
        double y = reading[0];
        estimate.logLikelihood = Math.log((y * heads + (1 - y) * tails) / (heads + tails));
        heads += y;
        tails += 1 - y;
        double mean = heads / (heads + tails);
        estimate.set(0, mean, mean * (1 - mean) / (heads + tails + 1));
        return estimate;
    }

    @Override
    public void reset() {
        heads = 1;
        tails = 1;
    }
}
