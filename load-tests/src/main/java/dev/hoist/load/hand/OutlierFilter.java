package dev.hoist.load.hand;

import dev.hoist.load.tracker.Estimate;
import dev.hoist.load.tracker.Tracker;
import java.util.Arrays;
import java.util.SplittableRandom;

/** Outlier: each particle draws which readings are outliers, counts them, and has a Kalman filter for the rest. */
final class OutlierFilter implements Tracker {
    private final Estimate estimate = new Estimate(1);
    private final Population particles;
    private double[] means;
    private double[] variances;
    /** The first parameter of the rate's beta distribution. The sum of the two is the same in every particle. */
    private double[] outliers;

    private double trials;

    OutlierFilter(int size, long seed) {
        particles = new Population(size, seed);
        means = new double[size];
        variances = new double[size];
        outliers = new double[size];
        reset();
    }

    @Override
    public Estimate step(double[] reading) {
        double y = reading[0];
        double outlierScore = Normal.logDensity(y, 10_000);
        SplittableRandom random = particles.random;
        for (int i = 0; i < particles.size; i++) {
            double variance = variances[i] + 1;
            if (random.nextDouble() * trials < outliers[i]) {
                outliers[i]++;
                variances[i] = variance;
                particles.logWeights[i] += outlierScore;
            } else {
                double error = y - means[i];
                double gain = variance / (variance + 1);
                means[i] += gain * error;
                variances[i] = gain;
                particles.logWeights[i] += Normal.logDensity(error, variance + 1);
            }
        }
        trials++;
        estimate.logLikelihood = particles.weigh();
        particles.report(estimate, 0, means, variances);
        if (particles.resample()) {
            means = particles.inherit(means);
            variances = particles.inherit(variances);
            outliers = particles.inherit(outliers);
        }
        return estimate;
    }

    @Override
    public void reset() {
        particles.reset();
        Arrays.fill(means, 0);
        // Every step adds 1 to the variance, the first included, so this gives the prior variance of 2,500.
        Arrays.fill(variances, 2499);
        Arrays.fill(outliers, 100);
        trials = 1100;
    }
}
