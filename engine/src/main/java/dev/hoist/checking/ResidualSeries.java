package dev.hoist.checking;

import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The residuals of one reading over time. The first are held back, since only later ones show which of them were predicted
 * by a wide prior. Those are near zero whatever the model, and are left out.
 */
public final class ResidualSeries {
    /** More than a season of a year in days, each of whose effects takes a reading to learn. */
    private static final int HELD = 400;
    /** How many times the later variances a prior's must be to count as wide. */
    private static final double WIDE = 30;
    /** The same where fewer readings follow than would be left out, and might merely be precise ones. */
    private static final double VERY_WIDE = 1e4;

    private record Placed(long position, Residual residual) {}

    private final List<Placed> opening = new ArrayList<>();
    private @Nullable ResidualSums sums;
    private long position;
    private long missing;

    public void add(Residual residual) {
        if (sums != null) {
            sums.add(position++, residual);
            return;
        }
        opening.add(new Placed(position++, residual));
        if (opening.size() == HELD) {
            sums = sumsOfOpening();
            opening.clear();
        }
    }

    /** A step whose reading was missing. It keeps its place, so that a cycle keeps its length. */
    public void addMissing() {
        position++;
        missing++;
    }

    /** A step whose reading came, but cannot be scored. */
    public void skip() {
        position++;
    }

    public long missing() {
        return missing;
    }

    /** The sums so far, which later residuals may change. */
    public ResidualSums sums() {
        return sums != null ? sums : sumsOfOpening();
    }

    private ResidualSums sumsOfOpening() {
        ResidualSums fresh = new ResidualSums();
        int wide = wideCount();
        for (int i = 0; i < opening.size(); i++) {
            Placed placed = opening.get(i);
            if (i < wide) {
                fresh.addWide(placed.residual);
            } else {
                fresh.add(placed.position, placed.residual);
            }
        }
        return fresh;
    }

    /** The longest run of first readings whose variances all dwarf the median of the rest. */
    private int wideCount() {
        double[] variances = opening.stream()
                .mapToDouble(placed -> placed.residual.variance())
                .map(variance -> Double.isNaN(variance) ? Double.POSITIVE_INFINITY : variance)
                .toArray();
        int wide = 0;
        double least = Double.POSITIVE_INFINITY;
        for (int count = 1; count < variances.length; count++) {
            least = Math.min(least, variances[count - 1]);
            int rest = variances.length - count;
            double bound = least / (rest >= count ? WIDE : VERY_WIDE);
            int narrow = 0;
            for (int i = count; i < variances.length; i++) {
                narrow += variances[i] > 0 && variances[i] < bound ? 1 : 0;
            }
            if (2 * narrow > rest) {
                wide = count;
            }
        }
        return wide;
    }
}
