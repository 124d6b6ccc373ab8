package dev.hoist.approximation;

import java.util.Arrays;

/**
 * Integrates a likelihood against a standard normal prior. It halves the panels where the posterior is rough and has
 * mass, and follows every peak of the likelihood that might have some: a precise reading can be a million times narrower
 * than the prior, or lie far out in its tail.
 */
final class Quadrature {
    private static final double[] EDGES = {-40, -20, -12, -8, -6, -5, -4, -3, -2, -1, 0, 1, 2, 3, 4, 5, 6, 8, 12, 20, 40
    };
    private static final int FIRST_COUNT = 2 * EDGES.length - 1;
    private static final int MOST_NODES = 2000;
    /** How far a panel's log density may bend: that of a Gaussian whose nodes are 0.72 standard deviations apart. */
    private static final double MOST_BEND = 0.26;
    /** The share of the mass, or of the variance, that a rough panel may hold. */
    private static final double ROUGH_SHARE = 2e-5;

    private static final double SLOPE_ERROR = 3e-3;
    /** How much higher than it looks a peak with heavy tails may be, and how far below the best it still matters. */
    private static final double PEAK_MARGIN = 42;

    /** What the first panels make of the prior's variance. Their error would otherwise add up over an endless stream. */
    private static final double PRIOR_VARIANCE = priorVariance();

    private Nodes nodes = new Nodes();
    private Nodes spare = new Nodes();
    private boolean[] halved = new boolean[0];
    private double[] points = new double[FIRST_COUNT];
    private double[] values = new double[FIRST_COUNT];
    private Integrand logLikelihood = (z, into, count) -> Arrays.fill(into, 0, count, 0);
    private double finest;

    private static double priorVariance() {
        Quadrature flat = new Quadrature();
        flat.start();
        flat.nodes.weigh();
        double sum = 0;
        for (int i = 0; i < FIRST_COUNT; i++) {
            sum += flat.nodes.masses[i] * flat.nodes.z[i] * flat.nodes.z[i];
        }
        return sum / flat.nodes.total;
    }

    /**
     * False if the likelihood is zero wherever it was tried.
     *
     * @param origin how many standard deviations the prior's mean is from 0, which limits how close two nodes can be
     */
    boolean integrate(Integrand integrand, double origin) {
        logLikelihood = integrand;
        finest = 1e-14 * (1 + (Double.isNaN(origin) ? 0 : Math.abs(origin)));
        start();
        while (true) {
            boolean found = nodes.weigh();
            if (nodes.count > MOST_NODES || !(found ? extend() || refine(false) : refineAll())) {
                return found && nodes.logDensities[nodes.mode] < Double.POSITIVE_INFINITY;
            }
        }
    }

    /** Where the posterior is highest. */
    double mode() {
        return nodes.z[nodes.mode];
    }

    /** Cuts the posterior into parts. */
    void divide(Slicer slicer, Parts parts) {
        if (!slicer.addWhole(nodes)) {
            // A slice is narrower than the whole, so it needs closer nodes.
            refine(true);
            nodes.weigh();
            slicer.addSliced(nodes, 1, 1);
        } else if (nodes.count == FIRST_COUNT && parts.count == 1) {
            parts.variances[0] /= PRIOR_VARIANCE;
        }
        parts.logMass = nodes.logMass();
    }

    private void start() {
        for (int i = 0; i < FIRST_COUNT; i++) {
            points[i] = (EDGES[i / 2] + EDGES[(i + 1) / 2]) / 2;
        }
        evaluate(FIRST_COUNT);
        nodes.reserve(FIRST_COUNT);
        nodes.count = 0;
        for (int i = 0; i < FIRST_COUNT; i++) {
            append(nodes, points[i], values[i]);
        }
    }

    /** Turns the points into log densities. */
    private void evaluate(int count) {
        logLikelihood.evaluate(points, values, count);
        for (int i = 0; i < count; i++) {
            values[i] = Double.isNaN(values[i]) ? Double.NEGATIVE_INFINITY : values[i] - 0.5 * points[i] * points[i];
        }
    }

    /** Adds a panel at an end that still has mass. */
    private boolean extend() {
        int last = nodes.count - 1;
        boolean left = nodes.heights[0] > 1e-9;
        double end = nodes.z[left ? 0 : last];
        if (!(left || nodes.heights[last] > 1e-9) || Math.abs(end) > 1e15) {
            return false;
        }
        points[0] = end * (left ? 2 : 1.5);
        points[1] = end * (left ? 1.5 : 2);
        evaluate(2);
        nodes.reserve(last + 3);
        if (left) {
            System.arraycopy(nodes.z, 0, nodes.z, 2, last + 1);
            System.arraycopy(nodes.logDensities, 0, nodes.logDensities, 2, last + 1);
        }
        System.arraycopy(points, 0, nodes.z, left ? 0 : last + 1, 2);
        System.arraycopy(values, 0, nodes.logDensities, left ? 0 : last + 1, 2);
        nodes.count += 2;
        return true;
    }

