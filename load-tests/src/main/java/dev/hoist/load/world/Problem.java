package dev.hoist.load.world;

import java.util.Locale;
import java.util.SplittableRandom;

/** The paper's ten benchmarks, in the order of its Table 1, and stochastic volatility. */
public enum Problem {
    BETA_BERNOULLI("Beta-Bernoulli", 1),
    GAUSSIAN_GAUSSIAN("Gaussian-Gaussian", 150),
    KALMAN_1D("Kalman-1D", 1),
    OUTLIER("Outlier", 65),
    ROBOT("Robot", 1),
    SLAM("SLAM", 800),
    MTT("MTT", 60),
    TREE("Tree", 1),
    WHEELS("Wheels", 1),
    DELAYED_GPS("Delayed GPS", 1),
    STOCHASTIC_VOLATILITY("Stochastic volatility", 1000);

    private final String title;
    private final int particles;

    Problem(String title, int particles) {
        this.title = title;
        this.particles = particles;
    }

    /** The name of the bundled model. */
    public String id() {
        return name().toLowerCase(Locale.ROOT).replace('_', '-');
    }

    public String title() {
        return title;
    }

    /** How many particles the paper gives semi-symbolic inference; 1 where that is exact. */
    public int particles() {
        return particles;
    }

    /** Whether the estimates steer the world, so that no stream can be fixed beforehand. */
    public boolean closedLoop() {
        return this == ROBOT || this == DELAYED_GPS || this == SLAM;
    }

    /** A simulated world that lasts for at least this many steps. */
    public World world(long seed, int steps) {
        SplittableRandom random = new SplittableRandom(seed);
        return switch (this) {
            case BETA_BERNOULLI -> world(Scenes.betaBernoulli(random, steps));
            case GAUSSIAN_GAUSSIAN -> world(Scenes.gaussianGaussian(random, steps));
            case KALMAN_1D -> world(Scenes.kalman(random, steps));
            case OUTLIER -> world(Scenes.outlier(random, steps));
            case ROBOT -> new RobotWorld(random, false);
            case SLAM -> new SlamWorld(random);
            case MTT -> world(Scenes.targets(random, steps));
            case TREE -> world(Scenes.tree(random, steps));
            case WHEELS -> world(Scenes.wheels(random, steps));
            case DELAYED_GPS -> new RobotWorld(random, true);
            case STOCHASTIC_VOLATILITY -> world(Scenes.volatility(random, steps));
        };
    }

    /** The world that plays a scene of an open-loop benchmark. */
    public World world(Scene scene) {
        return this == MTT ? new TargetWorld(scene) : new SquaredErrorWorld(scene);
    }
}
