package dev.hoist.load.hand;

import dev.hoist.load.tracker.Estimate;
import dev.hoist.load.tracker.Tracker;
import java.util.Arrays;
import java.util.SplittableRandom;

/**
 * Stochastic volatility: a bootstrap particle filter. The log of a reading's variance is the state itself, so the score
 * takes no logarithm.
 */
final class VolatilityFilter implements Tracker {
    private static final double USUAL = -1;
    private static final double PERSISTENCE = 0.97;
    private static final double SHOCK = 0.03;

    private final Estimate estimate = new Estimate(1);
    private final Population particles;
    private double[] states;
    private double deviation;

    VolatilityFilter(int size, long seed) {
        particles = new Population(size, seed);
        states = new double[size];
        reset();
    }

    @Override
    public Estimate step(double[] reading) {
        double square = reading[0] * reading[0];
        SplittableRandom random = particles.random;
        for (int i = 0; i < particles.size; i++) {
            double h = USUAL + PERSISTENCE * (states[i] - USUAL) + deviation * random.nextGaussian();
            states[i] = h;
            particles.logWeights[i] -= 0.5 * (Normal.LOG_TWO_PI + h + square * Math.exp(-h));
        }
        deviation = Math.sqrt(SHOCK);
        estimate.logLikelihood = particles.weigh();
        particles.report(estimate, 0, states);
        if (particles.resample()) {
            states = particles.inherit(states);
        }
        return estimate;
    }

    @Override
    public void reset() {
        particles.reset();
        Arrays.fill(states, USUAL);
        deviation = Math.sqrt(SHOCK / (1 - PERSISTENCE * PERSISTENCE));
    }
}
