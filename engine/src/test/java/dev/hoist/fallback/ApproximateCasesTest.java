package dev.hoist.fallback;

import static dev.hoist.testing.Runs.last;
import static dev.hoist.testing.Runs.options;
import static dev.hoist.testing.Runs.steps;
import static org.assertj.core.api.Assertions.assertThat;

import dev.hoist.Fallback;
import dev.hoist.FilterOptions;
import dev.hoist.Model;
import dev.hoist.Posterior;
import dev.hoist.testing.Data;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The reference cases that no rule covers, with their models unchanged and the default settings. */
class ApproximateCasesTest {
    @ParameterizedTest
    @CsvSource({
        "counts, 0.15, 0, true",
        "thermistor, 0.15, 0, true",
        "heavy-tails, 0.15, 0, true",
        "spikes, 0.15, 0, true",
        "clipped, 0.15, 0, true",
        "two-modes, 0.15, 0, false",
        "cart, 0.15, 0, false",
        "attitude, 0.5, 20, true",
        "turns, 0.5, 20, true",
        "count-regression, 0.5, 20, true",
        "unknown-variances, 0.5, 0, false"
    })
    void meetsItsToleranceWithoutAWarning(String name, double tolerance, int firstStep, boolean momentsToo) {
        Model model = Data.sharedModel("cases/" + name + "/model.zls");
        List<Map<String, Object>> ticks = Data.inputsOf(model, Data.shared("cases/" + name + "/ticks.csv"));
        List<Map<String, Object>> expected = Data.shared("cases/" + name + "/expected.csv");
        List<FilterOptions> settings = new ArrayList<>();
        IntStream.rangeClosed(1, 5)
                .forEach(seed -> settings.add(options().seed(seed).build()));
        if (momentsToo) {
            settings.add(options().fallback(Fallback.MOMENTS).build());
        }
        for (FilterOptions options : settings) {
            List<Posterior> got = steps(model.newFilter(options), ticks);
            Accuracy accuracy = Accuracy.of(
                    got,
                    model.outputs().size(),
                    firstStep,
                    (step, output, moment) -> Data.number(
                            expected.get(step), model.outputs().get(output).name() + (moment == 0 ? "_mean" : "_var")));
            assertThat(accuracy.error())
                    .as("%s, seed %d", options.fallback(), options.seed())
                    .isLessThan(tolerance);
            assertThat(accuracy.shareOfGoodSds()).isGreaterThanOrEqualTo(0.98);
            assertThat(got).allMatch(posterior -> posterior.warnings().isEmpty());
            assertThat(last(got).exact()).isFalse();
            assertThat(last(got).ess().orElseThrow()).isBetween(1.0, 1000.0);
        }
    }
}
