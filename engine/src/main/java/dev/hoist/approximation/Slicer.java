package dev.hoist.approximation;

import dev.hoist.trace.Chooser;
import java.util.Arrays;

/**
 * Turns a density into a sum of Gaussians with the same mean and variance. It cuts the density at its valleys, and then
 * slices each hill that is far from Gaussian. The slices overlap smoothly, and grow wider towards the tails.
 */
final class Slicer {
    /** How far the log density must dip between two peaks. */
    private static final double VALLEY = 1;
    /** A hill is sliced if its divergence from a Gaussian is above this many times the tolerance. */
    private static final double DIVERGENCE = 0.02;
    /** The same where the slice is drawn, which adds noise of its own. */
    private static final double DRAWN_DIVERGENCE = 0.2;
    /** The distance between slices near the peak, in the peak's standard deviations. */
    private static final double SPACING = 1.1;
    /** The mass at each end that goes to the last slice whole. */
    private static final double TAIL = 1e-5;

    private static final double NEGLIGIBLE = 1e-12;
    private static final int MOST_SLICES = 24;

    private final double[] sums = new double[4 * MOST_SLICES];
    private final double usualReluctance;
    private double reluctance;
    private int[] ends = new int[8];
    private Parts parts = new Parts();
    private int tickets;
    private double tolerance;
    // The hill that was last measured.
    private double mass;
    private double mean;
    private double variance;
    private double divergence;
    private int peak;

    /**
     * In a state of many dimensions each reading slices along a new direction, and the parts multiply without ever coming
     * together again. So the more there are, the further from Gaussian a hill must be.
     */
    Slicer(int dimensions) {
        usualReluctance = DIVERGENCE * dimensions * dimensions;
    }

    /** Empties the parts that the calls from now on add to. */
    void begin(Parts into, Chooser chooser) {
        parts = into;
        parts.count = 0;
        tickets = chooser.mostParts();
        tolerance = chooser.tolerance();
        reluctance = chooser.isRandom() ? Math.max(DRAWN_DIVERGENCE, usualReluctance) : usualReluctance;
    }

    /** Whether the posterior has to stay one Gaussian. */
    boolean isSingle() {
        return tolerance == Chooser.NEVER_SPLIT;
    }

    /** Adds each hill as one part, if that is close enough. Otherwise it adds nothing, and gives false. */
    boolean addWhole(Nodes nodes) {
        int hills = findHills(nodes);
        for (int hill = 0; hill < hills; hill++) {
            measure(nodes, hill);
            if (needsSlices(nodes, tickets / hills)) {
                parts.count = 0;
                return false;
            }
            addHill(nodes, 1);
        }
        return true;
    }

    /** Adds the density with this weight, using at most one {@code sharers}-th of the tickets. */
    void addSliced(Nodes nodes, double weight, int sharers) {
        int hills = findHills(nodes);
        for (int hill = 0; hill < hills; hill++) {
            measure(nodes, hill);
            int most = tickets / hills / sharers;
            if (needsSlices(nodes, most)) {
                slice(nodes, hill, weight, Math.min(most, MOST_SLICES));
            } else {
                addHill(nodes, weight);
            }
        }
    }

    private boolean needsSlices(Nodes nodes, int most) {
        return most >= 2 && mass > 0 && divergence > reluctance * Chooser.loosened(tolerance, mass / nodes.total);
    }

    private void addHill(Nodes nodes, double weight) {
        if (mass > NEGLIGIBLE * nodes.total) {
            parts.add(weight * mass / nodes.total, mean, variance);
        }
    }

    private int findHills(Nodes nodes) {
        double[] logs = nodes.logDensities;
        int hills = 0;
        for (int i = 1, top = 0, bottom = 0; i < nodes.count && !isSingle(); i++) {
            if (logs[i] > logs[bottom] + VALLEY && logs[top] > logs[bottom] + VALLEY) {
                ends = hills + 2 > ends.length ? Arrays.copyOf(ends, 2 * ends.length) : ends;
                ends[hills++] = bottom;
                top = i;
                bottom = i;
            } else if (logs[i] > logs[top]) {
                top = i;
                bottom = i;
            } else if (logs[i] < logs[bottom]) {
                bottom = i;
            }
        }
        ends[hills] = nodes.count;
        return hills + 1;
    }

