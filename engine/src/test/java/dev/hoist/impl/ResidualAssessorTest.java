package dev.hoist.impl;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.hoist.Assessment;
import dev.hoist.Prediction;
import java.util.List;
import java.util.Random;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.apache.commons.math3.distribution.PoissonDistribution;
import org.apache.commons.math3.distribution.TDistribution;
import org.apache.commons.math3.special.Erf;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The predictions here are worked out by hand, so the verdict is tested apart from the filter. */
class ResidualAssessorTest {
    private final Random random = new Random(1);

    private static Prediction gaussian(String name, double reading, double mean, double variance) {
        double scaled = (reading - mean) / Math.sqrt(2 * variance);
        return Double.isNaN(reading)
                ? new Prediction(name, name, reading, mean, variance, Double.NaN, Double.NaN)
                : new Prediction(name, name, reading, mean, variance, Erf.erfc(-scaled) / 2, Erf.erfc(scaled) / 2);
    }

    private static Prediction bool(boolean reading, double p) {
        return new Prediction("y", "y", reading ? 1 : 0, p, p * (1 - p), reading ? 1 - p : 0, reading ? 0 : p);
    }

    private static Prediction count(int reading, PoissonDistribution law) {
        return new Prediction(
                "y",
                "y",
                reading,
                law.getMean(),
                law.getMean(),
                law.cumulativeProbability(reading - 1),
                1 - law.cumulativeProbability(reading));
    }

    private static int poisson(Random random, double rate) {
        int events = 0;
        for (double time = -Math.log(random.nextDouble()); time < rate; time -= Math.log(random.nextDouble())) {
            events++;
        }
        return events;
    }

    private static Assessment assess(int steps, IntFunction<Prediction> prediction) {
        ResidualAssessor assessor = new ResidualAssessor();
        for (int step = 1; step <= steps; step++) {
            assessor.add(step, -0.5, List.of(prediction.apply(step)));
        }
        return assessor.assessment();
    }

    private static Assessment ofResiduals(int steps, IntToDoubleFunction residual) {
        return assess(steps, step -> gaussian("y", residual.applyAsDouble(step), 0, 1));
    }

    /** A Kalman filter for a random walk. */
    private static Assessment ofLevel(int steps, double drift, double noise, IntToDoubleFunction readings) {
        double[] state = {0, 1e7};
        return assess(steps, step -> {
            double reading = readings.applyAsDouble(step);
            Prediction prediction = gaussian("y", reading, state[0], state[1] + noise);
            double gain = state[1] / (state[1] + noise);
            state[0] += gain * (reading - state[0]);
            state[1] = gain * noise + drift;
            return prediction;
        });
    }

    private static List<String> codes(Assessment verdict) {
        return verdict.findings().stream().map(Assessment.Finding::code).toList();
    }

    private static String advice(Assessment verdict) {
        return verdict.findings().get(0).message();
    }

    @Test
    void countsStepsGapsAndTheBand() {
        double[] readings = {1.64, -1.65, Double.NaN, 0.5, 2};
        Assessment verdict = ofResiduals(5, step -> readings[step - 1]);
        assertThat(List.of(verdict.steps(), verdict.gaps(), verdict.readings(), verdict.inBand()))
                .containsExactly(5L, 1L, 4L, 2L);
        assertThat(verdict.logLikelihood()).isEqualTo(-2.5);
        assertThat(verdict.status()).isEqualTo(Assessment.Status.TOO_FEW);
        Assessment.Residuals residuals = verdict.residuals().get(0);
        assertThat(residuals.missing()).isEqualTo(1);
        assertThat(residuals.mean()).isCloseTo(2.49 / 4, within(1e-9));
        assertThat(residuals.size()).isCloseTo(Math.sqrt((1.64 * 1.64 + 1.65 * 1.65 + 0.25 + 4) / 4), within(1e-9));
        assertThat(Assessment.Status.TOO_FEW)
                .isEqualTo(ofResiduals(0, step -> 0).status());
    }

    @ParameterizedTest
    @ValueSource(ints = {5, 30, 500})
    void theNilesVariancesOnARoomsTemperatureAreCalledOut(int steps) {
        Assessment verdict = ofLevel(steps, 1469.1, 15099, step -> 21 + 0.3 * random.nextGaussian());
        assertThat(codes(verdict).get(0)).isEqualTo("too_small");
        assertThat(advice(verdict)).contains("band is too wide", "divide them");
        assertThat(verdict.coverage()).isEqualTo(1);
    }

    @Test
    void aConstantSeriesHasResidualsThatAreTooSmall() {
        assertThat(advice(ofResiduals(50, step -> 0))).contains("every reading is just as predicted");
    }

    @Test
    void namesTheFactorByWhichTheVariancesAreOff() {
        Assessment verdict = ofResiduals(50_000, step -> 5 * random.nextGaussian());
        assertThat(codes(verdict)).containsExactly("too_large");
        assertThat(advice(verdict)).contains("miss by about 5 where the model expects 1", "multiply them by about 25.");
        assertThat(codes(ofResiduals(100, step -> 1e200 * random.nextGaussian())))
                .contains("too_large");
    }

    @Test
    void tellsTheFaultsApart() {
        assertThat(codes(ofResiduals(300, step -> 0.6 + random.nextGaussian()))).containsExactly("biased");
        Assessment spiked = ofResiduals(300, step -> step == 123 ? 40 : random.nextGaussian());
        assertThat(codes(spiked)).containsExactly("outliers");
        assertThat(advice(spiked)).contains("step 123", "student_t");
        assertThat(codes(ofLevel(100, 1e-9, 1, step -> 1e5 + random.nextGaussian())))
                .contains("bad_start");
    }

