package dev.hoist.fitting.search;

import dev.hoist.fitting.likelihood.Objective;
import dev.hoist.fitting.likelihood.Trial;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.apache.commons.math3.stat.descriptive.SummaryStatistics;

/** The mean of a noisy log likelihood close to a point, and its standard deviation there. */
record Jitter(double mean, double noise) {
    private static final int PASSES = 8;

    static Jitter at(Objective objective, Trial point) {
        List<Integer> moving = IntStream.range(0, objective.size)
                .filter(i -> !objective.coordinates.get(i).isAtBound(point.x[i]))
                .boxed()
                .toList();
        Unbounded space = new Unbounded(objective, point.x, moving);
        SplittableRandom random = new SplittableRandom(1);
        // A small part of a standard error, which is still enough to change which particles survive.
        double reach = 0.1 / Math.sqrt((double) objective.likelihood.steps);
        SummaryStatistics heights = new SummaryStatistics();
        for (int pass = 0; pass < PASSES; pass++) {
            Trial near = space.at(Arrays.stream(space.origin())
                    .map(u -> u + random.nextDouble(-reach, reach))
                    .toArray());
            if (near.works()) {
                heights.addValue(near.total);
            }
        }
        return heights.getN() == 0
                ? new Jitter(point.total, 0)
                : new Jitter(heights.getMean(), heights.getStandardDeviation());
    }
}
