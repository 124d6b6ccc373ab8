package dev.hoist.service.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.hoist.Filter;
import dev.hoist.FilterOptions;
import dev.hoist.HoistException;
import dev.hoist.MemoryBudget;
import dev.hoist.Model;
import dev.hoist.Posterior;
import dev.hoist.service.errors.Refusal;
import dev.hoist.service.files.CsvWriter;
import dev.hoist.service.files.PosteriorRow;
import dev.hoist.service.files.TickFile;
import dev.hoist.service.json.Json;
import dev.hoist.service.limits.ServiceLimit;
import dev.hoist.service.messages.PosteriorJson;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** Filters a file of ticks without a server. */
@Command(
        description = "Filter a file of ticks, and print a posterior for each.",
        footer = {
            "  hoist run nile models/nile.csv",
            "  hoist run my.zls readings.csv --map y=Temperature --tag Time --format csv",
            "  hoist simulate outlier --steps 50 | hoist run outlier --particles 200 --quantiles 0.05,0.95"
        })
final class RunCommand implements Callable<Integer> {
    private final Terminal terminal;

    @Mixin
    private ModelOptions modelOptions = new ModelOptions();

    @Parameters(
            index = "1",
            arity = "0..1",
            paramLabel = "TICKS",
            description = "CSV with a header, or JSON Lines. Default: standard input, also called -.")
    private String ticks = TickSource.STANDARD_INPUT;

    @Option(names = "--format", paramLabel = "jsonl|csv", description = "Default: jsonl.")
    private RowFormat format = RowFormat.JSONL;

    @Mixin
    private MethodOptions method = new MethodOptions();

    @Option(
            names = "--particles",
            paramLabel = "N",
            description = "The most particles, once the filter is not exact. Default: 1000.")
    private int particles = FilterOptions.DEFAULT_PARTICLES;

    @Option(names = "--seed", paramLabel = "S", description = "Default: 0.")
    private long seed;

    @Option(
            names = "--resample-threshold",
            paramLabel = "SHARE",
            description = "Resample when the effective share of particles is below this. Default: 0.5.")
    private double resampleThreshold = FilterOptions.DEFAULT_RESAMPLE_THRESHOLD;

    @Option(
            names = "--quantiles",
            paramLabel = "P",
            split = ",",
            description = "Add these quantiles of each float output.")
    private List<Double> quantiles = new ArrayList<>();

    @Option(names = "--covariance", description = "Add the covariance of the float outputs.")
    private boolean covariance;

    @Option(names = "--require-exact", description = "Fail rather than approximate or draw.")
    private boolean requireExact;

    @Mixin
    private TickSource source = new TickSource();

    RunCommand(Terminal terminal) {
        this.terminal = terminal;
    }

    @Override
    public Integer call() throws IOException {
        FilterOptions options = method.setIn(modelOptions.options())
                .particles(particles)
                .seed(seed)
                .resampleThreshold(resampleThreshold)
                .quantiles(quantiles)
                .covariance(covariance)
                .requireExact(requireExact)
                .build();
        Model model = modelOptions.load(terminal);
        MemoryBudget memory = new MemoryBudget(modelOptions.limits(terminal).get(ServiceLimit.MEMORY_BYTES));
        CsvWriter csv = format == RowFormat.CSV ? new CsvWriter(terminal.out()) : null;
        try (Filter filter = model.newFilter(options, memory);
                TickSource.Open file = source.open(ticks, model, false, terminal);
                WarningTally warnings = new WarningTally(terminal);
                ProgressLine progress = new ProgressLine(terminal, "ticks", System::nanoTime)) {
            for (TickFile.Row row = file.next(); row != null; row = file.next()) {
                try {
                    Posterior posterior = filter.step(row.inputs());
                    print(posterior, row.tag(), csv);
                    // A CSV row has no place for a warning.
                    warnings.add(posterior, csv != null);
                } catch (HoistException e) {
                    throw Refusal.of(e).at(file.place(row) + ": " + e.code().id());
                }
                progress.tick();
            }
            if (filter.steps() == 0) {
                terminal.notice("there are no ticks below the header");
            }
            terminal.out().flush();
        }
        return 0;
    }

    private void print(Posterior posterior, @Nullable Object tag, @Nullable CsvWriter csv) throws IOException {
        if (csv == null) {
            byte[] tagJson = tag == null ? new byte[0] : Json.bytes(tag);
            terminal.printLine(
                    new String(PosteriorJson.addressed(PosteriorJson.of(posterior), tagJson, null, false), UTF_8));
            return;
        }
        csv.write(PosteriorRow.of(posterior, quantiles, tag));
    }
}
