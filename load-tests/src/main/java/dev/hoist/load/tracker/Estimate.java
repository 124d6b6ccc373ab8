package dev.hoist.load.tracker;

/** What a step gives: the moments of the outputs, laid flat, and the log likelihood. */
public final class Estimate {
    /** The numbers in one of the {@link #tracks}: id, x and y. */
    public static final int TRACK_WIDTH = 3;

    public final double[] mean;
    public final double[] variance;
    public double logLikelihood;
    /** SLAM only: the probability of each position. */
    public double[] positions = {};
    /** MTT only: the heaviest particle's tracks. The moments are those of the number of tracks. */
    public double[] tracks = {};

    public Estimate(int outputs) {
        mean = new double[outputs];
        variance = new double[outputs];
    }

    public void set(int output, double outputMean, double outputVariance) {
        mean[output] = outputMean;
        variance[output] = outputVariance;
    }

    public double checksum() {
        double sum = logLikelihood;
        for (int i = 0; i < mean.length; i++) {
            sum += mean[i] + variance[i];
        }
        return sum;
    }
}