    private int startOf(int hill) {
        return hill == 0 ? 0 : ends[hill - 1];
    }

    private void measure(Nodes nodes, int hill) {
        peak = startOf(hill);
        for (int i = peak; i < ends[hill]; i++) {
            peak = nodes.heights[i] > nodes.heights[peak] ? i : peak;
        }
        mass = 0;
        double first = 0;
        double second = 0;
        double logs = 0;
        for (int i = startOf(hill); i < ends[hill]; i++) {
            double m = nodes.masses[i];
            if (m > 0) {
                double offset = nodes.z[i] - nodes.z[peak];
                mass += m;
                first += m * offset;
                second += m * offset * offset;
                logs += m * (nodes.logDensities[i] - nodes.logDensities[nodes.mode]);
            }
        }
        mean = nodes.z[peak] + first / mass;
        variance = Math.max(second / mass - (first / mass) * (first / mass), leastVariance(nodes, peak));
        // A Gaussian has the most entropy for its variance, and the shortfall is the Kullback-Leibler divergence.
        divergence = isSingle() ? 0 : 0.5 * Math.log(2 * Math.PI * Math.E * variance / (mass * mass)) + logs / mass;
    }

    /** A node stands for the stretch around it. */
    private static double leastVariance(Nodes nodes, int node) {
        double width = (nodes.z[Math.min(node + 1, nodes.count - 1)] - nodes.z[Math.max(node - 1, 0)]) / 2;
        return width * width / 12;
    }

    /** Shares each node's mass among four slices by a cubic B-spline, whose weights add up to 1. */
    private void slice(Nodes nodes, int hill, double weight, int most) {
        double width = 2 * mass / (Math.sqrt(2 * Math.PI) * nodes.heights[peak]);
        double low = stretched((nodes.z[tailEnd(nodes, startOf(hill), 1)] - nodes.z[peak]) / width);
        double high = stretched((nodes.z[tailEnd(nodes, ends[hill] - 1, -1)] - nodes.z[peak]) / width);
        int slices = Math.max(2, Math.min(most, (int) Math.ceil((high - low) / SPACING)));
        double spacing = Math.max(high - low, SPACING) / slices;
        Arrays.fill(sums, 0);
        for (int i = startOf(hill); i < ends[hill]; i++) {
            if (nodes.masses[i] > 0) {
                double offset = nodes.z[i] - nodes.z[peak];
                double place = (stretched(offset / width) - low) / spacing - 0.5;
                int below = (int) Math.floor(place);
                for (int j = below - 1; j <= below + 2; j++) {
                    double share = nodes.masses[i] * spline(Math.abs(place - j));
                    int at = 4 * Math.max(0, Math.min(slices - 1, j));
                    sums[at] += share;
                    sums[at + 1] += share * offset;
                    sums[at + 2] += share * offset * offset;
                    sums[at + 3] += share * leastVariance(nodes, i);
                }
            }
        }
        for (int at = 0; at < 4 * slices; at += 4) {
            if (sums[at] > NEGLIGIBLE * nodes.total) {
                double offset = sums[at + 1] / sums[at];
                parts.add(
                        weight * sums[at] / nodes.total,
                        nodes.z[peak] + offset,
                        Math.max(sums[at + 2] / sums[at] - offset * offset, sums[at + 3] / sums[at]));
            }
        }
    }

    private int tailEnd(Nodes nodes, int from, int step) {
        int node = from;
        for (double passed = nodes.masses[node]; passed < TAIL * mass; passed += nodes.masses[node]) {
            node += step;
        }
        return node;
    }

    /** Twice asinh: even near the peak, and logarithmic in the tails. */
    private static double stretched(double x) {
        return 2 * Math.copySign(Math.log(Math.abs(x) + Math.sqrt(1 + x * x)), x);
    }

    static double spline(double distance) {
        double rest = 2 - distance;
        return distance < 1 ? 2.0 / 3 - distance * distance * rest / 2 : rest * rest * rest / 6;
    }
}