    @ParameterizedTest
    @ValueSource(doubles = {0.5, 0.8, -0.5, -0.8})
    void findsAnAutoregressionAndDoesNotTakeItForACycle(double phi) {
        double[] last = {0};
        Assessment verdict = ofResiduals(2000, step -> {
            last[0] = phi * last[0] + Math.sqrt(1 - phi * phi) * random.nextGaussian();
            return last[0];
        });
        assertThat(codes(verdict)).containsExactly("correlated");
        assertThat(verdict.residuals().get(0).correlation()).isCloseTo(phi, within(0.06));
        assertThat(advice(verdict)).contains(phi > 0 ? "Raise the state's drift" : "Lower the state's drift");
    }

    @ParameterizedTest
    @ValueSource(ints = {4, 7, 12, 24})
    void findsTheLengthOfACycleThroughGaps(int length) {
        Assessment verdict = ofResiduals(
                5000,
                step -> random.nextInt(5) == 0
                        ? Double.NaN
                        : 1.2 * Math.sin(2 * Math.PI * step / length) + 0.5 * random.nextGaussian());
        assertThat(codes(verdict)).containsExactly("cycle");
        assertThat(advice(verdict)).contains("about " + length + " steps");
    }

    @Test
    void aTrivialMisfitOnALongSeriesIsNotAlarming() {
        double[] last = {0};
        Assessment verdict = ofResiduals(200_000, step -> {
            last[0] = 0.05 * last[0] + 1.05 * random.nextGaussian();
            return step == 1000 ? 9 : last[0] + 0.05;
        });
        assertThat(verdict.status()).isEqualTo(Assessment.Status.OK);
    }

    @ParameterizedTest
    @ValueSource(ints = {15, 30, 1000})
    void readingsThatAWidePriorPredictedAreLeftOut(int steps) {
        Assessment verdict =
                assess(steps, step -> gaussian("y", random.nextGaussian(), 0, step <= 13 ? 1e14 / step : 1));
        assertThat(verdict.readings()).isEqualTo(steps - 13);
        assertThat(verdict.findings()).isEmpty();
    }

    @Test
    void aPreciseReadingDoesNotMakeTheEarlierOnesWide() {
        assertThat(assess(50, step -> gaussian("y", 0, 0, step == 50 ? 0.001 : 1))
                        .readings())
                .isEqualTo(50);
    }

    @Test
    void findsCountsAndBoolsThatDoNotFit() {
        PoissonDistribution law = new PoissonDistribution(null, 5, 1e-12, 1000);
        Assessment spread = assess(300, step -> count(poisson(random, random.nextBoolean() ? 2 : 8), law));
        assertThat(codes(spread)).containsExactly("too_large");
        assertThat(advice(spread)).contains("negative_binomial");
        assertThat(codes(assess(300, step -> bool(random.nextDouble() < 0.8, 0.5))))
                .containsExactly("biased");
    }

    @Test
    void findsARareEventThatComesTooOftenOrTooSeldom() {
        assertThat(advice(assess(10_000, step -> bool(random.nextDouble() < 0.01, 0.002))))
                .contains("Raise the rate");
        assertThat(advice(assess(10_000, step -> bool(random.nextDouble() < 0.002, 0.01))))
                .contains("Lower the rate");
    }

    @ParameterizedTest
    @ValueSource(ints = {10, 100})
    void aRightModelIsRarelyAccusedWhateverItsDistribution(int steps) {
        PoissonDistribution rare = new PoissonDistribution(null, 0.05, 1e-12, 1000);
        TDistribution cauchy = new TDistribution(null, 1);
        List<Function<Random, Prediction>> laws = List.of(
                draws -> gaussian("y", draws.nextGaussian(), 0, 1),
                draws -> bool(draws.nextDouble() < 0.02, 0.02),
                draws -> count(poisson(draws, 0.05), rare),
                draws -> {
                    double reading = Math.tan(Math.PI * draws.nextDouble());
                    double below = cauchy.cumulativeProbability(reading);
                    return new Prediction("y", "y", reading, Double.NaN, Double.NaN, below, 1 - below);
                });
        for (Function<Random, Prediction> law : laws) {
            List<Assessment> verdicts = IntStream.range(0, 300)
                    .mapToObj(series -> assess(steps, step -> law.apply(random)))
                    .toList();
            // At a rate of 1%, more than 9 of 300 has a probability of 0.001.
            assertThat(verdicts.stream().filter(verdict -> !verdict.findings().isEmpty()))
                    .hasSizeLessThan(10);
            assertThat(verdicts.stream()
                            .mapToDouble(Assessment::coverage)
                            .average()
                            .orElseThrow())
                    .isCloseTo(0.9, within(0.025));
        }
    }

    @Test
    void namesTheReadingAtFaultAmongMany() {
        ResidualAssessor assessor = new ResidualAssessor();
        for (int step = 1; step <= 60; step++) {
            assessor.add(
                    step,
                    0,
                    IntStream.range(0, 300)
                            .mapToObj(i -> gaussian("y[" + i + "]", (i == 7 ? 3 : 1) * random.nextGaussian(), 0, 1))
                            .toList());
        }
        Assessment verdict = assessor.assessment();
        assertThat(verdict.findings()).extracting(Assessment.Finding::name).containsExactly("y[7]");
        assertThat(verdict.readings()).isEqualTo(60 * 300);
        assertThat(verdict.residuals()).hasSize(256);
        assertThat(assessor.assessment()).isEqualTo(verdict);
    }
}
