package dev.hoist.load.hand;

import dev.hoist.load.tracker.Estimate;
import dev.hoist.load.tracker.Tracker;

/** Wheels: a Kalman filter on the forward and the angular velocity. */
final class WheelsFilter implements Tracker {
    private final Estimate estimate = new Estimate(2);
    private final GaussianPair state = new GaussianPair();

    WheelsFilter() {
        reset();
    }

    @Override
    public Estimate step(double[] reading) {
        estimate.logLikelihood = state.observe(1, -2, 1, reading[0]) + state.observe(1, 2, 0.95, reading[1]);
        state.report(estimate);
        state.xx += 1;
        state.yy += 1;
        return estimate;
    }

    @Override
    public void reset() {
        state.start(0, 2500, 2500);
    }
}
