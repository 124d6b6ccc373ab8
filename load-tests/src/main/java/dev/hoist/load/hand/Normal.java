package dev.hoist.load.hand;

/** The Gaussian density. */
public final class Normal {
    public static final double LOG_TWO_PI = Math.log(2 * Math.PI);

    private Normal() {}

    public static double logDensity(double error, double variance) {
        return -0.5 * (LOG_TWO_PI + Math.log(variance) + error * error / variance);
    }
}