    /** Searches the prior's bulk for a likelihood that is zero outside a narrow range. */
    private boolean refineAll() {
        clearMarks();
        for (int panel = 0; panel < nodes.count / 2; panel++) {
            halved[panel] = Math.abs(nodes.z[2 * panel + 1]) < 5;
        }
        return halve();
    }

    private boolean refine(boolean evenIfSmooth) {
        clearMarks();
        double[] logs = nodes.logDensities;
        double perWidth = Math.sqrt(2 * Math.PI) / nodes.total;
        for (int i = 0; i + 2 < nodes.count; i += 2) {
            double height = Math.max(nodes.heights[i], Math.max(nodes.heights[i + 1], nodes.heights[i + 2]));
            if (height > 0) {
                double distance = (nodes.z[i + 1] - mode()) * perWidth;
                double share = height * (nodes.z[i + 2] - nodes.z[i]) / nodes.total;
                double slope = (logs[i + 2] - logs[i]) * (logs[i + 2] - logs[i]) / 4;
                boolean smooth = Math.abs(logs[i + 1] - (logs[i] + logs[i + 2]) / 2) <= MOST_BEND
                        && Math.min(nodes.masses[i + 1] * 1.5 / nodes.total, share) * slope * slope
                                <= 180 * SLOPE_ERROR;
                halved[i / 2] = (evenIfSmooth || !smooth) && share * (1 + distance * distance) > ROUGH_SHARE;
            }
        }
        markPeaks();
        return halve();
    }

    /** Marks the panels around each peak of the likelihood whose top has not been found. */
    private void markPeaks() {
        double highest = Double.NEGATIVE_INFINITY;
        for (int i = 0; i < nodes.count; i++) {
            highest = Math.max(highest, likelihoodAt(i));
        }
        for (int i = 1; i + 1 < nodes.count; i++) {
            double here = likelihoodAt(i);
            double left = here - likelihoodAt(i - 1);
            double right = here - likelihoodAt(i + 1);
            if (left >= 0 && right >= 0) {
                double drop = Math.max(Double.isFinite(left) ? left : 0, Double.isFinite(right) ? right : 0);
                double nearest = Math.min(Math.abs(nodes.z[i - 1]), Math.abs(nodes.z[i + 1]));
                double bound = Math.min(here + 2 * drop, highest) - 0.5 * nearest * nearest;
                if (drop > 0.5 && bound + PEAK_MARGIN > nodes.logDensities[nodes.mode]) {
                    halved[(i - 1) / 2] = true;
                    halved[i / 2] = true;
                }
            }
        }
    }

    private double likelihoodAt(int node) {
        return nodes.logDensities[node] + 0.5 * nodes.z[node] * nodes.z[node];
    }

    private void clearMarks() {
        if (halved.length < nodes.count) {
            halved = new boolean[2 * nodes.count];
            points = new double[2 * nodes.count];
            values = new double[2 * nodes.count];
        }
        Arrays.fill(halved, 0, nodes.count / 2, false);
    }

    /** Halves the marked panels, and says whether there were any. */
    private boolean halve() {
        double[] z = nodes.z;
        int added = 0;
        for (int i = 0; i + 2 < nodes.count; i += 2) {
            halved[i / 2] = halved[i / 2] && z[i + 2] - z[i] > finest + 1e-14 * Math.abs(z[i]);
            if (halved[i / 2]) {
                points[added++] = (z[i] + z[i + 1]) / 2;
                points[added++] = (z[i + 1] + z[i + 2]) / 2;
            }
        }
        if (added == 0) {
            return false;
        }
        evaluate(added);
        spare.reserve(nodes.count + added);
        spare.count = 0;
        for (int i = 0, next = 0; i < nodes.count; i++) {
            append(spare, z[i], nodes.logDensities[i]);
            if (i + 1 < nodes.count && halved[i / 2]) {
                append(spare, points[next], values[next++]);
            }
        }
        Nodes old = nodes;
        nodes = spare;
        spare = old;
        return true;
    }

    private static void append(Nodes to, double z, double logDensity) {
        to.z[to.count] = z;
        to.logDensities[to.count++] = logDensity;
    }
}
