package dev.hoist.trace;

import org.apache.commons.rng.UniformRandomProvider;
import org.apache.commons.rng.sampling.distribution.ZigguratSampler;

/**
 * Random numbers as a function of a key and a draw's number, so a draw does not depend on which others were made, or on
 * which thread. The bits are SplitMix64's. One thread at a time may use it, and a draw allocates nothing.
 */
public final class KeyedRandom {
    private static final long GOLDEN_GAMMA = 0x9e3779b97f4a7c15L;
    private static final long DRAW_STRIDE = 0xd1342543de82ef95L;
    /** Below this mean, counting one event at a time beats splitting the count. */
    private static final int SMALL_COUNT = 16;

    private final Bits bits = new Bits();
    private final ZigguratSampler.NormalizedGaussian gaussian = ZigguratSampler.NormalizedGaussian.of(bits);
    private long key;

    /** Derives one key from another: a step's from the seed, a particle's from the step's. */
    public static long derive(long key, long index) {
        return mix(key + (index + 1) * GOLDEN_GAMMA);
    }

    private static long mix(long z) {
        z = (z ^ (z >>> 30)) * 0xbf58476d1ce4e5b9L;
        z = (z ^ (z >>> 27)) * 0x94d049bb133111ebL;
        return z ^ (z >>> 31);
    }

    /** Selects the random numbers of one particle in one step. */
    public void turnTo(long stepKey, int particle) {
        key = derive(stepKey, particle);
    }

    /** Turns to a key that the caller has derived. */
    void turnTo(long derived) {
        key = derived;
    }

    /** Strictly between 0 and 1. */
    public double drawUniform(double draw) {
        seek(draw);
        return uniform();
    }

    public double drawNormal(double draw) {
        seek(draw);
        return gaussian.sample();
    }

    /** The logarithm of a gamma variate of rate 1, which does not underflow for a small shape. */
    public double drawLogGamma(double draw, double shape) {
        if (!(shape > 0 && shape < Double.POSITIVE_INFINITY)) {
            return Double.NaN;
        }
        seek(draw);
        return shape >= 1 ? Math.log(gamma(shape)) : Math.log(gamma(shape + 1)) + Math.log(uniform()) / shape;
    }

    /** Splits a large count at an arrival time, as in Knuth's Seminumerical Algorithms, 3.4.1. */
    public double drawPoisson(double draw, double rate) {
        if (!(rate >= 0 && rate < 0x1p53)) {
            return Double.NaN;
        }
        seek(draw);
        double count = 0;
        while (rate > SMALL_COUNT) {
            double events = Math.floor(rate * 0.875);
            double arrival = gamma(events);
            if (arrival >= rate) {
                return count + binomial(events - 1, rate / arrival);
            }
            count += events;
            rate -= arrival;
        }
        double floor = Math.exp(-rate);
        for (double product = uniform(); product > floor; product *= uniform()) {
            count++;
        }
        return count;
    }

    public double drawBinomial(double draw, double trials, double p) {
        if (!(trials >= 0 && trials <= 0x1p53 && p >= 0 && p <= 1)) {
            return Double.NaN;
        }
        seek(draw);
        return binomial(trials, p);
    }

    /** Halves the trials at their median order statistic, which is a beta variate. */
    private double binomial(double trials, double p) {
        double count = 0;
        while (trials > SMALL_COUNT) {
            double rank = 1 + Math.floor(trials / 2);
            double below = gamma(rank);
            double median = below / (below + gamma(trials + 1 - rank));
            if (median >= p) {
                trials = rank - 1;
                p /= median;
            } else {
                count += rank;
                trials -= rank;
                p = (p - median) / (1 - median);
            }
        }
        for (int i = 0; i < trials; i++) {
            count += uniform() < p ? 1 : 0;
        }
        return count;
    }

    /** Marsaglia and Tsang's method, for a shape of at least 1. The library's sampler would allocate for each shape. */
    private double gamma(double shape) {
        double d = shape - 1.0 / 3;
        double c = 1 / Math.sqrt(9 * d);
        while (true) {
            double x = gaussian.sample();
            double root = 1 + c * x;
            if (root > 0) {
                double v = root * root * root;
                double u = uniform();
                if (u < 1 - 0.0331 * (x * x) * (x * x) || Math.log(u) < 0.5 * x * x + d * (1 - v + Math.log(v))) {
                    return d * v;
                }
            }
        }
    }

    private void seek(double draw) {
        bits.state = key + ((long) draw) * DRAW_STRIDE;
    }

    /** The number strictly between 0 and 1 that these random bits stand for. */
    public static double uniformOf(long bits) {
        return ((double) (bits >>> 12) + 0.5) * 0x1p-52;
    }

    private double uniform() {
        return uniformOf(bits.nextLong());
    }

    private static final class Bits implements UniformRandomProvider {
        private long state;

        @Override
        public long nextLong() {
            state += GOLDEN_GAMMA;
            return mix(state);
        }
    }
}
