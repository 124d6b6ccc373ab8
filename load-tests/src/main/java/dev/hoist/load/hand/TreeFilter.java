package dev.hoist.load.hand;

import dev.hoist.load.tracker.Estimate;
import dev.hoist.load.tracker.Tracker;

/** Tree: a Kalman filter on a and its child b. */
final class TreeFilter implements Tracker {
    private final Estimate estimate = new Estimate(2);
    private final GaussianPair state = new GaussianPair();

    TreeFilter() {
        reset();
    }

    @Override
    public Estimate step(double[] reading) {
        state.y = state.x;
        state.xy = state.xx;
        state.yy = state.xx + 10;
        estimate.logLikelihood = state.observe(0, 1, 1000, reading[0]) + state.observe(1, 0, 1000, reading[1]);
        state.report(estimate);
        return estimate;
    }

    @Override
    public void reset() {
        state.start(0, 100, 0);
    }
}
