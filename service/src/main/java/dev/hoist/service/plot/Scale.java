package dev.hoist.service.plot;

import java.math.BigDecimal;
import java.math.MathContext;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.stream.IntStream;

/** The range of values that a panel shows. */
final class Scale {
    /** A band this many times its usual width, such as a wide prior's, may run off the panel. */
    private static final double WIDE = 6;

    private static final double MARGIN = 0.06;
    /** Keeps the difference of two values finite. */
    private static final double LARGEST = 1e300;

    private double least = Double.POSITIVE_INFINITY;
    private double greatest = Double.NEGATIVE_INFINITY;

    Scale include(double value) {
        if (Math.abs(value) < LARGEST) {
            least = Math.min(least, value);
            greatest = Math.max(greatest, value);
        }
        return this;
    }

    Scale include(Track track, Timeline time) {
        for (int column = 0; column < time.columns(); column++) {
            include(track.least(column)).include(track.greatest(column));
        }
        return this;
    }

    Scale include(Band band, Timeline time) {
        double[] widths = IntStream.range(0, time.columns())
                .filter(column -> time.firstStep(column) <= time.lastRead())
                .mapToDouble(band::width)
                .filter(width -> width > 0)
                .toArray();
        Arrays.sort(widths);
        double wide = widths.length == 0 ? Double.POSITIVE_INFINITY : WIDE * widths[(widths.length - 1) / 2];
        boolean settled = false;
        for (int column = 0; column < time.columns(); column++) {
            boolean narrow = !(band.width(column) > wide);
            settled |= narrow;
            if (narrow || time.firstStep(column) > time.lastRead()) {
                include(band.low.least(column)).include(band.high.greatest(column));
            }
            if (settled) {
                include(band.mean.mean(column));
            }
        }
        return this;
    }

    private double margin() {
        double size = Math.max(Math.abs(least), Math.abs(greatest));
        return greatest - least > 1e-13 * size ? MARGIN * (greatest - least) : size == 0 ? 1 : MARGIN * size;
    }

    double bottom() {
        return least > greatest ? 0 : least - margin();
    }

    double top() {
        return least > greatest ? 1 : greatest + margin();
    }

    /** The least of 1, 2 or 5 times a power of ten that is no less than this. */
    static double roundStride(double rough) {
        double power = Math.pow(10, Math.floor(Math.log10(rough)));
        return power * (rough <= power ? 1 : rough <= 2 * power ? 2 : rough <= 5 * power ? 5 : 10);
    }

    static List<Double> roundValues(double from, double to, int most, double leastStride) {
        double stride = roundStride(Math.max(leastStride, (to - from) / most));
        List<Double> values = new ArrayList<>();
        double first = Math.ceil(from / stride);
        for (int i = 0; i <= most && (first + i) * stride <= to; i++) {
            values.add((first + i) * stride);
        }
        return values;
    }

    /** A round value, with the digits that tell it from others that lie within the span. */
    static String text(double value, double span) {
        if (value == 0) {
            return "0";
        }
        int digits = (int) Math.max(2, Math.min(16, Math.log10(Math.abs(value) / span) + 4));
        BigDecimal rounded = new BigDecimal(value, new MathContext(digits)).stripTrailingZeros();
        return Math.abs(value) >= 1e-5 && Math.abs(value) < 1e11
                ? rounded.toPlainString()
                : String.format(Locale.ROOT, "%." + (rounded.precision() - 1) + "e", value);
    }
}
