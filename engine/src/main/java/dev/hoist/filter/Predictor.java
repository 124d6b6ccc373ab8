package dev.hoist.filter;

import dev.hoist.compile.program.Type;
import dev.hoist.distribution.Mixture;
import dev.hoist.kernel.KernelCache;
import dev.hoist.step.ReadingList;
import dev.hoist.symbolic.expressions.Fault;
import java.util.Arrays;
import java.util.List;
import java.util.function.LongConsumer;
import org.jspecify.annotations.Nullable;

/**
 * Predicts a tick's readings from a filter's particles, before they are stepped. It takes the step on a copy, with the
 * readings left open, so the filter's own answers are the same with it or without. One thread at a time may use it.
 */
public final class Predictor {
    /** A prediction's numbers: its entry in the {@link ReadingList}, then the reading, mean, variance and two tails. */
    public static final int WIDTH = 6;

    /** An exact filter has no use for particles, but the prediction of a nonlinear reading is drawn. */
    private static final int FEWEST_PARTICLES = 1000;

    private static final double[] NONE = new double[0];

    private final ParticleFilter source;
    private final ParticleFilter copy;
    private final ReadingList readings;

    /** The cache is that of the mode {@code PREDICT}, and the settings are the filter's. */
    public Predictor(ParticleFilter source, KernelCache cache, FilterSettings settings, LongConsumer memory) {
        this.source = source;
        this.readings = cache.stepper().readings();
        this.copy = new ParticleFilter(
                cache,
                new FilterSettings(
                        settings.parameters(),
                        FallbackMode.AUTO,
                        Math.max(settings.particles(), FEWEST_PARTICLES),
                        // Other random numbers than the filter's.
                        ~settings.effectiveSeed(),
                        0,
                        List.of(),
                        false,
                        settings.compiled(),
                        settings.tickWork()),
                memory);
    }

    /** The predictions, one after another. With {@code cheapOnly} it may decline, and give null. */
    public double @Nullable [] predict(double[] inputs, boolean cheapOnly) {
        if (readings.entries().isEmpty()) {
            return NONE;
        }
        copy.cancellation().follow(source.cancellation());
        StepReport report;
        try {
            copy.copy(source);
            report = copy.step(inputs, cheapOnly);
        } catch (Fault fault) {
            // If the tick is at fault, the filter will say so. If not, it must not fail for want of a prediction.
            return NONE;
        }
        return report == null ? null : read(report, inputs);
    }

    private double[] read(StepReport report, double[] inputs) {
        double[] numbers = new double[WIDTH * report.mixtures.size()];
        int at = 0;
        for (int index = 0; index < readings.entries().size(); index++) {
            ReadingList.Entry entry = readings.entries().get(index);
            int leaf = readings.leafOf(index);
            Mixture mixture = report.mixtures.get(leaf);
            // A formula whose value differs among the particles is no reading.
            if (mixture == null || (entry.place() < 0 && report.moment(2 * leaf + 3) > 0)) {
                continue;
            }
            double reading = entry.place() < 0 ? report.moment(2 * leaf + 2) : inputs[entry.place()];
            boolean bool = entry.type() == Type.Scalar.BOOL;
            double mean = bool ? Math.max(0, Math.min(1, report.moment(2 * leaf))) : report.moment(2 * leaf);
            numbers[at++] = index;
            numbers[at++] = reading;
            numbers[at++] = mean;
            numbers[at++] = bool ? mean * (1 - mean) : report.moment(2 * leaf + 1);
            numbers[at++] = Double.isNaN(reading) ? Double.NaN : mixture.tail(reading, false);
            numbers[at++] = Double.isNaN(reading) ? Double.NaN : mixture.tail(reading, true);
        }
        return at == numbers.length ? numbers : Arrays.copyOf(numbers, at);
    }
}
