package dev.hoist.load.speed;

import dev.hoist.Fallback;
import dev.hoist.FilterOptions;
import dev.hoist.Model;
import dev.hoist.load.hand.HandWritten;
import dev.hoist.load.tracker.EngineTracker;
import dev.hoist.load.tracker.Models;
import dev.hoist.load.tracker.Tracker;
import dev.hoist.load.world.Problem;
import dev.hoist.load.world.World;
import java.util.concurrent.TimeUnit;
import org.openjdk.jmh.annotations.AuxCounters;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.BenchmarkMode;
import org.openjdk.jmh.annotations.Fork;
import org.openjdk.jmh.annotations.Level;
import org.openjdk.jmh.annotations.Measurement;
import org.openjdk.jmh.annotations.Mode;
import org.openjdk.jmh.annotations.OperationsPerInvocation;
import org.openjdk.jmh.annotations.OutputTimeUnit;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.Warmup;

/** The time for a step, at the paper's particle counts, by compiled kernels, by the interpreter and by hand. */
@BenchmarkMode(Mode.AverageTime)
@OutputTimeUnit(TimeUnit.NANOSECONDS)
@OperationsPerInvocation(World.STEPS)
@Warmup(iterations = 3, time = 1)
@Measurement(iterations = 5, time = 1)
@Fork(
        value = 1,
        jvmArgsAppend = {"-Xms512m", "-Xmx512m", "-Xmn64m", "-XX:+AlwaysPreTouch"})
@State(Scope.Thread)
// JMH calls the setup before any benchmark.
@SuppressWarnings("NullAway.Init")
public class StepBenchmark {
    @Param({"KALMAN_1D", "WHEELS", "OUTLIER"})
    public Problem problem;

    private double[][] stream;
    private EngineTracker compiled;
    private Tracker interpreted;
    private Tracker handWritten;

    @Setup
    public void prepare() {
        Model model = Models.compile(problem.id());
        FilterOptions.Builder options =
                FilterOptions.builder().fallback(Fallback.DRAW).particles(problem.particles());
        stream = HandWritten.stream(problem, World.STEPS);
        compiled = new EngineTracker(model, options.build());
        interpreted = new EngineTracker(model, options.compiled(false).build());
        handWritten = HandWritten.filter(problem, problem.particles(), 0);
    }

    @Benchmark
    public double compiled(Steps steps) {
        double sum = compiled.replay(stream);
        steps.all += World.STEPS;
        steps.inKernels += Math.round(compiled.compiledShare() * World.STEPS);
        return sum;
    }

    @Benchmark
    public double interpreted() {
        return interpreted.replay(stream);
    }

    @Benchmark
    public double handWritten() {
        return handWritten.replay(stream);
    }

    /** JMH prints both counts; their ratio is the share of warm steps that ran compiled. */
    @AuxCounters(AuxCounters.Type.EVENTS)
    @State(Scope.Thread)
    public static class Steps {
        public long all;
        public long inKernels;

        @Setup(Level.Iteration)
        public void clear() {
            all = 0;
            inKernels = 0;
        }
    }
}
