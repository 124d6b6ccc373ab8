package dev.hoist.approximation;

import java.util.Arrays;

/** A density on the line, held at the ends and the middles of the panels of Simpson's rule. */
final class Nodes {
    /** Odd: panel i has the nodes 2i, 2i + 1 and 2i + 2. */
    int count;

    double[] z = new double[0];
    double[] logDensities = new double[0];
    /** The density over its highest value. */
    double[] heights = new double[0];
    /** Each node's height times its weight in the rule. */
    double[] masses = new double[0];
    /** The node with the highest density. */
    int mode;

    double total;

    void reserve(int size) {
        if (size > z.length) {
            z = Arrays.copyOf(z, 2 * size);
            logDensities = Arrays.copyOf(logDensities, 2 * size);
            heights = new double[2 * size];
            masses = new double[2 * size];
        }
    }

    /** Works out the masses. False if the density is zero at every node. */
    boolean weigh() {
        mode = 0;
        for (int i = 1; i < count; i++) {
            mode = logDensities[i] > logDensities[mode] ? i : mode;
        }
        double top = logDensities[mode];
        for (int i = 0; i < count; i++) {
            double relative = logDensities[i] - top;
            heights[i] = relative > -60 ? Math.exp(relative) : 0;
        }
        total = 0;
        for (int i = 0; i < count; i++) {
            double span =
                    i % 2 == 1 ? 4 * (z[i + 1] - z[i - 1]) : z[Math.min(i + 2, count - 1)] - z[Math.max(i - 2, 0)];
            masses[i] = heights[i] * span * (1.0 / 6);
            total += masses[i];
        }
        return total > 0;
    }

    /** The log of the integral, if the log densities leave out only the normal's factor 1 / √2π. */
    double logMass() {
        return logDensities[mode] + Math.log(total / Math.sqrt(2 * Math.PI));
    }
}
