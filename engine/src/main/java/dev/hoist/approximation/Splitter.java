package dev.hoist.approximation;

import dev.hoist.trace.Chooser;
import java.util.stream.IntStream;

/**
 * Splits a Gaussian into a row of narrower ones until a formula is nearly affine over each. A split is the reading of
 * an imagined noisy sensor, whose values are taken from a grid, so it keeps the mean and the covariance.
 */
final class Splitter {
    private static final int FEWEST_PARTS = 3;
    /** Fewer parts than this cut the tails short, so they are used only for want of tickets. */
    private static final int USUAL_PARTS = 5;

    private static final int MOST_PARTS = 99;
    private static final int MOST_SPLITS = 8;
    /** How many standard deviations of the whole the grid reaches, at most. */
    private static final double REACH = 4.5;
    /** The distance between neighbours, in their own standard deviations. Their sum then ripples by under 1%. */
    private static final double SPACING = 1.8;

    private static final Grid[] GRIDS =
            IntStream.rangeClosed(FEWEST_PARTS, MOST_PARTS).mapToObj(Grid::new).toArray(Grid[]::new);

    /** Evenly spaced values of a standard normal variable. */
    private static final class Grid {
        final double[] weights;
        final double spacing;
        /** The imagined sensor's variance. */
        final double noise;

        Grid(int parts) {
            weights = new double[parts];
            double step = 2 * Math.min(REACH, Math.sqrt(parts)) / (parts - 1);
            double sum = 0;
            double squares = 0;
            for (int i = 0; i < parts; i++) {
                double z = step * (i - (parts - 1) / 2.0);
                weights[i] = StrictMath.exp(-z * z / 2);
                sum += weights[i];
                squares += weights[i] * z * z;
            }
            spacing = step / Math.sqrt(squares / sum);
            noise = spacing * spacing / (SPACING * SPACING);
        }
    }

    private final Regression fit;
    private final double[] direction;
    private final double[] slopes;

    Splitter(Regression fit, int size) {
        this.fit = fit;
        this.direction = new double[size];
        this.slopes = new double[size];
    }

    /**
     * Narrows the Gaussian to this branch's part, and leaves the regression fitted to that. It stops when the residual
     * is within the tolerance, or the tickets run out. False if the formula has no value there.
     *
     * @param noise the variance that will be added to the formula
     * @param explainedShare how much of the fit's own variance counts as noise too
     */
    boolean narrow(FactoredGaussian gaussian, double noise, double explainedShare, Chooser chooser) {
        for (int splits = 0; ; splits++) {
            boolean fitted = fit.fit(gaussian);
            double tolerance = chooser.tolerance();
            if (tolerance == Chooser.NEVER_SPLIT || chooser.mostParts() < FEWEST_PARTS || splits == MOST_SPLITS) {
                return fitted;
            }
            boolean whole = fitted && !fit.partial;
            double allowed = whole ? tolerance * (noise + explainedShare * fit.explained) : 0;
            // A residual at the level of the formula's rounding errors would never shrink.
            if (whole
                    ? fit.residual <= allowed + 1e-26 * fit.mean * fit.mean
                    : !fit.partial || tolerance >= Chooser.LOOSEST) {
                return fitted;
            }
            double share = fit.worstDirection(direction);
            double ratio = whole ? allowed / fit.residual : 0.05;
            int affordable = 1 - share > ratio ? (int) (1.5 * Math.sqrt(chooser.mostParts())) : chooser.mostParts();
            split(gaussian, Math.max(FEWEST_PARTS, Math.min(partsFor(ratio), affordable)), chooser);
        }
    }

    /** The residual of a parabola shrinks as the square of the variance. */
    private static int partsFor(double ratio) {
        double kept = 0.8 * Math.sqrt(ratio);
        int parts = USUAL_PARTS;
        while (parts < MOST_PARTS && GRIDS[parts - FEWEST_PARTS].noise * (1 - kept) > kept) {
            parts++;
        }
        return parts;
    }

    private void split(FactoredGaussian gaussian, int parts, Chooser chooser) {
        Grid grid = GRIDS[parts - FEWEST_PARTS];
        int part = chooser.choosePart(grid.weights, parts);
        gaussian.unstandardise(direction, slopes);
        gaussian.observe(slopes, grid.noise, grid.spacing * (part - (parts - 1) / 2.0) * Math.sqrt(1 + grid.noise));
    }
}
