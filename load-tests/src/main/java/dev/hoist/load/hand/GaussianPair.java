package dev.hoist.load.hand;

import dev.hoist.load.tracker.Estimate;

/** Two jointly Gaussian numbers, x and y. */
final class GaussianPair {
    double x;
    double y;
    double xx;
    double xy;
    double yy;

    void start(double meanX, double varianceX, double varianceY) {
        x = meanX;
        y = 0;
        xx = varianceX;
        xy = 0;
        yy = varianceY;
    }

    /** The Kalman update for a reading of a·x + b·y. Gives its log likelihood. */
    double observe(double a, double b, double noise, double reading) {
        double withX = a * xx + b * xy;
        double withY = a * xy + b * yy;
        double spread = a * withX + b * withY + noise;
        double error = reading - (a * x + b * y);
        double gainX = withX / spread;
        double gainY = withY / spread;
        x += gainX * error;
        y += gainY * error;
        xx -= gainX * withX;
        xy -= gainX * withY;
        yy -= gainY * withY;
        return Normal.logDensity(error, spread);
    }

    void report(Estimate estimate) {
        estimate.set(0, x, xx);
        estimate.set(1, y, yy);
    }
}
