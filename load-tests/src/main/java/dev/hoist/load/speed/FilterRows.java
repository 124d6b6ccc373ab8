package dev.hoist.load.speed;

import dev.hoist.Fallback;
import dev.hoist.FilterOptions;
import dev.hoist.Model;
import dev.hoist.load.hand.HandWritten;
import dev.hoist.load.peer.CommonsMathRobot;
import dev.hoist.load.peer.DenseSystem;
import dev.hoist.load.peer.EjmlKalman;
import dev.hoist.load.report.TextTable;
import dev.hoist.load.tracker.EngineTracker;
import dev.hoist.load.tracker.Models;
import dev.hoist.load.tracker.Tracker;
import dev.hoist.load.world.Problem;
import dev.hoist.load.world.World;
import java.util.ArrayList;
import java.util.List;
import java.util.function.LongFunction;
import java.util.function.Supplier;

/** The engine against filters written by hand, and against other libraries. */
final class FilterRows {
    static final List<Problem> SAMPLED =
            List.of(Problem.GAUSSIAN_GAUSSIAN, Problem.OUTLIER, Problem.SLAM, Problem.STOCHASTIC_VOLATILITY);
    private static final int MANY_PARTICLES = 10_000;
    private static final String HAND = "hand-written";

    private FilterRows() {}

    static List<Row> rows() {
        List<Row> rows = new ArrayList<>();
        for (Problem problem : SAMPLED) {
            rows.add(sampled(problem, problem.particles(), 1.5));
            rows.add(sampled(problem, MANY_PARTICLES, 1.5));
        }
        for (Problem problem : Problem.values()) {
            if (problem.particles() == 1) {
                rows.add(exact(problem));
            }
        }
        rows.add(sampled(Problem.MTT, Problem.MTT.particles(), 10));
        rows.add(peer("commons-math", "commons-math3", CommonsMathRobot::new, 10));
        rows.add(peer("ejml", "EJML", EjmlKalman::robot, 1));
        rows.add(dense(16));
        rows.add(dense(64));
        return rows;
    }

    /** It draws, as the hand-written particle filters do. */
    static EngineTracker engine(Model model, int particles) {
        return new EngineTracker(
                model,
                FilterOptions.builder()
                        .fallback(Fallback.DRAW)
                        .particles(particles)
                        .build());
    }

    private static EngineTracker engine(Model model) {
        return engine(model, FilterOptions.DEFAULT_PARTICLES);
    }

    private static Row sampled(Problem problem, int particles, double most) {
        return new Row(problem.id() + "-" + particles, Row.ONE_THREAD, measuring -> {
            Model model = Models.compile(problem.id());
            double[][] stream = HandWritten.stream(problem, World.STEPS);
            // A new seed for each run: with one seed, the kernels would only meet branches that they had seen.
            Seeded<EngineTracker> engine = new Seeded<>(seed -> new EngineTracker(
                    model,
                    FilterOptions.builder()
                            .fallback(Fallback.DRAW)
                            .particles(particles)
                            .seed(seed)
                            .build()));
            Seeded<Tracker> hand = new Seeded<>(seed -> HandWritten.filter(problem, particles, seed));
            Comparison times = Comparison.ofTimes(
                    () -> engine.next().replay(stream), () -> hand.next().replay(stream), measuring, measuring.clock());
            String what = problem.title() + ", " + TextTable.count(particles) + " particles";
            return List.of(Figure.ratio(
                            what,
                            HAND,
                            times.per((double) stream.length * particles),
                            "ns/particle",
                            Target.atMost(most))
                    .noting(share(engine.last)));
        });
    }

    private static Row exact(Problem problem) {
        return new Row(problem.id(), Row.ONE_THREAD, measuring -> {
            EngineTracker engine = engine(Models.compile(problem.id()));
            Comparison times = stepTimes(
                    engine, HandWritten.filter(problem, 1, 0), HandWritten.stream(problem, World.STEPS), measuring);
            return List.of(Figure.ratio(problem.title(), HAND, times, "ns/step", Target.atMost(3))
                    .noting(share(engine)));
        });
    }

    private static Row peer(String name, String title, Supplier<Tracker> peer, double least) {
        return new Row("robot-" + name, Row.ONE_THREAD, measuring -> {
            double[][] stream = HandWritten.stream(Problem.ROBOT, World.STEPS);
            Comparison times = stepTimes(engine(Models.compile(Problem.ROBOT.id())), peer.get(), stream, measuring);
            return List.of(Figure.speedUp("Robot", title, times, "ns/step", Target.atLeast(least)));
        });
    }

    private static Row dense(int states) {
        return new Row("dense-" + states, Row.ONE_THREAD, measuring -> {
            DenseSystem system = new DenseSystem(states);
            EngineTracker engine = engine(Model.compile(system.source()));
            Comparison times = stepTimes(engine, system.ejml(), system.stream(1600 / states), measuring);
            return List.of(
                    Figure.ratio("Dense, " + states + " states", "EJML", times.per(1e3), "us/step", Target.atMost(3))
                            .noting(share(engine)));
        });
    }

    /** Times two exact filters, which must agree. */
    private static Comparison stepTimes(Tracker engine, Tracker other, double[][] stream, MeasuringTime measuring) {
        double ours = engine.replay(stream);
        double theirs = other.replay(stream);
        if (!(Math.abs(ours - theirs) <= 1e-8 * Math.abs(theirs))) {
            throw new IllegalStateException("the filters disagree: their results add up to " + ours + " and " + theirs);
        }
        return Comparison.ofTimes(() -> engine.replay(stream), () -> other.replay(stream), measuring, measuring.clock())
                .per(stream.length);
    }

    static String share(EngineTracker engine) {
        return TextTable.number(100 * engine.compiledShare()) + "% compiled";
    }

    /** Makes filters with the seeds 0, 1, 2 and so on. */
    private static final class Seeded<T> {
        private final LongFunction<T> factory;
        private long seed;
        private T last;

        Seeded(LongFunction<T> factory) {
            this.factory = factory;
            last = factory.apply(seed);
        }

        T next() {
            last = factory.apply(++seed);
            return last;
        }
    }
}
