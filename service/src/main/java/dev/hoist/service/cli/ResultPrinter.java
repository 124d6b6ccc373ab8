package dev.hoist.service.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.hoist.Forecast;
import dev.hoist.Model;
import dev.hoist.Posterior;
import dev.hoist.Prediction;
import dev.hoist.service.files.CsvWriter;
import dev.hoist.service.files.PosteriorRow;
import dev.hoist.service.files.PredictionColumns;
import dev.hoist.service.json.Json;
import dev.hoist.service.messages.ForecastJson;
import dev.hoist.service.messages.NamedMoments;
import dev.hoist.service.messages.PosteriorJson;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Prints a line for each step, and sums up the steps' warnings when it is closed. */
final class ResultPrinter implements AutoCloseable {
    private final Terminal terminal;
    private final List<Double> quantiles;
    private final boolean predictions;
    private final @Nullable CsvWriter csv;
    private final PredictionColumns columns;
    private final WarningTally warnings;

    ResultPrinter(Terminal terminal, Model model, RowFormat format, List<Double> quantiles, boolean predictions) {
        this.terminal = terminal;
        this.quantiles = quantiles;
        this.predictions = predictions;
        this.csv = format == RowFormat.CSV ? new CsvWriter(terminal.out()) : null;
        this.columns = new PredictionColumns(model.inputs(), terminal::notice);
        this.warnings = new WarningTally(terminal);
    }

    void print(Posterior posterior, @Nullable Object tag) throws IOException {
        if (csv == null) {
            byte[] tagJson = tag == null ? new byte[0] : Json.bytes(tag);
            printLine(PosteriorJson.addressed(PosteriorJson.of(posterior, predictions), tagJson, null, false));
        } else {
            csv.write(withPredictions(PosteriorRow.of(posterior, quantiles, tag), posterior.predicted()));
        }
        // A CSV row has no place for a warning.
        warnings.add(posterior, csv != null);
    }

    void print(Forecast forecast) throws IOException {
        if (csv == null) {
            printLine(ForecastJson.of(forecast, predictions));
        } else {
            csv.write(withPredictions(PosteriorRow.of(forecast, quantiles), NamedMoments.predictions(forecast)));
        }
    }

    private Map<String, @Nullable Object> withPredictions(
            Map<String, @Nullable Object> row, List<Prediction> predicted) {
        if (predictions) {
            columns.addTo(row, predicted);
        }
        return row;
    }

    private void printLine(byte[] json) throws IOException {
        terminal.printLine(new String(json, UTF_8));
    }

    @Override
    public void close() {
        warnings.close();
    }
}
