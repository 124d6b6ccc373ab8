package dev.hoist.load.hand;

import dev.hoist.load.tracker.Estimate;
import dev.hoist.load.tracker.Tracker;
import java.util.Arrays;

/** A target that flies straight or turns either way: an interacting multiple model filter. The state is x, y, vx, vy. */
public final class TurnsFilter implements Tracker {
    public static final String SOURCE = """
            let motion (ahead, aside, c, s) =
              [| [| 1.; 0.; ahead; -. aside |]; [| 0.; 1.; aside; ahead |]; [| 0.; 0.; c; -. s |]; [| 0.; 0.; s; c |] |]
            let turning w = motion (sin w /. w, (1. -. cos w) /. w, cos w, sin w)
            let motions = [| motion (1., 0., 1., 0.); turning 0.1; turning (-0.1) |]
            let chances = [| [| 0.96; 0.02; 0.02 |]; [| 0.1; 0.9; 0. |]; [| 0.1; 0.; 0.9 |] |]

            let proba turns (east, north) = (state.(0), state.(1)) where
              rec mode = sample (categorical chances.(0 fby mode))
              and state = sample (mv_gaussian (([| 0.; 0.; 30.; 0. |], 100. $* eye 4) ->
                (motions.(mode) *@ pre state, diag [| 0.1; 0.1; 0.05; 0.05 |])))
              and () = observe (gaussian (state.(0), 100.), east)
              and () = observe (gaussian (state.(1), 100.), north)
            """;

    private static final double[][] CHANCES = {{0.96, 0.02, 0.02}, {0.1, 0.9, 0}, {0.1, 0, 0.9}};
    private static final double[][] MOTIONS = {{1, 0, 1, 0}, turning(0.1), turning(-0.1)};
    private static final double[] DRIFT = {0.1, 0.1, 0.05, 0.05};
    private static final double NOISE = 100;

    private final Estimate estimate = new Estimate(2);
    private final double[] weights = new double[3];
    private final double[] mixedWeights = new double[3];
    private final double[] column = new double[4];
    private double[][] means = new double[3][4];
    private double[][] covariances = new double[3][16];
    private double[][] mixedMeans = new double[3][4];
    private double[][] mixedCovariances = new double[3][16];
    private boolean started;

    public TurnsFilter() {
        reset();
    }

    private static double[] turning(double w) {
        return new double[] {Math.sin(w) / w, (1 - Math.cos(w)) / w, Math.cos(w), Math.sin(w)};
    }

    @Override
    public Estimate step(double[] reading) {
        if (started) {
            mix();
        }
        double total = 0;
        for (int mode = 0; mode < 3; mode++) {
            if (started) {
                predict(MOTIONS[mode], means[mode], covariances[mode]);
            }
            weights[mode] *= update(reading, means[mode], covariances[mode]);
            total += weights[mode];
        }
        started = true;
        estimate.logLikelihood = Math.log(total);
        for (int mode = 0; mode < 3; mode++) {
            weights[mode] /= total;
        }
        for (int i = 0; i < 2; i++) {
            double mean = weights[0] * means[0][i] + weights[1] * means[1][i] + weights[2] * means[2][i];
            double variance = 0;
            for (int mode = 0; mode < 3; mode++) {
                variance +=
                        weights[mode] * (covariances[mode][5 * i] + (means[mode][i] - mean) * (means[mode][i] - mean));
            }
            estimate.set(i, mean, variance);
        }
        return estimate;
    }

    private void mix() {
        for (int to = 0; to < 3; to++) {
            mixedWeights[to] = weights[0] * CHANCES[0][to] + weights[1] * CHANCES[1][to] + weights[2] * CHANCES[2][to];
            double[] mean = mixedMeans[to];
            double[] covariance = mixedCovariances[to];
            Arrays.fill(mean, 0);
            Arrays.fill(covariance, 0);
            for (int from = 0; from < 3; from++) {
                double share = weights[from] * CHANCES[from][to] / mixedWeights[to];
                for (int i = 0; i < 4; i++) {
                    mean[i] += share * means[from][i];
                }
            }
            for (int from = 0; from < 3; from++) {
                double share = weights[from] * CHANCES[from][to] / mixedWeights[to];
                for (int i = 0; i < 4 && share > 0; i++) {
                    for (int j = 0; j < 4; j++) {
                        covariance[4 * i + j] += share
                                * (covariances[from][4 * i + j]
                                        + (means[from][i] - mean[i]) * (means[from][j] - mean[j]));
                    }
                }
            }
        }
        System.arraycopy(mixedWeights, 0, weights, 0, 3);
        double[][] spare = means;
        means = mixedMeans;
        mixedMeans = spare;
        spare = covariances;
        covariances = mixedCovariances;
        mixedCovariances = spare;
    }

    private static void predict(double[] motion, double[] mean, double[] covariance) {
        move(motion, mean, 0, 1);
        for (int i = 0; i < 4; i++) {
            move(motion, covariance, i, 4);
        }
        for (int i = 0; i < 4; i++) {
            move(motion, covariance, 4 * i, 1);
            covariance[5 * i] += DRIFT[i];
        }
    }

    /** Applies the motion to a vector that lies in an array at some stride. */
    private static void move(double[] motion, double[] v, int at, int stride) {
        double vx = v[at + 2 * stride];
        double vy = v[at + 3 * stride];
        v[at] += motion[0] * vx - motion[1] * vy;
        v[at + stride] += motion[1] * vx + motion[0] * vy;
        v[at + 2 * stride] = motion[2] * vx - motion[3] * vy;
        v[at + 3 * stride] = motion[3] * vx + motion[2] * vy;
    }

    /** Gives the reading's density. */
    private double update(double[] reading, double[] mean, double[] covariance) {
        double determinant = 1;
        double squares = 0;
        for (int m = 0; m < 2; m++) {
            double variance = covariance[5 * m] + NOISE;
            double error = reading[m] - mean[m];
            determinant *= variance;
            squares += error * error / variance;
            System.arraycopy(covariance, 4 * m, column, 0, 4);
            for (int i = 0; i < 4; i++) {
                double gain = column[i] / variance;
                mean[i] += gain * error;
                for (int j = 0; j < 4; j++) {
                    covariance[4 * i + j] -= gain * column[j];
                }
            }
        }
        return Math.exp(-0.5 * squares) / (2 * Math.PI * Math.sqrt(determinant));
    }

    @Override
    public void reset() {
        started = false;
        System.arraycopy(CHANCES[0], 0, weights, 0, 3);
        for (int mode = 0; mode < 3; mode++) {
            Arrays.fill(means[mode], 0);
            means[mode][2] = 30;
            Arrays.fill(covariances[mode], 0);
            for (int i = 0; i < 4; i++) {
                covariances[mode][5 * i] = 100;
            }
        }
    }
}
