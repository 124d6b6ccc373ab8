package dev.hoist.load.speed;

import dev.hoist.FilterOptions;
import dev.hoist.Model;
import dev.hoist.load.hand.HandWritten;
import dev.hoist.load.report.TextTable;
import dev.hoist.load.tracker.Models;
import dev.hoist.load.tracker.Tracker;
import dev.hoist.load.world.Problem;
import dev.hoist.load.world.World;
import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.lang.ref.Reference;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.DoubleSupplier;
import java.util.function.IntFunction;
import java.util.stream.Stream;

/** How the engine's time and memory grow with cores, particles, steps and sessions. */
final class ScalingRows {
    /** The serial collector, told to leave no dead space, counts the live heap to the byte. */
    private static final List<String> EXACT_HEAP =
            List.of("-Dhoist.threads=1", "-XX:+UseSerialGC", "-XX:MarkSweepDeadRatio=0");

    private static final Target LINEAR = Target.atMost(12);
    private static final String TENTH = "a tenth as many";

    private ScalingRows() {}

    static List<Row> rows() {
        return List.of(
                new Row("two-cores", List.of(), ScalingRows::cores),
                new Row("scale-particles", EXACT_HEAP, ScalingRows::particles),
                new Row("scale-steps", EXACT_HEAP, ScalingRows::steps),
                new Row("scale-sessions", EXACT_HEAP, ScalingRows::sessions),
                new Row("allocation", Row.ONE_THREAD, ScalingRows::allocation));
    }

    private static List<Figure> cores(MeasuringTime measuring) throws IOException {
        try (ReplayProcess.Handle two = ReplayProcess.start(List.of("-XX:ActiveProcessorCount=2"));
                ReplayProcess.Handle one = ReplayProcess.start(Row.ONE_THREAD)) {
            Comparison times = Comparison.ofTimes(two::replay, one::replay, measuring, System::nanoTime);
            if (two.replay() != one.replay()) {
                throw new IllegalStateException("two cores and one give different bits");
            }
            return List.of(Figure.speedUp(
                            "Outlier, 100,000 particles, two cores",
                            "one core",
                            times.per(1e6 * ReplayProcess.STEPS),
                            "ms/step",
                            Target.atLeast(1.6))
                    .noting("same bits"));
        }
    }

    private static List<Figure> particles(MeasuringTime measuring) {
        Model model = Models.compile(Problem.OUTLIER.id());
        double[][] stream = HandWritten.stream(Problem.OUTLIER, 50);
        return growth(
                "Outlier, 100,000 particles",
                measuring,
                times -> new Workload(List.of(FilterRows.engine(model, 10_000 * times)), stream));
    }

    private static List<Figure> steps(MeasuringTime measuring) {
        Model model = Models.compile(Problem.OUTLIER.id());
        double[][] stream = HandWritten.stream(Problem.OUTLIER, 5000);
        Map<Integer, double[][]> streams = Map.of(1, Arrays.copyOf(stream, 500), 10, stream);
        return growth(
                "Outlier, 5,000 steps",
                measuring,
                times -> new Workload(
                        List.of(FilterRows.engine(model, 1000)), Objects.requireNonNull(streams.get(times))));
    }

    private static List<Figure> sessions(MeasuringTime measuring) {
        Model model = Models.compile(Problem.WHEELS.id());
        double[][] stream = HandWritten.stream(Problem.WHEELS, 50);
        return growth(
                "Wheels, 10,000 filters",
                measuring,
                times -> new Workload(
                        Stream.<Tracker>generate(() -> FilterRows.engine(model, FilterOptions.DEFAULT_PARTICLES))
                                .limit(1000L * times)
                                .toList(),
                        stream));
    }

    private static List<Figure> growth(String what, MeasuringTime measuring, IntFunction<Workload> scaled) {
        Comparison times = Comparison.ofTimes(scaled.apply(10), scaled.apply(1), measuring, measuring.clock());
        Comparison bytes = Comparison.inTurns(
                () -> retained(scaled, 10), () -> retained(scaled, 1), measuring.leastRounds(), Duration.ZERO);
        return List.of(
                Figure.ratio(what + ": time", TENTH, times.per(1e6), "ms", LINEAR),
                Figure.ratio(what + ": memory", TENTH, bytes.per(1e3), "kB", LINEAR));
    }

    private static double retained(IntFunction<Workload> scaled, int times) {
        long before = liveBytes();
        Workload workload = scaled.apply(times);
        try {
            workload.getAsDouble();
            return (double) (liveBytes() - before);
        } finally {
            Reference.reachabilityFence(workload);
        }
    }

    static long liveBytes() {
        System.gc();
        return ManagementFactory.getMemoryPoolMXBeans().stream()
                .filter(pool -> pool.getType() == java.lang.management.MemoryType.HEAP)
                .mapToLong(pool -> pool.getCollectionUsage().getUsed())
                .sum();
    }

    /** What a step allocates at 10,000 particles beyond what it does at 1,000, for the model where that is most. */
    private static List<Figure> allocation(MeasuringTime measuring) {
        double most = 0;
        List<String> notes = new ArrayList<>();
        for (Problem problem : FilterRows.SAMPLED) {
            Model model = Models.compile(problem.id());
            double[][] stream = HandWritten.stream(problem, measuring.quick ? 100 : World.STEPS);
            double many = bytesPerStep(FilterRows.engine(model, 10_000), stream);
            double few = bytesPerStep(FilterRows.engine(model, 1000), stream);
            most = Math.max(most, (many - few) / 9000);
            notes.add(TextTable.number(many));
        }
        String note = "a whole step of the four sampled models: " + String.join(", ", notes) + " B";
        // The target is above zero because the summary of an int lists more values when there are more particles.
        return List.of(Figure.absolute("Allocation in a warm step", most, "B/particle", Target.atMost(0.1), note));
    }

    private static double bytesPerStep(Tracker tracker, double[][] stream) {
        com.sun.management.ThreadMXBean threads = (com.sun.management.ThreadMXBean) ManagementFactory.getThreadMXBean();
        for (int i = 0; i < 3; i++) {
            tracker.replay(stream);
        }
        long before = threads.getCurrentThreadAllocatedBytes();
        tracker.replay(stream);
        return (double) (threads.getCurrentThreadAllocatedBytes() - before) / stream.length;
    }

    /** Filters that take each reading of a stream in turn, as a server's sessions do. */
    private static final class Workload implements DoubleSupplier {
        private final List<Tracker> trackers;
        private final double[][] stream;

        Workload(List<Tracker> trackers, double[][] stream) {
            this.trackers = trackers;
            this.stream = stream;
        }

        @Override
        public double getAsDouble() {
            trackers.forEach(Tracker::reset);
            double sum = 0;
            for (double[] reading : stream) {
                for (Tracker tracker : trackers) {
                    sum += tracker.step(reading).checksum();
                }
            }
            return sum;
        }
    }
}
