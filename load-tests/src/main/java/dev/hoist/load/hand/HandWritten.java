package dev.hoist.load.hand;

import dev.hoist.load.tracker.Tracker;
import dev.hoist.load.world.Problem;

/** Finds a benchmark's hand-written filter. */
public final class HandWritten {
    private HandWritten() {}

    /** An exact filter takes no notice of the particles and the seed. */
    public static Tracker filter(Problem problem, int particles, long seed) {
        return switch (problem) {
            case BETA_BERNOULLI -> new CoinFilter();
            case GAUSSIAN_GAUSSIAN -> new MeanAndVarianceFilter(particles, seed);
            case KALMAN_1D -> new WalkFilter();
            case OUTLIER -> new OutlierFilter(particles, seed);
            case ROBOT -> new RobotFilter();
            case SLAM -> new SlamFilter(particles, seed);
            case MTT -> new TargetFilter(particles, seed);
            case TREE -> new TreeFilter();
            case WHEELS -> new WheelsFilter();
            case DELAYED_GPS -> new DelayedGpsFilter();
            case STOCHASTIC_VOLATILITY -> new VolatilityFilter(particles, seed);
        };
    }

    /**
     * A fixed stream to time filters on. If estimates steer the world, it is recorded from the hand-written filter's
     * run.
     */
    public static double[][] stream(Problem problem, int steps) {
        return problem.world(1, steps).run(filter(problem, problem.particles(), 0), steps);
    }
}
