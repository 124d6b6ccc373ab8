package dev.hoist.load.paper;

import dev.hoist.FilterOptions;
import dev.hoist.load.report.JsonReport;
import dev.hoist.load.report.TextTable;
import dev.hoist.load.world.Problem;
import dev.hoist.load.world.Scene;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.function.IntFunction;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** Reproduces the paper's Table 1. */
@Command(
        name = "paper",
        description = "Finds the particles and the time that each method needs on the paper's ten benchmarks.")
public final class PaperCommand implements Callable<Integer> {
    private static final List<Contender> METHODS = List.of(Contender.values());
    private static final int TARGET_PARTICLES = 1000;

    @Parameters(paramLabel = "MODEL", description = "The benchmarks to run, such as wheels. Default: all ten.")
    private List<String> names = new ArrayList<>();

    @Option(
            names = "--runs",
            description = "Runs for each count of particles; SLAM takes two fifths as many, and MTT a tenth."
                    + " Default: 30, or 10 with --quick.")
    private @Nullable Integer runs;

    @Option(names = "--quick", description = "Fewer runs, a short warm-up, and no counts past the one needed.")
    private boolean quick;

    @Option(names = "--seed", description = "The seed of the simulated worlds. Default: ${DEFAULT-VALUE}.")
    private long seed = 1;

    @Option(names = "--resample-threshold", description = "As for a filter. Default: ${DEFAULT-VALUE}.")
    private double resampleThreshold = FilterOptions.DEFAULT_RESAMPLE_THRESHOLD;

    @Option(
            names = "--streams",
            paramLabel = "DIR",
            description = "Use DIR/MODEL/ticks.csv (ticks.jsonl for MTT), where it exists, for an open-loop benchmark.")
    private @Nullable Path streams;

    @Option(names = "--plots", paramLabel = "DIR", description = "Write accuracy.png and time.png into this folder.")
    private @Nullable Path plots;

    @Mixin
    private JsonReport report = new JsonReport();

    @Override
    public Integer call() throws IOException {
        if (runs != null && runs < 1) {
            throw new IllegalArgumentException("--runs must be at least 1, but is " + runs);
        }
        if (streams != null && !Files.isDirectory(streams)) {
            throw new IllegalArgumentException("--streams must be a folder, but " + streams + " is not");
        }
        Map<Problem, Experiment> experiments = new EnumMap<>(Problem.class);
        for (Problem problem : chosen()) {
            Scene scene = streams == null
                    ? null
                    : RecordedScenes.read(streams, problem).orElse(null);
            experiments.put(problem, new Experiment(problem, scene, seed, resampleThreshold));
        }
        report.check();
        if (plots != null) {
            Files.createDirectories(plots);
        }
        // The paper's times are those of one core.
        System.setProperty("hoist.threads", "1");
        ProgressBar progress = new ProgressBar(experiments.size() * (1 + METHODS.size()));
        List<Evaluation> rows = new ArrayList<>();
        experiments.forEach((problem, experiment) -> rows.add(evaluate(problem, experiment, progress)));
        System.out.println(JsonReport.machine() + "\n\n" + table(rows));
        report.write(Map.of("seed", seed, "resample_threshold", resampleThreshold, "benchmarks", rows));
        if (plots != null) {
            Plots.write(rows, plots);
        }
        return 0;
    }

    private List<Problem> chosen() {
        List<Problem> ten = Arrays.stream(Problem.values())
                .filter(problem -> problem != Problem.STOCHASTIC_VOLATILITY)
                .toList();
        List<String> known = ten.stream().map(Problem::id).toList();
        for (String name : names) {
            if (!known.contains(name)) {
                throw new IllegalArgumentException(
                        "'" + name + "' is not a benchmark; they are " + String.join(", ", known));
            }
        }
        return ten.stream()
                .filter(problem -> names.isEmpty() || names.contains(problem.id()))
                .toList();
    }

    private Evaluation evaluate(Problem problem, Experiment experiment, ProgressBar progress) {
        int usual = runs != null ? runs : quick ? 10 : 30;
        int count = Math.max(1, problem == Problem.MTT ? usual / 10 : problem == Problem.SLAM ? usual * 2 / 5 : usual);
        int mostParticles = problem == Problem.MTT ? 300 : 5000;

        progress.show(problem.title() + ", the target");
        double target =
                experiment.point(Contender.DS, TARGET_PARTICLES, count).loss().median();
        progress.finish(problem.title() + ", the target");
        List<Curve> curves = new ArrayList<>();
        for (Contender method : METHODS) {
            String part = problem.title() + ", " + method.id();
            experiment.warmUp(method, Duration.ofMillis(quick ? 100 : 700));
            IntFunction<Point> measure = particles -> {
                progress.show(part + ", " + particles + " particles");
                return experiment.point(method, particles, count);
            };
            curves.add(Curve.climb(method, measure, target, mostParticles, quick ? 0 : 3));
            progress.finish(part);
        }
        return new Evaluation(problem.title(), experiment.stream(), count, target, curves);
    }

    private static TextTable table(List<Evaluation> rows) {
        TextTable table = new TextTable(
                "model",
                "stream",
                "runs",
                "target loss",
                "PF particles",
                "PF ms",
                "DS particles",
                "DS ms",
                "SSI particles",
                "SSI ms",
                "auto particles",
                "auto ms");
        for (Evaluation row : rows) {
            List<String> cells = new ArrayList<>(List.of(
                    row.model(), row.stream(), TextTable.count(row.runs()), TextTable.number(row.targetLoss())));
            for (Curve curve : row.curves()) {
                Point needed = curve.needed();
                if (needed == null) {
                    Point last = curve.points().get(curve.points().size() - 1);
                    cells.addAll(List.of("over " + TextTable.count(last.particles()), ""));
                } else {
                    cells.add(needed.exact() ? "exact" : TextTable.count(needed.particles()));
                    cells.add(TextTable.number(needed.millis().median()));
                }
            }
            table.add(cells);
        }
        return table;
    }
}
