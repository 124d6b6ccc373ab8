package dev.hoist.load.paper;

import dev.hoist.ErrorCode;
import dev.hoist.FilterOptions;
import dev.hoist.HoistException;
import dev.hoist.Model;
import dev.hoist.load.tracker.EngineTracker;
import dev.hoist.load.tracker.Models;
import dev.hoist.load.world.Problem;
import dev.hoist.load.world.Scene;
import dev.hoist.load.world.World;
import java.lang.management.ManagementFactory;
import java.time.Duration;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Runs one benchmark many times. Every run gets the same stream, unless the estimates steer the world (a closed loop),
 * in which case each run gets a new world.
 */
final class Experiment {
    private final Problem problem;
    private final Model model;
    private final @Nullable Scene recorded;
    private final long seed;
    private final double resampleThreshold;

    Experiment(Problem problem, @Nullable Scene recorded, long seed, double resampleThreshold) {
        this.problem = problem;
        this.model = Models.compile(problem.id());
        this.recorded = recorded;
        this.seed = seed;
        this.resampleThreshold = resampleThreshold;
    }

    String stream() {
        return problem.closedLoop() ? "closed loop" : recorded == null ? "simulated" : "recorded";
    }

    /** One run of 500 steps. Its CPU time includes making the filter, and the world's controller and loss. */
    Trial run(Contender method, int particles, int index) {
        World world = recorded != null
                ? problem.world(recorded)
                : problem.world(problem.closedLoop() ? 1_000_003 * seed + index : seed, World.STEPS);
        FilterOptions options = method.options()
                .particles(particles)
                .resampleThreshold(resampleThreshold)
                .seed(index)
                .build();
        long start = cpuNanos();
        EngineTracker tracker = new EngineTracker(model, options);
        boolean survived = true;
        try {
            world.run(tracker, World.STEPS);
        } catch (HoistException e) {
            if (e.code() != ErrorCode.IMPOSSIBLE_OBSERVATION) {
                throw e;
            }
            survived = false;
        }
        double millis = (cpuNanos() - start) / 1e6;
        return new Trial(survived ? world.loss() : Double.POSITIVE_INFINITY, millis, survived && tracker.exact());
    }

    Point point(Contender method, int particles, int runs) {
        List<Trial> results = IntStream.range(0, runs)
                .mapToObj(i -> run(method, particles, i))
                .toList();
        return new Point(
                particles,
                results.stream().allMatch(Trial::exact),
                Spread.of(results.stream().mapToDouble(Trial::loss).toArray()),
                Spread.of(results.stream().mapToDouble(Trial::millis).toArray()));
    }

    /** Gives the JIT time to compile a method's kernels. */
    void warmUp(Contender method, Duration time) {
        long end = cpuNanos() + time.toNanos();
        for (int i = 1; cpuNanos() < end; i++) {
            run(method, 10, -i);
        }
    }

    /** This thread's CPU time, which other work on the machine disturbs less than the wall clock. */
    private static long cpuNanos() {
        return ManagementFactory.getThreadMXBean().getCurrentThreadCpuTime();
    }

    record Trial(double loss, double millis, boolean exact) {}
}
