package dev.hoist.load.hand;

import static dev.hoist.load.hand.Accelerometer.DT;
import static dev.hoist.load.hand.Accelerometer.GPS_NOISE;
import static dev.hoist.load.hand.Accelerometer.MOTION_NOISE;

import dev.hoist.load.tracker.Estimate;
import dev.hoist.load.tracker.Tracker;

/** Delayed GPS: a Kalman filter on a ring of the last six positions, and the speed. */
final class DelayedGpsFilter implements Tracker {
    private static final int WINDOW = 6;
    private static final int SPEED = WINDOW;
    private static final int SIZE = WINDOW + 1;

    private final Estimate estimate = new Estimate(3);
    private final double[] mean = new double[SIZE];
    private final double[][] covariance = new double[SIZE][SIZE];
    private final double[] column = new double[SIZE];
    private int now;
    private boolean started;

    @Override
    public Estimate step(double[] reading) {
        if (started) {
            predict(reading);
        } else {
            start();
        }
        Accelerometer.observe(started ? reading[2] : 0.5, reading[3], estimate);
        started = true;
        if (!Double.isNaN(reading[4])) {
            estimate.logLikelihood += observe((now + WINDOW - (int) reading[4]) % WINDOW, reading[5]);
        }
        estimate.set(0, mean[now], covariance[now][now]);
        estimate.set(1, mean[SPEED], covariance[SPEED][SPEED]);
        return estimate;
    }

    /** The first position also stands for those before it. */
    private void start() {
        for (int i = 0; i < SIZE; i++) {
            mean[i] = i == SPEED ? 0 : 50;
            for (int j = 0; j < SIZE; j++) {
                covariance[i][j] = (i == SPEED) == (j == SPEED) ? MOTION_NOISE : 0;
            }
        }
    }

    private void predict(double[] command) {
        int next = now + 1 == WINDOW ? 0 : now + 1;
        double[] position = covariance[now];
        double[] speed = covariance[SPEED];
        double variance = position[now] + 2 * DT * position[SPEED] + DT * DT * speed[SPEED] + MOTION_NOISE;
        for (int i = 0; i < SIZE; i++) {
            double between = position[i] + DT * speed[i];
            covariance[next][i] = between;
            covariance[i][next] = between;
        }
        covariance[next][next] = variance;
        speed[SPEED] += DT * DT * estimate.variance[2] + MOTION_NOISE;
        mean[next] = mean[now] + DT * mean[SPEED] + command[0];
        mean[SPEED] += DT * estimate.mean[2] + command[1];
        now = next;
    }

    private double observe(int slot, double fix) {
        System.arraycopy(covariance[slot], 0, column, 0, SIZE);
        double spread = column[slot] + GPS_NOISE;
        double error = fix - mean[slot];
        for (int i = 0; i < SIZE; i++) {
            double gain = column[i] / spread;
            mean[i] += gain * error;
            for (int j = 0; j < SIZE; j++) {
                covariance[i][j] -= gain * column[j];
            }
        }
        return Normal.logDensity(error, spread);
    }

    @Override
    public void reset() {
        started = false;
    }
}
