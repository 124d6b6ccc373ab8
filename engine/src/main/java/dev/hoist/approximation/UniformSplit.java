package dev.hoist.approximation;

import dev.hoist.trace.Chooser;
import dev.hoist.trace.Routine;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;

/**
 * Writes the uniform distribution on [0, 1] as a sum of Gaussians, and gives this branch's. They narrow towards each end
 * in proportion to their distance from it, so next to no mass lies outside, and a value that is a thousandth of the
 * range from an end is resolved as well as any. It takes no argument.
 */
public record UniformSplit() implements Routine {
    /** The result that is 0 if the routine declined. */
    public static final int ACCEPTED = 1;
    /** The result that is the part's mean. Its variance follows. */
    public static final int MEAN = 2;

    private static final int MOST_PARTS = 76;
    /** The log odds that the parts reach, at most. */
    private static final double REACH = 9.5;

    private static final Map<Integer, Parts> BY_COUNT = new ConcurrentHashMap<>();

    @Override
    public int results() {
        return MEAN + 2;
    }

    @Override
    public Worker newWorker() {
        return (arguments, results, chooser) -> {
            boolean splits = chooser.mayApproximate() && chooser.tolerance() != Chooser.NEVER_SPLIT;
            int count = splits ? Math.max(1, Math.min(MOST_PARTS, chooser.mostParts() / 2)) : 1;
            Parts parts = BY_COUNT.computeIfAbsent(count, UniformSplit::split);
            int part = chooser.isRandom()
                    ? chooser.choosePart(parts.weights, count)
                    : chooser.choose(parts.weights, count);
            results[0] = chooser.takeLogWeight();
            results[ACCEPTED] = chooser.mayApproximate() ? 1 : 0;
            results[MEAN] = parts.means[part];
            results[MEAN + 1] = parts.variances[part];
        };
    }

    /** Slices the density evenly in its log odds. */
    private static Parts split(int count) {
        double reach = Math.min(REACH, 1 + Math.sqrt(count));
        double[][] sums = new double[count][3];
        for (int i = -3000; i <= 3000; i++) {
            double x = 1 / (1 + StrictMath.exp(-i / 100.0));
            double place = (i / 100.0 + reach) * count / (2 * reach) - 0.5;
            for (int j = (int) Math.floor(place) - 1; j <= Math.floor(place) + 2; j++) {
                double mass = x * (1 - x) * Slicer.spline(Math.abs(place - j));
                double[] sum = sums[Math.max(0, Math.min(count - 1, j))];
                double offset = x - sum[1];
                sum[0] += mass;
                sum[1] += mass > 0 ? offset * mass / sum[0] : 0;
                sum[2] += mass * offset * (x - sum[1]);
            }
        }
        Parts parts = new Parts();
        for (double[] sum : sums) {
            parts.add(sum[0], sum[1], sum[2] / sum[0]);
        }
        return parts;
    }
}
