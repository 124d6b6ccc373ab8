package dev.hoist.service.cli;

import dev.hoist.FilterOptions;
import dev.hoist.Limit;
import dev.hoist.Limits;
import dev.hoist.Model;
import java.util.ArrayList;
import java.util.List;
import picocli.CommandLine.Option;

/** The flags that say what run and smooth print for each step. */
final class ResultFlags {
    @Option(names = "--format", paramLabel = "jsonl|csv", description = "Default: jsonl.")
    private RowFormat format = RowFormat.JSONL;

    @Option(
            names = "--quantiles",
            paramLabel = "P",
            split = ",",
            description = "Add these quantiles of each float output.")
    private List<Double> quantiles = new ArrayList<>();

    @Option(names = "--covariance", description = "Add the covariance of the float outputs.")
    private boolean covariance;

    @Option(names = "--predictions", description = "Add what the model expected of each reading, and its z.")
    private boolean predictions;

    @Option(names = "--forecast", paramLabel = "N", description = "Add N steps after the last tick.")
    private int forecast;

    /** A forecast learns from the predictions which inputs are readings. */
    boolean needsPredictions() {
        return predictions || forecast > 0;
    }

    FilterOptions setIn(FilterOptions.Builder options, SeriesReport report) {

        return options.quantiles(quantiles)
                .covariance(covariance)
                .predictions(needsPredictions() || report.needsPredictions())
                .build();
    }

    FutureTicks future(Model model, Limits limits, Terminal terminal) {
        long most = limits.get(Limit.FORECAST_STEPS);
        FlagChecks.require(forecast >= 0, "--forecast must not be negative, but is " + forecast);
        FlagChecks.require(
                forecast <= most,
                "--forecast is " + forecast + ", but the limit forecast_steps is " + most
                        + "; raise it with --limit forecast_steps=" + forecast);
        return new FutureTicks(model, forecast, terminal);
    }

    ResultPrinter printer(Model model, Terminal terminal) {
        return new ResultPrinter(terminal, model, format, quantiles, predictions);
    }
}
