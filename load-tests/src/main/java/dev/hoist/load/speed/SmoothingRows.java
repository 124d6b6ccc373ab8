package dev.hoist.load.speed;

import dev.hoist.Filter;
import dev.hoist.FilterOptions;
import dev.hoist.Model;
import dev.hoist.Posterior;
import dev.hoist.Smoother;
import dev.hoist.Tick;
import dev.hoist.ValueType;
import dev.hoist.load.report.TextTable;
import java.lang.ref.Reference;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** What smoothing costs beside filtering, in time and in memory. */
final class SmoothingRows {
    private static final int STEPS = 10_000;
    private static final int MILLION = 1_000_000;
    private static final List<String> SMALL_HEAP = List.of("-Xms256m", "-Xmx256m", "-Xmn32m");

    private SmoothingRows() {}

    static List<Row> rows() {
        return Stream.concat(
                        Stream.of(SeriesCase.values())
                                .map(each -> new Row(
                                        "smooth-" + each.id(), Row.ONE_THREAD, measuring -> time(each, measuring))),
                        Stream.of(new Row("smooth-million", SMALL_HEAP, measuring -> million())))
                .toList();
    }

    /** Both sides read the mean and the variance of every float output at every step. */
    private static List<Figure> time(SeriesCase chosen, MeasuringTime measuring) {
        Model model = Model.compile(chosen.source);
        double[] readings = chosen.simulated(STEPS);
        int[] outputs = IntStream.range(0, model.outputs().size())
                .filter(i -> model.outputs().get(i).type() == ValueType.Scalar.FLOAT)
                .toArray();
        Comparison times = Comparison.ofTimes(
                () -> {
                    try (Smoother smoother = filled(model, readings)) {
                        double sum = 0;
                        for (Posterior posterior : smoother.smooth()) {
                            sum += read(posterior, outputs);
                        }
                        return sum;
                    }
                },
                () -> filter(model, readings, outputs),
                measuring,
                measuring.clock());
        String title = chosen == SeriesCase.NILE ? "a level" : chosen.title;
        return List.of(Figure.ratio("Smoothing " + title, "filtering", times.per(STEPS), "ns/step", Target.atMost(4)));
    }

    private static double filter(Model model, double[] readings, int[] outputs) {
        try (Filter filter = model.newFilter()) {
            Tick tick = model.newTick();
            double sum = 0;
            for (double reading : readings) {
                sum += read(filter.step(tick.set(0, reading)), outputs);
            }
            return sum;
        }
    }

    private static Smoother filled(Model model, double[] readings) {
        Smoother smoother = model.newSmoother(FilterOptions.defaults());
        Tick tick = model.newTick();
        for (double reading : readings) {
            smoother.step(tick.set(0, reading));
        }
        return smoother;
    }

    private static double read(Posterior posterior, int[] outputs) {
        double sum = 0;
        for (int output : outputs) {
            sum += posterior.mean(output) + posterior.variance(output);
        }
        return sum;
    }

    private static List<Figure> million() {
        Model model = Model.compile(SeriesCase.NILE.source);
        double[] readings = SeriesCase.NILE.simulated(MILLION);
        long start = System.nanoTime();
        try (Smoother smoother = filled(model, readings)) {
            List<Posterior> smoothed = smoother.smooth();
            double variance =
                    smoothed.stream().mapToDouble(each -> each.variance(0)).toArray()[MILLION / 2];
            double millis = (System.nanoTime() - start) / 1e6;
            double drift = (Double) valueOf(model, "drift");
            double noise = (Double) valueOf(model, "noise");
            // Far from both ends, a level's smoothed variance has this closed form.
            double expected = drift * noise / Math.sqrt(drift * drift + 4 * drift * noise);
            if (!(Math.abs(variance / expected - 1) < 1e-9)) {
                throw new IllegalStateException("the smoothed variance is " + variance + ", not " + expected);
            }
            double live;
            try {
                live = ScalingRows.liveBytes() / (double) (1 << 20);
            } finally {
                Reference.reachabilityFence(smoothed);
            }
            return List.of(Figure.absolute(
                    "Smoothing a million steps of a level: heap in use",
                    live,
                    "MiB",
                    Target.atMost(256),
                    "under -Xmx256m; " + TextTable.number(millis) + " ms in a new JVM"));
        }
    }

    private static Object valueOf(Model model, String name) {
        return model.parameters().stream()
                .filter(parameter -> parameter.name().equals(name))
                .findFirst()
                .orElseThrow()
                .value();
    }
}
