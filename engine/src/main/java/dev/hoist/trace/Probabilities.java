package dev.hoist.trace;

/**
 * Arithmetic on probabilities that cannot underflow. A number that is not negative is the probability itself. One too
 * small for that is held as its logarithm, which is negative. So the usual case costs a comparison, and rounds as plain
 * arithmetic does. Each method on doubles is the {@link Op} of the same name.
 */
public final class Probabilities {
    /** The least result that is held as itself. It is far enough above the least double to keep all its digits. */
    public static final double LEAST_PLAIN = 0x1p-900;

    private static final double LOG_LEAST_PLAIN = Math.log(LEAST_PLAIN);

    private Probabilities() {}

    public static Num product(Num a, Num b) {
        return a.is(0) || b.is(0) || a.is(1) || b.is(1) ? a.times(b) : a.apply(Op.PROBABILITY_PRODUCT, b);
    }

    public static Num sum(Num a, Num b) {
        return a.is(0) ? b : b.is(0) ? a : a.apply(Op.PROBABILITY_SUM, b);
    }

    /** A part of a whole, or {@code ifZero} if the whole is 0. */
    public static Num share(Num part, Num whole, Num ifZero) {
        if (whole.is(0)) {
            return ifZero;
        } else if (part.sameAs(whole) && ifZero.is(1)) {
            return Num.ONE;
        }
        return whole.is(1) || (part.is(0) && (whole.isKnown() || ifZero.is(0)))
                ? part
                : part.apply(Op.PROBABILITY_SHARE, whole, ifZero);
    }

    /** A probability times e to a power that is at most 0. */
    public static Num scaled(Num p, Num power) {
        return p.is(0) || power.is(0)
                ? p
                : power.is(Double.NEGATIVE_INFINITY) ? Num.ZERO : p.apply(Op.PROBABILITY_SCALED, power);
    }

    public static Num log(Num p) {
        return p.apply(Op.PROBABILITY_LOG);
    }

    /** The probability as an ordinary number, which may underflow. */
    public static Num plain(Num p) {
        return p.apply(Op.PROBABILITY_PLAIN);
    }

    /** The bool of whether it is above 0. */
    public static Num isPossible(Num p) {
        return Num.ZERO.less(p.abs());
    }

    public static double probabilityProduct(double a, double b) {
        double product = a * b;
        if (product >= LEAST_PLAIN && a > 0) {
            return product;
        }
        return a == 0 || b == 0 ? 0 : ofLog(probabilityLog(a) + probabilityLog(b));
    }

    public static double probabilitySum(double a, double b) {
        return a < 0 || b < 0 ? sumOfLogs(probabilityLog(a), probabilityLog(b), Math.max(a, b)) : a + b;
    }

    private static double sumOfLogs(double a, double b, double larger) {
        double gap = Math.abs(a - b);
        // The larger is returned as it came where the other adds nothing, since its logarithm has fewer digits.
        return larger > 0 && gap > 40 ? larger : ofLog(Math.max(a, b) + StrictMath.log1p(Math.exp(-gap)));
    }

    public static double probabilityShare(double part, double whole, double ifZero) {
        if (part >= 0 && whole > 0) {
            return part / whole;
        }
        return whole == 0 ? ifZero : ofLog(probabilityLog(part) - probabilityLog(whole));
    }

    public static double probabilityScaled(double p, double power) {
        double scaled = p * Math.exp(power);
        return scaled >= LEAST_PLAIN ? scaled : ofLog(probabilityLog(p) + power);
    }

    public static double probabilityLog(double p) {
        return p < 0 ? p : Math.log(p);
    }

    public static double probabilityPlain(double p) {
        return p < 0 ? Math.exp(p) : p;
    }

    private static double ofLog(double log) {
        return log < LOG_LEAST_PLAIN && log != Double.NEGATIVE_INFINITY ? log : Math.exp(log);
    }
}
