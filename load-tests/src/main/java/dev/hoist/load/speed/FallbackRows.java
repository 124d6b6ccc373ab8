package dev.hoist.load.speed;

import dev.hoist.Fallback;
import dev.hoist.FilterOptions;
import dev.hoist.Model;
import dev.hoist.load.hand.AttitudeFilter;
import dev.hoist.load.hand.HandWritten;
import dev.hoist.load.hand.TurnsFilter;
import dev.hoist.load.tracker.EngineTracker;
import dev.hoist.load.tracker.Models;
import dev.hoist.load.tracker.Tracker;
import dev.hoist.load.world.Problem;
import dev.hoist.load.world.World;
import java.util.ArrayList;
import java.util.List;
import java.util.function.DoubleSupplier;
import java.util.function.Function;
import java.util.stream.IntStream;

/** What approximating costs: against drawing, and against the deterministic filters that an expert would write. */
final class FallbackRows {
    private FallbackRows() {}

    static List<Row> rows() {
        List<Row> rows = new ArrayList<>();
        for (Problem problem : Problem.values()) {
            if (problem.particles() > 1) {
                int particles = problem == Problem.MTT ? problem.particles() : FilterOptions.DEFAULT_PARTICLES;
                rows.add(againstDraw(problem.id(), particles, model -> HandWritten.stream(problem, World.STEPS)));
            }
        }
        for (String name : List.of("range-bearing", "recipes/robust-noise")) {
            rows.add(againstDraw(name, FilterOptions.DEFAULT_PARTICLES, model -> Models.simulate(model, World.STEPS)));
        }
        rows.add(againstDraw(
                "recipes/angles",
                FilterOptions.DEFAULT_PARTICLES,
                model -> IntStream.range(0, World.STEPS)
                        .mapToObj(t -> new double[] {Math.IEEEremainder(0.05 * t + 0.2 * Math.sin(t * t), 2 * Math.PI)})
                        .toArray(double[][]::new)));
        rows.add(new Row("moments-attitude", Row.ONE_THREAD, FallbackRows::attitude));
        rows.add(new Row("moments-turns", Row.ONE_THREAD, FallbackRows::turns));
        rows.add(new Row("auto-merged", Row.ONE_THREAD, FallbackRows::merged));
        return rows;
    }

    private static EngineTracker engine(Model model, Fallback fallback) {
        return new EngineTracker(
                model, FilterOptions.builder().fallback(fallback).build());
    }

    private static Row againstDraw(String name, int particles, Function<Model, double[][]> streamOf) {
        String shortName = name.substring(name.indexOf('/') + 1);
        return new Row("auto-" + shortName, Row.ONE_THREAD, measuring -> {
            Model model = Models.compile(name);
            double[][] stream = streamOf.apply(model);
            Function<Fallback, DoubleSupplier> runs = fallback -> {
                FilterOptions.Builder options =
                        FilterOptions.builder().fallback(fallback).particles(particles);
                long[] seed = {0};
                return () -> new EngineTracker(model, options.seed(seed[0]++).build()).replay(stream);
            };
            Comparison times = Comparison.ofTimes(
                    runs.apply(Fallback.AUTO), runs.apply(Fallback.DRAW), measuring, measuring.clock());
            return List.of(Figure.ratio(
                    "`auto` on " + shortName, "`draw`", times.per(1e3 * stream.length), "us/step", Target.atMost(5)));
        });
    }

    private static List<Figure> attitude(MeasuringTime measuring) {
        EngineTracker engine = engine(Model.compile(AttitudeFilter.SOURCE), Fallback.MOMENTS);
        return againstHand(
                "attitude",
                engine,
                "an unscented filter",
                new AttitudeFilter(),
                AttitudeFilter.stream(World.STEPS),
                measuring);
    }

    private static List<Figure> turns(MeasuringTime measuring) {
        Model model = Model.compile(TurnsFilter.SOURCE);
        return againstHand(
                "turns",
                engine(model, Fallback.MOMENTS),
                "an interacting-model filter",
                new TurnsFilter(),
                Models.simulate(model, World.STEPS),
                measuring);
    }

    private static List<Figure> againstHand(
            String name, EngineTracker engine, String title, Tracker hand, double[][] stream, MeasuringTime measuring) {
        Comparison times = Comparison.ofTimes(
                () -> engine.replay(stream), () -> hand.replay(stream), measuring, measuring.clock());
        return List.of(
                Figure.ratio("`moments` on " + name, title, times.per(stream.length), "ns/step", Target.atMost(3))
                        .noting(FilterRows.share(engine)));
    }

    /** Neither filter is reset, so the splits of the first steps fall in the warm-up. */
    private static List<Figure> merged(MeasuringTime measuring) {
        Model model = Model.compile(AttitudeFilter.SOURCE);
        double[][] stream = AttitudeFilter.stream(World.STEPS);
        Function<Tracker, DoubleSupplier> goingOn = tracker -> () -> {
            double sum = 0;
            for (double[] reading : stream) {
                sum += tracker.step(reading).checksum();
            }
            return sum;
        };
        Comparison times = Comparison.ofTimes(
                goingOn.apply(engine(model, Fallback.AUTO)),
                goingOn.apply(engine(model, Fallback.MOMENTS)),
                measuring,
                measuring.clock());
        return List.of(Figure.ratio(
                "`auto` on attitude, once merged",
                "`moments`",
                times.per(stream.length),
                "ns/step",
                Target.atMost(1.5)));
    }
}
