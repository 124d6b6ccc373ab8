package dev.hoist.service.cli;

import dev.hoist.FilterOptions;
import dev.hoist.Model;
import dev.hoist.Posterior;
import java.io.IOException;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;

/** Filters a file of ticks without a server. */
@Command(
        description = "Filter a file of ticks, print a posterior for each, and say whether the model fits.",
        footer = {
            "  hoist run nile models/nile.csv",
            "  hoist run my.zls readings.csv --map y=Temperature --tag Time --format csv",
            "  hoist run nile models/nile.csv --predictions --forecast 10 --plot nile.svg",
            "  hoist simulate outlier --steps 50 | hoist run outlier --particles 200 --quantiles 0.05,0.95"
        })
final class RunCommand implements Callable<Integer> {
    private final Terminal terminal;

    @Mixin
    private SeriesFlags series = new SeriesFlags();

    @Mixin
    private ResultFlags results = new ResultFlags();

    RunCommand(Terminal terminal) {
        this.terminal = terminal;
    }

    @Override
    public Integer call() throws IOException {
        SeriesReport report = series.report(terminal, SeriesReport.Estimates.FILTERED);
        FilterOptions options = results.setIn(series.options(), report);
        Model model = series.model().load(terminal);
        FutureTicks future =
                results.future(model, series.model().limits(terminal).engine(), terminal);
        boolean onlyForSummary = !results.needsPredictions() && !report.plots();
        try (RunFilter filter = new RunFilter(model, options, onlyForSummary, series.memory(terminal), terminal);
                TickSource.Open file = series.open(model, terminal);
                ResultPrinter printer = results.printer(model, terminal)) {

            file.forEach(terminal, row -> {
                Posterior posterior = filter.step(row.inputs());
                printer.print(posterior, row.tag());
                report.add(posterior, row.tag());
                future.note(row.inputs(), posterior);
            });
            future.print(filter::forecast, printer, report);
        } catch (IOException e) {
            report.abandon();
            throw e;
        }
        report.finish();
        return 0;
    }
}
