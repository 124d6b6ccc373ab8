package dev.hoist.distribution;

import dev.hoist.trace.Num;
import dev.hoist.trace.Op;
import org.apache.commons.math3.special.Beta;
import org.apache.commons.math3.special.Gamma;
import org.apache.commons.numbers.gamma.Erfc;

/** The special functions that several families share. */
final class Special {
    private Special() {}

    static Num within(Num inSupport, Num score) {
        return inSupport.select(score, Num.MINUS_INFINITY);
    }

    static Num logGamma(Num a) {
        return a.apply(Op.LOG_GAMMA);
    }

    static Num logBeta(Num a, Num b) {
        return a.apply(Op.LOG_BETA, b);
    }

    static Num log1p(Num a) {
        return a.apply(Op.LOG1P);
    }

    /** The log of (a + b)! / (a! b!), through the beta function, which does not cancel for large counts. */
    static Num logChoose(Num a, Num b) {
        return logBeta(a.plus(1), b.plus(1)).plus(a.plus(b).plus(1).log()).negate();
    }

    /** The log of Γ(r + k) / (Γ(r) k!). */
    static Num logMultichoose(Num r, Num k) {
        return logBeta(r, k.plus(1)).plus(r.plus(k).log()).negate();
    }

    /** A positive variate from its logarithm, kept off zero so that it can serve as a parameter. */
    static Num positive(Num log) {
        return log.exp().apply(Op.MAX, Num.of(Double.MIN_NORMAL));
    }

    static double normalCdf(double z) {
        return 0.5 * Erfc.value(-z / Math.sqrt(2));
    }

    static double lowerGamma(double shape, double x) {
        return x <= 0 ? 0 : x > gammaTail(shape) ? 1 : Gamma.regularizedGammaP(shape, x);
    }

    static double upperGamma(double shape, double x) {
        return x <= 0 ? 1 : x > gammaTail(shape) ? 0 : Gamma.regularizedGammaQ(shape, x);
    }

    /** Past this the upper tail is below the least double, and the library's continued fraction may overflow. */
    private static double gammaTail(double shape) {
        return shape + 50 * Math.sqrt(shape) + 1000;
    }

    static double lowerBeta(double x, double a, double b) {
        return x <= 0 ? 0 : x >= 1 ? 1 : Beta.regularizedBeta(x, a, b);
    }

    /** The probability of at most x failures before the r-th success. */
    static double negativeBinomialCdf(double r, double p, double x) {
        return x < 0 ? 0 : x > 0x1p53 ? 1 : lowerBeta(p, r, Math.floor(x) + 1);
    }

    /** Adds up the mass of a count with no closed form, as far as {@code reaches} or {@code x}, and gives both. */
    static Sum sumMass(Univariate family, double[] parameters, double x, double reaches) {
        Num[] known = Families.known(parameters);
        // Bounds the time spent on a heavy tail; the mass beyond is then taken to lie at the bound.
        double last = Math.min(family.highest(parameters), 1e6);
        double mass = 0;
        double k = -1;
        while (k + 1 <= x && k < last && mass < reaches) {
            k++;
            mass += Math.exp(family.score(known, Num.of(k)).peek());
        }
        return new Sum(k, k == family.highest(parameters) ? 1 : Math.min(mass, 1));
    }

    record Sum(double count, double mass) {}
}
