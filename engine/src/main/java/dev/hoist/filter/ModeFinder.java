package dev.hoist.filter;

import dev.hoist.approximation.FactoredGaussian;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.LongConsumer;

/** Parts weighted points into clumps that lie clearly apart, and gives each clump's mean and covariance. */
final class ModeFinder {
    /** The share of a coordinate's variance that a cut must explain. It is 0.64 for a Gaussian, and 0.75 for a uniform. */
    private static final double APART = 0.8;

    private static final int MOST_MODES = 8;
    /** A covariance from fewer effective points than this is not trusted. */
    private static final int FEWEST_POINTS = 30;

    private final LongConsumer memory;
    private final List<FactoredGaussian> modes = new ArrayList<>();
    private byte[] labels = new byte[0];
    private double[] tempered = new double[0];
    private double[] points = new double[0];
    private int size;
    private int count;
    private boolean guess;

    ModeFinder(LongConsumer memory) {
        this.memory = memory;
    }

    /** The points have {@code dimensions} numbers each. */
    void find(double[] given, int dimensions, double[] logWeights, Weights weights) {
        points = given;
        size = dimensions;
        count = weights.count;
        if (count > labels.length) {
            memory.accept((1L + Double.BYTES) * (count - labels.length));
            labels = new byte[count];
            tempered = new double[count];
        }
        Arrays.fill(labels, 0, count, (byte) 0);
        modes.clear();
        double fewest = Math.min(FEWEST_POINTS, count / 4.0);
        guess = weights.ess() < fewest;
        if (guess) {
            // The posterior is narrower than the points are dense, so it lies somewhere among the next best.
            temper(logWeights, fewest);
            FactoredGaussian wide = measure(0, tempered);
            System.arraycopy(measure(0, weights.values).mean, 0, wide.mean, 0, size);
            modes.add(wide);
            return;
        }
        int found = 1;
        while (modes.size() < found) {
            FactoredGaussian mode = measure(modes.size(), weights.values);
            if (found < MOST_MODES && cut(modes.size(), found, mode, weights.values)) {
                found++;
            } else {
                modes.add(mode);
            }
        }
    }

    List<FactoredGaussian> all() {
        return modes;
    }

    int labelOf(int point) {
        return labels[point];
    }

    /** Whether too few points had weight, so that the one mode is as wide as the next best points lie. */
    boolean isGuess() {
        return guess;
    }

    /** Raises the weights to the highest power of a half that leaves enough effective points. */
    private void temper(double[] logWeights, double fewest) {
        for (double power = 0.5; power > 1e-30; power /= 2) {
            double sum = 0;
            double squares = 0;
            for (int i = 0; i < count; i++) {
                tempered[i] = Math.exp(power * logWeights[i]);
                sum += tempered[i];
                squares += tempered[i] * tempered[i];
            }
            if (sum * sum >= fewest * squares) {
                return;
            }
        }
    }

    private FactoredGaussian measure(int label, double[] weights) {
        FactoredGaussian mode = new FactoredGaussian(size);
        double total = 0;
        for (int i = 0; i < count; i++) {
            if (labels[i] == label && weights[i] > 0) {
                total += weights[i];
                for (int j = 0; j < size; j++) {
                    mode.mean[j] += weights[i] / total * (points[i * size + j] - mode.mean[j]);
                }
            }
        }
        double[] offset = new double[size];
        for (int i = 0; i < count; i++) {
            if (labels[i] == label && weights[i] > 0) {
                for (int j = 0; j < size; j++) {
                    offset[j] = points[i * size + j] - mode.mean[j];
                }
                mode.addOuter(weights[i] / total, offset);
            }
        }
        return mode;
    }

    /** Gives a new label to the points above a gap in one coordinate, if there is one. */
    private boolean cut(int label, int newLabel, FactoredGaussian mode, double[] weights) {
        for (int j = 0; j < size; j++) {
            double gap = gapIn(j, label, mode.mean[j], weights);
            if (!Double.isNaN(gap)) {
                for (int i = 0; i < count; i++) {
                    labels[i] = labels[i] == label && points[i * size + j] > gap ? (byte) newLabel : labels[i];
                }
                return true;
            }
        }
        return false;
    }

    /** Lloyd's method for two clusters on a line. NaN if they are not clearly apart. */
    private double gapIn(int coordinate, int label, double mean, double[] weights) {
        double gap = 0;
        double explained = 0;
        for (int round = 0; round < 3; round++) {
            double total = 0;
            double squares = 0;
            double above = 0;
            double moment = 0;
            for (int i = 0; i < count; i++) {
                if (labels[i] == label && weights[i] > 0) {
                    double x = points[i * size + coordinate] - mean;
                    total += weights[i];
                    squares += weights[i] * x * x;
                    above += x > gap ? weights[i] : 0;
                    moment += x > gap ? weights[i] * x : 0;
                }
            }
            if (!(above > 0 && above < total)) {
                return Double.NaN;
            }
            explained = moment * moment * (1 / above + 1 / (total - above)) / squares;
            gap = round < 2 ? moment * (1 / above - 1 / (total - above)) / 2 : gap;
        }
        return explained > APART ? mean + gap : Double.NaN;
    }
}
