package dev.hoist.service.cli;

import static dev.hoist.service.cli.Outcome.number;
import static dev.hoist.service.cli.Outcome.succeeded;
import static dev.hoist.service.support.Examples.WALK;
import static dev.hoist.service.support.Examples.assertMoments;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import dev.hoist.service.support.Examples;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.commons.csv.CSVRecord;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Predictions, forecasts and the summary. */
class RunReportsTest {
    @TempDir
    Path folder;

    private Path model(String source) throws IOException {
        return Files.writeString(folder.resolve("m.zls"), source);
    }

    @Test
    void predictsEachReadingBeforeItComes() throws IOException {
        List<JsonNode> replies =
                succeeded("y\n1\nNA\n", "run", model(WALK), "--predictions").json();
        assertMoments(replies.get(0).at("/predicted/y"), 0, 2);
        assertThat(replies.get(0).at("/predicted/y/z").doubleValue()).isCloseTo(Math.sqrt(0.5), within(1e-12));
        assertMoments(replies.get(1).at("/predicted/y"), 0.5, 2.5);
        assertThat(replies.get(1).at("/predicted/y/z").isNull()).isTrue();
    }

    @Test
    void aVectorsPredictionIsShapedAsAnOutputIs() throws IOException {
        Path model = model("""
                let proba m fix = x where
                  rec x = sample (mv_gaussian ([| 1.; 2. |], diag [| 3.; 8. |]))
                  and () = observe (mv_gaussian (x, eye 2), fix)
                """);
        assertThat(succeeded("{\"fix\":[5,null]}", "run", model, "--predictions")
                        .out())
                .contains("\"predicted\":{\"fix\":{\"mean\":[1.0,2.0],\"variance\":[4.0,9.0],\"z\":[2.0,null]}}");
    }

    @Test
    void aReadingThatComesOnlyLaterHasItsColumns() throws IOException {
        Path model = model("""
                let proba m (dt, y, fix) = x where
                  rec x = sample (gaussian (0., dt))
                  and () = observe (gaussian (0., 1.), y)
                  and present fix(at) -> do () = observe (gaussian (x, 1.), at) done
                """);
        List<CSVRecord> rows = succeeded("dt,y,fix\n1,0,\n3,0,6\n", "run", model, "--predictions", "--format=csv")
                .csv();
        assertThat(rows).map(row -> row.get("predicted.fix_z")).containsExactly("", "3.0");
        assertThat(rows.get(0).toMap()).doesNotContainKey("predicted.dt_z");
    }

    @Test
    void aForecastFollowsTheLastTickInBothFormats() throws IOException {
        List<JsonNode> replies =
                succeeded("y\n1\n", "run", model(WALK), "--forecast", 2).json();
        assertThat(replies)
                .map(reply -> reply.get("type").asText() + reply.get("step"))
                .containsExactly("posterior1", "forecast2", "forecast3");
        assertMoments(replies.get(2).at("/outputs/x"), 0.5, 2.5);
        assertMoments(replies.get(2).at("/observations/y"), 0.5, 3.5);

        Outcome table = succeeded("y\n1\n", "run", model(WALK), "--forecast=2", "--predictions", "--format=csv");
        CSVRecord last = table.csv().get(2);
        assertThat(number(last, "x_var")).isCloseTo(2.5, within(1e-12));
        assertThat(number(last, "predicted.y_var")).isCloseTo(3.5, within(1e-12));
        assertThat(last.get("log_likelihood")).isEmpty();
        assertThat(table.err()).contains("1 step, 0 gaps");
    }

    @Test
    void aForecastTakesTheUsualTimeStepAndNotAnOutage() throws IOException {
        Outcome run = succeeded("t,y\n0,\n2,\n4,\n104,\n", "run", model(Examples.UNEVEN), "--dt=t", "--forecast=3");
        assertMoments(run.json().get(6).at("/outputs/x"), 0, 1 + 104 + 3 * 2);
        assertThat(run.err()).contains("dt = 2.0");
    }

    @Test
    void aForecastHoldsAControlButNeverAReading() throws IOException {
        Path model = model("""
                let proba m (u, y) = x where
                  rec x = sample (gaussian ((0., 1.) -> (pre x +. pre u, 1.)))
                  and () = observe (gaussian (x, 1.), log y)
                """);
        Outcome run = succeeded("u,y\n10,1\n", "run", model, "--forecast=2");
        assertMoments(run.json().get(2).at("/outputs/x"), 20, 2.5);
        assertThat(run.err()).contains("holds u at its last value, 10").doesNotContain("holds y");

        Outcome refused = Outcome.of("{\"detections\":[[0,0]]}", "run", "mtt", "--particles=50", "--forecast=1");
        assertThat(refused.status()).isEqualTo(1);
        assertThat(refused.out()).hasLineCount(1);
        assertThat(refused.err()).contains("computed from detections");
    }

    @Test
    void theSummaryCallsOutTheNilesVariancesOnARoom() {
        String room = IntStream.range(0, 60)
                .mapToObj(i -> i == 30 ? "NA" : String.valueOf(21 + Math.sin(i * i) / 4))
                .collect(Collectors.joining("\n", "flow\n", "\n"));
        Outcome run = succeeded(room, "run", "nile");
        assertThat(run.err())
                .contains(
                        "60 steps, 1 gap",
                        "58 of 58 readings (100%)",
                        "does not fit",
                        "flow: the residuals are too small");
        Outcome quiet = succeeded(room, "run", "nile", "--no-summary");
        assertThat(quiet.err()).isEmpty();
        assertThat(quiet.out()).isEqualTo(run.out()).doesNotContain("predicted");
    }

    @Test
    void theSummaryPassesTheNileItself() {
        // The log likelihood is statsmodels'.
        assertThat(succeeded("", "run", "nile", "../models/nile.csv").err())
                .contains("100 steps, 0 gaps, log likelihood -641.586", "the model fits");
    }

    @Test
    void aRunThatHasMemoryOnlyWithoutItsSummarySucceeds() throws IOException {
        Path model = model(Examples.DRAWN_VOLATILITY);
        String ticks = "y\n1\n2\n0\n1\n";
        int limit = 20_000;
        Outcome bare;
        do {
            limit += limit / 8;
            bare = Outcome.of(ticks, "run", model, "--no-summary", "--limit", "memory_bytes=" + limit);
        } while (bare.status() != 0);
        Outcome run = succeeded(ticks, "run", model, "--limit", "memory_bytes=" + limit);
        assertThat(run.out()).isEqualTo(bare.out());
        assertThat(run.err()).contains("no memory for predictions", "4 steps, 0 gaps");
    }
}
