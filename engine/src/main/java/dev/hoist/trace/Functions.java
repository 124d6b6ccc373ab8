package dev.hoist.trace;

import org.apache.commons.math3.special.Beta;
import org.apache.commons.math3.special.Gamma;

/** The arithmetic that the interpreter and the kernels both call, which is why they agree to the bit. */
public final class Functions {
    private Functions() {}

    public static double less(double a, double b) {
        return a < b ? 1 : 0;
    }

    public static double lessOrEqual(double a, double b) {
        return a <= b ? 1 : 0;
    }

    public static double equal(double a, double b) {
        return a == b ? 1 : 0;
    }

    public static double select(double condition, double then, double otherwise) {
        return condition != 0 ? then : otherwise;
    }

    /** A divisor that is underflowing has too few digits left to give a true ratio, and counts as zero. */
    public static double divideOr(double a, double b, double ifZero) {
        return Math.abs(b) < Double.MIN_NORMAL ? ifZero : a / b;
    }

    /** a · b, where b is a logarithm and 0 · log 0 is 0. */
    public static double timesLog(double a, double log) {
        return a == 0 ? 0 : a * log;
    }

    /** a + b, or 0 if they cancel to within their rounding errors. */
    public static double cancel(double a, double b) {
        double sum = a + b;
        return Math.abs(sum) < 0x1p-44 * Math.abs(a) ? 0 : sum;
    }

    public static double abs(double a) {
        return Math.abs(a);
    }

    public static double min(double a, double b) {
        return Math.min(a, b);
    }

    public static double max(double a, double b) {
        return Math.max(a, b);
    }

    public static double floor(double a) {
        return Math.floor(a);
    }

    public static double truncate(double a) {
        // Adding zero turns -0.0, which is no int, into 0.
        return (a < 0 ? Math.ceil(a) : Math.floor(a)) + 0.0;
    }

    public static double sqrt(double a) {
        return Math.sqrt(a);
    }

    public static double exp(double a) {
        return Math.exp(a);
    }

    public static double expm1(double a) {
        return StrictMath.expm1(a);
    }

    public static double log(double a) {
        return Math.log(a);
    }

    public static double log1p(double a) {
        return StrictMath.log1p(a);
    }

    /** Strict, because the JIT rewrites Math.pow for some constant exponents, and a kernel's exponents are constants. */
    public static double power(double a, double b) {
        return StrictMath.pow(a, b);
    }

    public static double sin(double a) {
        return Math.sin(a);
    }

    public static double cos(double a) {
        return Math.cos(a);
    }

    public static double tan(double a) {
        return Math.tan(a);
    }

    public static double tanh(double a) {
        return StrictMath.tanh(a);
    }

    public static double atan(double a) {
        return StrictMath.atan(a);
    }

    public static double atan2(double y, double x) {
        return StrictMath.atan2(y, x);
    }

    public static double logGamma(double a) {
        return Gamma.logGamma(a);
    }

    public static double logBeta(double a, double b) {
        return Double.isFinite(a + b) ? Beta.logBeta(a, b) : Double.NaN;
    }
}
