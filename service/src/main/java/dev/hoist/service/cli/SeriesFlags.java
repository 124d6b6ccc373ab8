package dev.hoist.service.cli;

import dev.hoist.FilterOptions;
import dev.hoist.MemoryBudget;
import dev.hoist.Model;
import dev.hoist.service.files.OutputFile;
import dev.hoist.service.limits.ServiceLimit;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** What run, smooth and fit all take: a model, a file of ticks, how to filter them, and what to say of the result. */
final class SeriesFlags {
    @Mixin
    private ModelOptions modelOptions = new ModelOptions();

    @Parameters(
            index = "1",
            arity = "0..1",
            paramLabel = "TICKS",
            description = "CSV with a header, or JSON Lines. Default: standard input, also called -.")
    private String ticks = TickSource.STANDARD_INPUT;

    @Mixin
    private FilterFlags filterFlags = new FilterFlags();

    @Mixin
    private TickSource source = new TickSource();

    @Option(
            names = "--plot",
            paramLabel = "FILE.svg",
            order = 60,
            description = "Draw the estimates, the readings, their band and the residuals.")
    private @Nullable Path plot;

    @Option(names = "--no-summary", order = 61, description = "Do not end with a verdict on the model.")
    private boolean noSummary;

    ModelOptions model() {
        return modelOptions;
    }

    FilterOptions.Builder options() throws IOException {
        return filterFlags.setIn(modelOptions.options());
    }

    MemoryBudget memory(Terminal terminal) {
        return new MemoryBudget(modelOptions.limits(terminal).get(ServiceLimit.MEMORY_BYTES));
    }

    TickSource.Open open(Model model, Terminal terminal) throws IOException {
        return source.open(ticks, model, false, terminal);
    }

    /** The files that the command reads, but for the model's. */
    List<Path> dataFiles() {
        List<Path> files = new ArrayList<>(modelOptions.paramsFiles());
        files.add(Path.of(ticks));
        return files;
    }

    /** Checks the plot's file, so call it before the work. */
    SeriesReport report(Terminal terminal, SeriesReport.Estimates estimates) throws IOException {
        OutputFile file = null;
        if (plot != null) {
            FlagChecks.require(
                    OutputFile.hasExtension(plot, ".svg"),
                    "--plot writes SVG, so name a file that ends in .svg, not " + plot);
            List<Path> inputs = dataFiles();
            inputs.add(Path.of(modelOptions.name()));
            file = OutputFile.of("--plot", plot, ".svg", inputs);
        }
        return new SeriesReport(terminal, modelOptions.name(), estimates, !noSummary, file);
    }
}
