package dev.hoist.distribution;

import org.apache.commons.numbers.gamma.Erfc;
import org.apache.commons.numbers.gamma.RegularizedBeta;
import org.apache.commons.numbers.gamma.RegularizedGamma;

/** The distribution functions that several families share. They keep their digits however large the parameters are. */
final class Tails {
    /** From this shape on, a series about the normal is good to 12 digits, and the library's fractions take too long. */
    private static final double NEARLY_NORMAL = 1e8;

    /** Beyond this ratio of its shapes, a beta variable is a scaled gamma to every digit. */
    private static final double NEARLY_GAMMA = 1e22;

    private Tails() {}

    static double normal(double z) {
        return 0.5 * Erfc.value(-z / Math.sqrt(2));
    }

    static double lowerGamma(double shape, double x) {
        if (x <= 0 || x > gammaEnd(shape)) {
            return x <= 0 ? 0 : 1;
        }
        double sd = Math.sqrt(shape);
        return shape < NEARLY_NORMAL
                ? RegularizedGamma.P.value(shape, x)
                : edgeworth((x - shape) / sd, 2 / sd, 6 / shape);
    }

    static double upperGamma(double shape, double x) {
        if (x <= 0 || x > gammaEnd(shape)) {
            return x <= 0 ? 1 : 0;
        }
        double sd = Math.sqrt(shape);
        return shape < NEARLY_NORMAL
                ? RegularizedGamma.Q.value(shape, x)
                : edgeworth((shape - x) / sd, -2 / sd, 6 / shape);
    }

    /** Past this the upper tail is below the least double, and the library's continued fraction may overflow. */
    private static double gammaEnd(double shape) {
        return shape + 50 * Math.sqrt(shape) + 1000;
    }

    /** The probability that a beta variable is at most x. The caller gives y = 1 − x too, since x may round to 1. */
    static double lowerBeta(double x, double y, double a, double b) {
        if (x <= 0 || y <= 0) {
            return x <= 0 ? 0 : 1;
        } else if (Math.min(a, b) >= NEARLY_NORMAL) {
            double n = a + b;
            double p = a / n;
            double q = b / n;
            double spread = Math.sqrt(n * p * q);
            double z = (x < y ? x - p : q - y) * Math.sqrt(n + 1) / Math.sqrt(p * q);
            return edgeworth(z, 2 * (q - p) / spread, 6 * ((p - q) * (p - q) - p * q) / (spread * spread));
        } else if (b > NEARLY_GAMMA * Math.max(a, 1)) {
            return lowerGamma(a, b * x);
        } else if (a > NEARLY_GAMMA * Math.max(b, 1)) {
            return upperGamma(b, a * y);
        }
        return x <= y ? RegularizedBeta.value(x, a, b) : RegularizedBeta.complement(y, b, a);
    }

    /** Edgeworth's series for a standardised variable, as far as its excess kurtosis. */
    private static double edgeworth(double z, double skewness, double kurtosis) {
        if (Math.abs(z) > 40) {
            return z < 0 ? 0 : 1;
        }
        double square = z * z;
        double correction = skewness / 6 * (square - 1)
                + kurtosis / 24 * z * (square - 3)
                + skewness * skewness / 72 * z * (square * (square - 10) + 15);
        return Math.max(0, Math.min(1, normal(z) - Math.exp(-square / 2) / Math.sqrt(2 * Math.PI) * correction));
    }

    /** The probability of at most x failures before the r-th success, where q = 1 − p. */
    static double negativeBinomial(double r, double p, double q, double x) {
        return x < 0 ? 0 : lowerBeta(p, q, r, Math.floor(x) + 1);
    }
}
