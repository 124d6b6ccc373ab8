package dev.hoist.load.hand;

import dev.hoist.load.tracker.Estimate;

/** The robot's acceleration. It starts afresh from each command, so it is independent of the position and the speed. */
final class Accelerometer {
    static final double DT = 0.1;
    static final double MOTION_NOISE = 0.01;
    static final double GPS_NOISE = 0.001;
    private static final double NOISE = 0.1;
    private static final double GAIN = MOTION_NOISE / (MOTION_NOISE + NOISE);

    private Accelerometer() {}

    /** Sets the estimate's acceleration, and starts its log likelihood. */
    static void observe(double command, double reading, Estimate estimate) {
        double error = reading - command;
        estimate.set(2, command + GAIN * error, GAIN * NOISE);
        estimate.logLikelihood = Normal.logDensity(error, MOTION_NOISE + NOISE);
    }
}
