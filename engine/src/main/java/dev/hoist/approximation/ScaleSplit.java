package dev.hoist.approximation;

import dev.hoist.trace.Routine;

/**
 * Writes Student's t as a sum of Gaussians with one mean, whose precisions are a grid over a gamma distribution, and gives
 * this branch's. The argument is the degrees of freedom.
 */
public record ScaleSplit() implements Routine {
    /** The result that is 0 if the routine declined. */
    public static final int ACCEPTED = 1;
    /** The result that is the part's variance, as a multiple of the squared scale. */
    public static final int VARIANCE = 2;

    private static final int MOST_PARTS = 40;
    /** The log of the least weight that a part may have beside the heaviest. */
    private static final double LEAST = -18;

    @Override
    public int results() {
        return VARIANCE + 1;
    }

    @Override
    public Worker newWorker() {
        Parts grid = new Parts();
        double[] madeFor = {Double.NaN};
        return (arguments, results, chooser) -> {
            results[0] = 0;
            results[ACCEPTED] = chooser.mayApproximate() ? 1 : 0;
            if (chooser.mayApproximate()) {
                if (arguments[0] != madeFor[0]) {
                    madeFor[0] = arguments[0];
                    fill(grid, arguments[0] / 2);
                }
                results[VARIANCE] = grid.variances[chooser.choose(grid.weights, grid.count)];
                results[0] = chooser.takeLogWeight();
            }
        };
    }

    /** The grid is even in the log of the precision, whose density is smooth enough for the trapezoid rule. */
    private static void fill(Parts grid, double shape) {
        double step = Math.max(Math.min(1.2, 1.2 / Math.sqrt(shape)), Math.min(3, -LEAST / shape / (MOST_PARTS - 4)));
        grid.count = 0;
        for (int i = 8; grid.count < MOST_PARTS && (i >= 0 || logDensity(shape, i * step) > LEAST); i--) {
            if (logDensity(shape, i * step) > LEAST) {
                grid.add(Math.exp(logDensity(shape, i * step)), 0, Math.exp(-i * step));
            }
        }
    }

    private static double logDensity(double shape, double logPrecision) {
        return shape * (logPrecision - StrictMath.expm1(logPrecision));
    }
}
