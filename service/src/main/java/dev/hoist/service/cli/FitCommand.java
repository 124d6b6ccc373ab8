package dev.hoist.service.cli;

import dev.hoist.Assessment;
import dev.hoist.ErrorCode;
import dev.hoist.Filter;
import dev.hoist.FilterOptions;
import dev.hoist.Fit;
import dev.hoist.Fitter;
import dev.hoist.HoistException;
import dev.hoist.Model;
import dev.hoist.service.errors.Refusal;
import dev.hoist.service.files.OutputFile;
import dev.hoist.service.files.ParamsFile;
import dev.hoist.service.json.Json;
import dev.hoist.service.messages.FitJson;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** Finds the constants under which a file of ticks is most likely, and judges the model with them. */
@Command(
        description = "Find a model's constants from a file of ticks, by maximum likelihood.",
        footer = {
            "  hoist fit nile models/nile.csv",
            "  hoist fit my.zls readings.csv --fit drift,noise --write fitted.zls --plot fit.svg",
            "  hoist fit my.zls readings.csv --format json > fit.json"
        })
final class FitCommand implements Callable<Integer> {
    private final Terminal terminal;

    @Mixin
    private SeriesFlags series = new SeriesFlags();

    @Option(
            names = "--fit",
            paramLabel = "NAME",
            split = ",",
            description = "The constants to fit. Default: the floats that the likelihood depends on, but for the"
                    + " first step's prior.")
    private List<String> names = new ArrayList<>();

    @Option(names = "--format", paramLabel = "text|json", description = "Default: text.")
    private ReportFormat format = ReportFormat.TEXT;

    @Option(names = "--write", paramLabel = "FILE", description = "Write the model with the fitted values.")
    private @Nullable Path write;

    FitCommand(Terminal terminal) {
        this.terminal = terminal;
    }

    @Override
    public Integer call() throws IOException {
        SeriesReport report = series.report(terminal, SeriesReport.Estimates.FITTED);
        OutputFile source = write == null ? null : OutputFile.of("--write", write, ".zls", series.dataFiles());
        FilterOptions options = series.options().build();
        Model model = series.model().load(terminal);
        boolean judging = format == ReportFormat.JSON || report.needsPredictions();
        Backlog rows = new Backlog();
        Fit fit;
        long steps;
        try (Fitter fitter = model.newFitter(options, series.memory(terminal));
                TickSource.Open file = series.open(model, terminal)) {
            file.forEach(terminal.beforeResults(), row -> {
                fitter.add(row.inputs());
                if (judging) {
                    rows.add(row.inputs());
                    rows.add(row.tag());
                }
            });
            fit = search(fitter, file.name());
            steps = fitter.steps();
        }
        boolean judged = judging && judge(model, fit, rows, steps, report);
        StopSignal.check();
        // First, so that the model is written even if the reader of the results has gone.
        if (source != null) {
            source.write(fit.source());
        }
        print(fit, judged ? report.verdict() : null);
        if (judged) {
            report.finish();
        }
        return 0;
    }

    private Fit search(Fitter fitter, String file) {
        try (ProgressLine line = new ProgressLine(terminal.beforeResults(), "fitting", System::nanoTime)) {
            line.begin();
            fitter.cancelWhen(StopSignal::received);
            fitter.onProgress(progress -> line.share(
                    progress.done(),
                    () -> String.format(
                            Locale.ROOT,
                            ", pass %,d, log likelihood %.3f",
                            progress.passes(),
                            progress.logLikelihood())));
            return fitter.fit(names.stream().map(String::strip).toList());
        } catch (HoistException e) {
            throw e.code() == ErrorCode.BAD_OPTION ? e : Refusal.of(e).at(file);
        }
    }

    /** Filters the series with the fitted values. If that fails, the fit still stands. */
    private boolean judge(Model model, Fit fit, Backlog rows, long steps, SeriesReport report) {
        FilterOptions options = fit.options().toBuilder().predictions(true).build();
        try (Filter filter = model.newFilter(options, series.memory(terminal));
                ProgressLine progress = new ProgressLine(terminal.beforeResults(), "ticks checked", System::nanoTime)) {
            filter.cancelWhen(StopSignal::received);

            for (long step = 0; step < steps; step++) {
                StopSignal.check();

                report.add(filter.step(rows.takeTick(model)), rows.take());
                progress.tick();
            }
            return true;
        } catch (HoistException e) {
            StopSignal.check();
            terminal.notice("there is no verdict and no plot, since filtering with the fitted values failed: "
                    + e.getMessage());
            return false;
        }
    }

    private void print(Fit fit, @Nullable Assessment verdict) throws IOException {
        if (format == ReportFormat.TEXT) {
            for (String line : FitText.lines(fit)) {
                terminal.printLine(line);
            }
            terminal.out().flush();
            return;
        }
        Map<String, @Nullable Object> json = FitJson.of(fit, verdict);
        Map<String, Object> fixed = new LinkedHashMap<>(fit.options().params());
        fixed.keySet().removeAll(fit.params().keySet());
        if (!fixed.isEmpty()) {
            json.put(ParamsFile.FIXED, fixed);
        }
        terminal.printLine(Json.text(json));
        terminal.out().flush();
        // The JSON usually goes to a file, where nobody would see these.
        FitText.cautions(fit).forEach(terminal::notice);
    }
}
