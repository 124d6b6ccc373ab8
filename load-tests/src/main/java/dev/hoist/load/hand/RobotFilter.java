package dev.hoist.load.hand;

import static dev.hoist.load.hand.Accelerometer.DT;
import static dev.hoist.load.hand.Accelerometer.GPS_NOISE;
import static dev.hoist.load.hand.Accelerometer.MOTION_NOISE;

import dev.hoist.load.tracker.Estimate;
import dev.hoist.load.tracker.Tracker;

/** Robot: a Kalman filter on the position (x) and the speed (y), with the matrices multiplied out. */
final class RobotFilter implements Tracker {
    private final Estimate estimate = new Estimate(3);
    private final GaussianPair state = new GaussianPair();
    private boolean started;

    @Override
    public Estimate step(double[] reading) {
        if (started) {
            state.x += DT * state.y + reading[0];
            state.y += DT * estimate.mean[2] + reading[1];
            state.xx += 2 * DT * state.xy + DT * DT * state.yy + MOTION_NOISE;
            state.xy += DT * state.yy;
            state.yy += DT * DT * estimate.variance[2] + MOTION_NOISE;
        } else {
            state.start(50, MOTION_NOISE, MOTION_NOISE);
        }
        Accelerometer.observe(started ? reading[2] : 0.5, reading[3], estimate);
        started = true;
        if (!Double.isNaN(reading[4])) {
            estimate.logLikelihood += state.observe(1, 0, GPS_NOISE, reading[4]);
        }
        state.report(estimate);
        return estimate;
    }

    @Override
    public void reset() {
        started = false;
    }
}
