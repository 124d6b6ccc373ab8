package dev.hoist;

import static org.assertj.core.api.Assertions.assertThat;

import dev.hoist.testing.Data;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.apache.commons.math3.distribution.BinomialDistribution;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * How often a bundled model is found at fault on its own simulated data. With {@code -Dhoist.series=N} it takes N series
 * of each length from every model that can be simulated, and prints the rates.
 */
class VerdictRatesTest {
    private static final Integer SERIES = Integer.getInteger("hoist.series");
    /** A series from a model that is not exact takes much longer, so there are fewer, and no long ones. */
    private static final int SLOWER = 5;

    static Stream<String> models() {
        return SERIES == null
                ? Stream.of("trend-season", "event-rate", "regime-switching")
                : Data.modelNames().stream().filter(name -> !name.contains("/") && !name.equals("mtt"));
    }

    /** The sample ticks give the inputs that are not readings, over and over. */
    private static Assessment assess(String name, Model model, int steps, long seed, Map<String, Object> params) {
        List<Map<String, Object>> sample = Data.ticks(name);
        Simulation simulation =
                model.simulate(FilterOptions.builder().seed(seed).build());
        FilterOptions.Builder options = FilterOptions.builder().seed(-seed).predictions(true);
        params.forEach(options::param);
        Filter filter = model.newFilter(options.build());
        Assessor assessor = Assessor.create();
        for (int step = 0; step < steps; step++) {
            Tick tick = model.newTick();
            sample.get(step % sample.size()).forEach(tick::set);
            simulation.next(tick).observations().forEach(tick::set);
            assessor.add(filter.step(tick));
        }
        return assessor.assessment();
    }

    @ParameterizedTest
    @MethodSource("models")
    void aRightModelIsRarelyAccused(String name) {
        Model model = Data.model(name);
        boolean exact = model.plan(FilterOptions.defaults()).verdict() == Plan.Verdict.EXACT;
        int series = SERIES == null ? 20 : exact ? SERIES : SERIES / SLOWER;
        for (int steps : exact && SERIES != null ? List.of(25, 200, 2000) : List.of(25, 200)) {
            int accused = 0;
            double coverage = 0;
            Map<String, Integer> codes = new TreeMap<>();
            for (int seed = 1; seed <= series; seed++) {
                Assessment verdict = assess(name, model, steps, 100_000L * steps + seed, Map.of());
                accused += verdict.status() == Assessment.Status.MISFIT ? 1 : 0;
                coverage += verdict.coverage() / series;
                verdict.findings().forEach(finding -> codes.merge(finding.code(), 1, Integer::sum));
            }
            String rate = String.format(
                    Locale.ROOT,
                    "%s, %d steps: %d of %d accused, coverage %.3f %s",
                    name,
                    steps,
                    accused,
                    series,
                    coverage,
                    codes);
            if (SERIES != null) {
                System.out.println(rate);
            }
            assertThat(accused)
                    .as(rate)
                    .isLessThanOrEqualTo(
                            new BinomialDistribution(null, series, 0.01).inverseCumulativeProbability(0.9999));
            assertThat(coverage).as(rate).isBetween(0.86, 0.94);
        }
    }

    @ParameterizedTest
    @CsvSource({
        "kalman-1d, 4, 4, too_small",
        "kalman-1d, 0.25, 0.25, too_large",
        "kalman-1d, 0.05, 3, correlated",
        "kalman-1d, 3, 0.01, correlated"
    })
    void wrongVariancesAreFound(String name, double drift, double noise, String code) {
        Assessment verdict = assess(name, Data.model(name), 500, 1, Map.of("drift", drift, "noise", noise));
        assertThat(verdict.findings()).extracting(Assessment.Finding::code).contains(code);
    }
}
