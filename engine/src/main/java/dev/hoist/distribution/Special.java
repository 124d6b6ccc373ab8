package dev.hoist.distribution;

import dev.hoist.trace.Num;
import dev.hoist.trace.Op;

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
}
