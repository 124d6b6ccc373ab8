package dev.hoist.service.cli;

import dev.hoist.FilterOptions;
import dev.hoist.Model;
import dev.hoist.Posterior;
import dev.hoist.Smoother;
import java.io.IOException;
import java.util.List;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;

/** Gives each step's posterior given the whole file. */
@Command(
        description = "Print each step's posterior given the whole file, in the formats of hoist run.",
        footer = {
            "  hoist smooth nile models/nile.csv --format csv",
            "  hoist smooth my.zls readings.csv --params fit.json --plot smoothed.svg"
        })
final class SmoothCommand implements Callable<Integer> {
    private final Terminal terminal;

    @Mixin
    private SeriesFlags series = new SeriesFlags();

    @Mixin
    private ResultFlags results = new ResultFlags();

    SmoothCommand(Terminal terminal) {
        this.terminal = terminal;
    }

    @Override
    public Integer call() throws IOException {
        SeriesReport report = series.report(terminal, SeriesReport.Estimates.SMOOTHED);
        FilterOptions options = results.setIn(series.options(), report);
        Model model = series.model().load(terminal);
        FutureTicks future =
                results.future(model, series.model().limits(terminal).engine(), terminal);
        Backlog tags = new Backlog();
        try (Smoother smoother = model.newSmoother(options, series.memory(terminal));
                TickSource.Open file = series.open(model, terminal);
                ResultPrinter printer = results.printer(model, terminal)) {
            smoother.cancelWhen(StopSignal::received);
            file.forEach(terminal.beforeResults(), row -> {
                future.note(row.inputs(), smoother.step(row.inputs()));
                tags.add(row.tag());
            });
            List<Posterior> smoothed = smooth(smoother);
            try (ProgressLine progress = new ProgressLine(terminal, "results", System::nanoTime)) {
                // The list makes each posterior when it is asked for, so none is kept.
                for (Posterior posterior : smoothed) {
                    StopSignal.check();
                    Object tag = tags.take();
                    printer.print(posterior, tag);
                    report.add(posterior, tag);
                    progress.tick();
                }
            }
            future.print(smoother::forecast, printer, report);
        } catch (IOException e) {
            report.abandon();
            throw e;
        }
        report.finish();
        return 0;
    }

    private List<Posterior> smooth(Smoother smoother) {
        try (ProgressLine progress = new ProgressLine(terminal.beforeResults(), "smoothing", System::nanoTime)) {
            return smoother.smooth(done -> progress.share(done, () -> ""));
        }
    }
}
