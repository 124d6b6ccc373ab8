package dev.hoist.service.cli;

import dev.hoist.Assessment;
import dev.hoist.Assessor;
import dev.hoist.Forecast;
import dev.hoist.Posterior;
import dev.hoist.service.files.OutputFile;
import dev.hoist.service.messages.VerdictText;
import dev.hoist.service.plot.SeriesPlot;
import java.io.IOException;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** What a command says of a whole series when it ends: the verdict on standard error, and the plot. */
final class SeriesReport {
    /** Which posteriors the command has. */
    enum Estimates {
        FILTERED,
        SMOOTHED,
        FITTED
    }

    private final Terminal terminal;
    private final String model;
    private final Estimates estimates;
    private final boolean summary;
    private final @Nullable OutputFile plotFile;
    private final Assessor assessor = Assessor.create();
    private final SeriesPlot plot = new SeriesPlot();

    SeriesReport(Terminal terminal, String model, Estimates estimates, boolean summary, @Nullable OutputFile plotFile) {
        this.terminal = terminal;
        this.model = model;
        this.estimates = estimates;
        this.summary = summary;
        this.plotFile = plotFile;
    }

    boolean needsPredictions() {
        return summary || plots();
    }

    boolean plots() {
        return plotFile != null;
    }

    void add(Posterior posterior, @Nullable Object tag) {
        assessor.add(posterior);
        if (plotFile != null) {
            plot.add(posterior, tag);
        }
    }

    void add(Forecast forecast) {
        if (plotFile != null) {
            plot.add(forecast);
        }
    }

    Assessment verdict() {
        return assessor.assessment();
    }

    /** For a command that ends early, such as when its reader closes the pipe, which is no error. */
    void abandon() {
        if (plotFile != null) {
            terminal.notice("the plot is not written, since the series was not finished");
        }
    }

    void finish() throws IOException {
        Assessment verdict = verdict();
        if (verdict.steps() == 0) {
            terminal.notice("there are no ticks below the header" + (plotFile == null ? "" : ", so there is no plot"));
            return;
        }
        if (summary) {
            VerdictText.lines(verdict).forEach(terminal::notice);
        }
        if (plotFile != null) {
            StopSignal.check();
            plotFile.write(plot.svg(model + ", " + estimates.name().toLowerCase(Locale.ROOT), verdict));
        }
    }
}
