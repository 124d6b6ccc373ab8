package dev.hoist.load.hand;

import dev.hoist.load.tracker.Estimate;
import dev.hoist.load.tracker.Tracker;

/** Gaussian-Gaussian: each particle draws the readings' variance once, and has a Kalman filter for their mean. */
final class MeanAndVarianceFilter implements Tracker {
    private final Estimate estimate = new Estimate(2);
    private final Population particles;
    private double[] means;
    private double[] variances;
    private double[] noises;

    MeanAndVarianceFilter(int size, long seed) {
        particles = new Population(size, seed);
        means = new double[size];
        variances = new double[size];
        noises = new double[size];
        reset();
    }

    @Override
    public Estimate step(double[] reading) {
        double y = reading[0];
        for (int i = 0; i < particles.size; i++) {
            double error = y - means[i];
            double spread = variances[i] + noises[i];
            double gain = variances[i] / spread;
            particles.logWeights[i] += Normal.logDensity(error, spread);
            means[i] += gain * error;
            variances[i] = gain * noises[i];
        }
        estimate.logLikelihood = particles.weigh();
        particles.report(estimate, 0, means, variances);
        particles.report(estimate, 1, noises);
        if (particles.resample()) {
            means = particles.inherit(means);
            variances = particles.inherit(variances);
            noises = particles.inherit(noises);
        }
        return estimate;
    }

    @Override
    public void reset() {
        particles.reset();
        for (int i = 0; i < particles.size; i++) {
            double sigma = particles.random.nextGaussian();
            means[i] = 0;
            variances[i] = 10;
            noises[i] = sigma * sigma;
        }
    }
}
