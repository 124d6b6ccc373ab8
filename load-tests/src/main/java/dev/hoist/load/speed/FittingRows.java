package dev.hoist.load.speed;

import dev.hoist.FilterOptions;
import dev.hoist.Fit;
import dev.hoist.Fitter;
import dev.hoist.Model;
import dev.hoist.Tick;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.stream.Stream;

/** A fit from a start of ones, against statsmodels from the start that it chooses. */
final class FittingRows {
    private static final String PEER = "statsmodels";
    /** Debian's own, which sees Debian's packages whatever is first on the path. */
    private static final String PYTHON = System.getenv().getOrDefault("HOIST_PYTHON", "/usr/bin/python3");

    private FittingRows() {}

    static List<Row> rows() {
        return Stream.of(SeriesCase.NILE, SeriesCase.SEASON, SeriesCase.HARMONICS)
                .flatMap(each -> Stream.of(
                        new Row("fit-warm-" + each.id(), Row.ONE_THREAD, measuring -> warm(each, measuring)),
                        new Row("fit-cold-" + each.id(), List.of(), measuring -> cold(each, measuring))))
                .toList();
    }

    private static List<Figure> warm(SeriesCase chosen, MeasuringTime measuring) throws IOException {
        Model model = Model.compile(chosen.source);
        double[] readings = chosen.readings();
        FilterOptions.Builder ones = FilterOptions.builder();
        variances(model).forEach(name -> ones.param(name, 1.0));
        FilterOptions options = ones.build();
        Fit fit = fit(model, options, readings);
        Path file = csv(model, readings);
        try (Child python = new Child(statsmodels(chosen, file.toString(), measuring.cpuTime ? "cpu" : "wall"))) {
            double lead = fit.logLikelihood() - answer(python)[1];
            if (!fit.converged() || !(lead > -1e-4 && lead < 0.1)) {
                throw new IllegalStateException("Hoist's log likelihood is " + lead + " above statsmodels': " + fit);
            }
            Stopwatch hoist = new Stopwatch(() -> fit(model, options, readings).logLikelihood(), measuring.clock());
            Comparison.warmUp(hoist, hoist, measuring);
            Comparison times = Comparison.inTurns(
                    hoist, () -> answer(python)[0], 2 * measuring.leastRounds(), measuring.measuring());
            return List.of(
                    Figure.speedUp("A warm fit of " + chosen.title, PEER, times.per(1e6), "ms", Target.atLeast(10))
                            .noting(String.format(Locale.ROOT, "%d passes; log likelihood %+.4f", fit.passes(), lead)));
        } finally {
            Files.delete(file);
        }
    }

    /** Each side is a whole command: it starts, reads the file, fits and prints. */
    private static List<Figure> cold(SeriesCase chosen, MeasuringTime measuring) throws IOException {
        Model model = Model.compile(chosen.source);
        Path file = csv(model, chosen.readings());
        Path source = Files.writeString(Files.createTempFile("hoist-fit", ".zls"), chosen.source);
        try {
            List<String> arguments = new ArrayList<>(List.of("fit", source.toString(), file.toString()));
            variances(model).forEach(name -> arguments.addAll(List.of("--param", name + "=1")));
            ProcessBuilder hoist = LocalServer.launcher(arguments.toArray(String[]::new));
            ProcessBuilder python = statsmodels(chosen, file.toString());
            // The first run is not timed, because the launcher may build the jar in it.
            Child.millis(hoist);
            Comparison times = Comparison.inTurns(
                    () -> Child.millis(hoist), () -> Child.millis(python), measuring.leastRounds(), Duration.ZERO);
            return List.of(
                    Figure.speedUp("hoist fit on " + chosen.title, "a script for " + PEER, times, "ms", Target.none()));
        } finally {
            Files.delete(file);
            Files.delete(source);
        }
    }

    private static List<String> variances(Model model) {
        return model.parameters().stream()
                .map(Model.Parameter::name)
                .filter(name -> !name.startsWith("start"))
                .toList();
    }

    private static Fit fit(Model model, FilterOptions options, double[] readings) {
        try (Fitter fitter = model.newFitter(options)) {
            Tick tick = model.newTick();
            for (double reading : readings) {
                fitter.add(tick.set(0, reading));
            }
            return fitter.fit();
        }
    }

    private static Path csv(Model model, double[] readings) throws IOException {
        Stream<String> lines = Stream.concat(
                Stream.of(model.inputs().get(0).name()), Arrays.stream(readings).mapToObj(Double::toString));
        return Files.write(Files.createTempFile("hoist-fit", ".csv"), lines.toList());
    }

    private static ProcessBuilder statsmodels(SeriesCase chosen, String... arguments) {
        Path script = Path.of(System.getProperty("hoist.root", "."), "load-tests", "statsmodels_fit.py");
        ProcessBuilder builder = new ProcessBuilder(PYTHON, script.toString(), chosen.id());
        builder.command().addAll(List.of(arguments));
        // On matrices this small, more threads only slow it down.
        builder.environment().put("OPENBLAS_NUM_THREADS", "1");
        return builder.redirectError(ProcessBuilder.Redirect.INHERIT);
    }

    /** The nanoseconds that one more fit took, and its log likelihood. */
    private static double[] answer(Child python) {
        try {
            python.poke();
            return Arrays.stream(python.readLine().split(" ", -1))
                    .mapToDouble(Double::parseDouble)
                    .toArray();
        } catch (IOException e) {
            throw new UncheckedIOException(
                    PYTHON + " gave no fit; install python3-statsmodels, or set HOIST_PYTHON", e);
        }
    }
}
