package dev.hoist.fitting.constants;

import dev.hoist.step.InputLayout;
import java.util.Arrays;
import java.util.List;

/** The size of one input's readings, from which to guess at constants in their units. */
public final class ReadingScale {
    /** A guess needs no more readings than this. */
    private static final int MOST = 4096;

    private final double[] values;
    private final double stepVariance;
    private boolean sorted;

    /** The input must have no list in it. The numbers of a vector are pooled. */
    public ReadingScale(List<Series> all, InputLayout layout, int input) {
        int first = layout.offset(input) + (layout.isSignal(input) ? 1 : 0);
        int width = Math.min(MOST / 8, layout.numberTypes(input).length);
        long total = all.stream().mapToLong(Series::steps).sum() * width;
        double[] found = new double[(int) Math.min(MOST, total)];
        double[] changes = new double[found.length];
        long stride = 1 + total / MOST;
        int count = 0;
        long seen = 0;
        for (Series series : all) {
            for (int place = first; place < first + width; place++) {
                double last = Double.NaN;
                for (int step = 0; step < series.steps() && count < found.length; step++) {
                    double value = series.tick(step)[place];
                    if (!Double.isNaN(value) && (count < MOST / 64 || seen++ % stride == 0)) {
                        changes[count] = value - last;
                        found[count++] = value;
                    }
                    last = Double.isNaN(value) ? last : value;
                }
            }
        }
        values = Arrays.copyOf(found, count);
        stepVariance = variance(changes, count) / 2;
    }

    /** Half the variance of the change from one reading to the next: the variance itself, for independent readings. */
    double stepVariance() {
        return stepVariance;
    }

    double mean() {
        return mean(values, values.length);
    }

    double deviation() {
        return Math.sqrt(variance(values, values.length));
    }

    /** 0 if there are no readings. */
    public double quantile(double level) {
        if (!sorted) {
            Arrays.sort(values);
            sorted = true;
        }
        return values.length == 0 ? 0 : values[(int) Math.round(level * (values.length - 1))];
    }

    private static double mean(double[] numbers, int count) {
        double sum = 0;
        int given = 0;
        for (int i = 0; i < count; i++) {
            if (!Double.isNaN(numbers[i])) {
                sum += numbers[i];
                given++;
            }
        }
        return given == 0 ? 0 : sum / given;
    }

    private static double variance(double[] numbers, int count) {
        double mean = mean(numbers, count);
        double[] squares = new double[count];
        Arrays.setAll(squares, i -> (numbers[i] - mean) * (numbers[i] - mean));
        return mean(squares, count);
    }
}
