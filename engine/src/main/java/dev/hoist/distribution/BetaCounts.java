package dev.hoist.distribution;

import dev.hoist.trace.Num;
import org.apache.commons.numbers.gamma.Trigamma;

/**
 * The distribution functions of counts whose probability is a beta variable, which have no closed form. Such a count is
 * at most k just when one beta variable lies below another, so far from 0 an integral takes the place of the sum.
 */
final class BetaCounts {
    /** Up to this count the masses are added. */
    static final int MOST_SUMMED = 200;

    /** Beyond these log odds a beta density is an exponential to every digit, and the odds are about to overflow. */
    private static final double FAR = 700;

    private BetaCounts() {}

    /** The probability of at most x, which is not above {@link #MOST_SUMMED}. */
    static double sum(Univariate family, double[] parameters, double x) {
        Num[] known = Families.known(parameters);
        double mass = 0;
        for (int k = 0; k <= x; k++) {
            mass += Math.exp(family.score(known, Num.of(k)).peek());
        }
        return Math.min(1, mass);
    }

    /** The quantile, or NaN if it is above {@link #MOST_SUMMED}. */
    static double nearQuantile(Univariate family, double[] parameters, double level) {
        Num[] known = Families.known(parameters);
        double mass = 0;
        for (int k = 0; k <= MOST_SUMMED; k++) {
            mass += Math.exp(family.score(known, Num.of(k)).peek());
            if (mass >= level || k == family.highest(parameters)) {
                return k;
            }
        }
        return Double.NaN;
    }

    /** The probability that a beta (a, b) variable is below an independent beta (c, d). */
    static double below(double a, double b, double c, double d) {
        return logOddsVariance(c, d) <= logOddsVariance(a, b) ? integral(a, b, c, d) : integral(d, c, b, a);
    }

    private static double logOddsVariance(double a, double b) {
        return Trigamma.value(a) + Trigamma.value(b);
    }

    /**
     * The trapezoid rule over the log odds of the second variable, which is the narrower. Both functions are smooth on the
     * scale of its stride, so the rule is good to about 12 digits.
     */
    private static double integral(double a, double b, double c, double d) {
        double stride = Math.min(0.2, Math.sqrt(logOddsVariance(c, d)) / 3);
        double mode = Math.log(c) - Math.log(d);
        double total = 0;
        double below = 0;
        for (int side = -1; side <= 1; side += 2) {
            for (int i = side < 0 ? -1 : 0; ; i += side) {
                double offset = i * stride;
                double weight = Math.exp(-c * logOfBlend(d / (c + d), c / (c + d), -offset)
                        - d * logOfBlend(c / (c + d), d / (c + d), offset));
                double logOdds = mode + offset;
                double mass = Tails.lowerBeta(1 / (1 + Math.exp(-logOdds)), 1 / (1 + Math.exp(logOdds)), a, b);
                total += weight;
                below += weight * mass;
                if (side * logOdds > FAR) {
                    // The remaining terms are geometric series.
                    double rest = weight / Math.expm1(stride * (side < 0 ? c : d));
                    double joint = weight / Math.expm1(stride * (side < 0 ? a + c : b + d));
                    total += rest;
                    below += side < 0 ? mass * joint : rest - (1 - mass) * joint;
                    break;
                } else if (!(weight > 1e-22)) {
                    break;
                }
            }
        }
        return Math.min(1, below / total);
    }

    /** log (q + p·e^t), where p + q = 1. */
    private static double logOfBlend(double p, double q, double t) {
        double change = p * Math.expm1(t);
        return Math.abs(change) < 0.5
                ? Math.log1p(change)
                : t > 0 ? t + Math.log(p + q * Math.exp(-t)) : Math.log(q + p * Math.exp(t));
    }
}
