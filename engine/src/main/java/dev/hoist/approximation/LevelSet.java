package dev.hoist.approximation;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;

/**
 * The posterior after a noiseless reading of a function of a standard normal variable. A clipped or a rounded sensor
 * names an interval, whose likelihood is its probability. Any other reading names points, whose likelihood is a density.
 * A probability outweighs any density, so points count only if there is no interval.
 */
final class LevelSet {
    private static final int SCANNED = 97;
    /** The scan reaches this many standard deviations, with nodes 0.15 apart near the mean. */
    private static final double REACH = 1e4;
    /** How far, relatively, the function may be from the reading: both have been through rounding. */
    private static final double ROUNDING = 1e-12;

    private static final int SECTIONS = 8;
    private static final int PANELS = 64;
    private static final double[] SCAN = IntStream.range(0, SCANNED)
            .mapToDouble(i -> {
                double t = (i - SCANNED / 2.0 + 0.5) / (SCANNED / 2.0 - 0.5);
                return 7.2 * t + (REACH - 7.2) * Math.copySign(StrictMath.pow(Math.abs(t), 40), t);
            })
            .toArray();

    private static final int UNDEFINED = 2;

    private record Piece(double low, double high) {}

    private final Integrand function;
    private final double reading;

    private final double[] points = new double[SECTIONS];
    private final double[] values = new double[SECTIONS];
    private final List<Piece> intervals = new ArrayList<>();
    private final List<Double> roots = new ArrayList<>();
    // The two sides of the edge that was last found.
    private double before;
    private double after;

    LevelSet(Integrand function, double reading) {
        this.function = function;
        this.reading = reading;
    }

    void solve(Slicer slicer, Parts parts) {
        scan();
        if (intervals.isEmpty()) {
            addRoots(parts);
        } else {
            addIntervals(slicer, parts);
        }
        if (slicer.isSingle()) {
            parts.collapse();
        }
    }

    private void scan() {
        double[] scanned = new double[SCANNED];
        function.evaluate(SCAN, scanned, SCANNED);
        int side = sideOf(scanned[0]);
        double entered = SCAN[0];
        for (int i = 1; i < SCANNED; i++) {
            after = SCAN[i - 1];
            // A narrow interval has both its edges between two nodes, and a function that wraps has a third.
            for (int edges = 0; side != sideOf(scanned[i]) && edges < 8; edges++) {
                findEdge(after, SCAN[i], side);
                int next = sideOf(valueAt(after));
                if (side == 0) {
                    addPiece(entered, before);
                } else if (next == 0) {
                    entered = after;
                } else if (side + next == 0 && isContinuous()) {
                    roots.add(after);
                }
                side = next;
            }
        }
        if (side == 0) {
            addPiece(entered, REACH);
        }
    }

    /** Below the reading, at it, or above it. */
    private int sideOf(double value) {
        if (Double.isNaN(value)) {
            return UNDEFINED;
        }
        return Math.abs(value - reading) <= ROUNDING * Math.abs(reading) ? 0 : value < reading ? -1 : 1;
    }

    /** Closes in on the first place after {@code low} where the function leaves a side. */
    private void findEdge(double low, double high, int side) {
        before = low;
        after = high;
        for (int round = 0; round < 24 && after - before > 4 * Math.ulp(after); round++) {
            for (int i = 0; i < SECTIONS; i++) {
                points[i] = before + (after - before) * (i + 1) / (SECTIONS + 1);
            }
            function.evaluate(points, values, SECTIONS);
            int i = 0;
            while (i < SECTIONS && sideOf(values[i]) == side) {
                before = points[i++];
            }
            after = i < SECTIONS ? points[i] : after;
        }
    }

    /** Whether the function crosses the reading at the edge, rather than jumping over it. */
    private boolean isContinuous() {
        double step = 1e-4 * (1 + Math.abs(after));
        return Math.abs(valueAt(after) - valueAt(before))
                < 0.01 * Math.abs(valueAt(after + step) - valueAt(before - step));
    }

    /** A stretch within rounding of the reading is an interval only if the function is flat on it. */
    private void addPiece(double low, double high) {
        double quarter = (high - low) / 4;
        double beyond = 4 * quarter + 4 * Math.ulp(high);
        boolean flat = quarter > 1e-7
                || (quarter > 1e-13 * (1 + Math.abs(high))
                        && valueAt(low + quarter) == valueAt(high - quarter)
                        && Math.abs(valueAt(high + beyond) - valueAt(low - beyond)) > 1e-9 * Math.abs(reading));
        if (flat && valueAt(low + quarter) == valueAt(high - quarter)) {
            intervals.add(new Piece(low, high));
        } else {
            roots.add(low + 2 * quarter);
        }
    }

    private void addRoots(Parts parts) {
        double nearest = roots.stream().mapToDouble(z -> z * z).min().orElse(0);
        double total = 0;
        for (double z : roots) {
            double weight = Math.exp(-0.5 * (z * z - nearest)) / slopeAt(z);
            if (weight > 0 && weight < Double.POSITIVE_INFINITY) {
                parts.add(weight, z, 0);
                total += weight;
            }
        }
        parts.logMass = Math.log(total / Math.sqrt(2 * Math.PI)) - 0.5 * nearest;
        parts.surprise = nearest;
    }

    /** The steeper side's, since a root may lie right beside the point where a sensor clips. */
    private double slopeAt(double z) {
        double step = 1e-6 * (1 + Math.abs(z));
        double here = valueAt(z);
        double left = Math.abs(here - valueAt(z - step));
        double right = Math.abs(valueAt(z + step) - here);
        return (Double.isNaN(left) || right > left ? right : left) / step;
    }

    private void addIntervals(Slicer slicer, Parts parts) {
        double nearest = intervals.stream()
                .mapToDouble(piece -> Math.abs(closestToZero(piece)))
                .min()
                .orElseThrow();
        Nodes nodes = new Nodes();
        nodes.count = 2 * PANELS + 1;
        nodes.reserve(nodes.count);
        double total = 0;
        for (Piece piece : intervals) {
            double closest = closestToZero(piece);
            double reach = Math.sqrt(closest * closest + 40);
            double low = Math.max(piece.low, -reach);
            double high = Math.min(piece.high, reach);
            for (int i = 0; i < nodes.count; i++) {
                nodes.z[i] = low + (high - low) * i / (nodes.count - 1);
                nodes.logDensities[i] = -0.5 * (nodes.z[i] * nodes.z[i] - nearest * nearest);
            }
            double weight = nodes.weigh() ? Math.exp(nodes.logMass()) : 0;
            if (weight > 0) {
                slicer.addSliced(nodes, weight, intervals.size());
                total += weight;
            }
        }
        parts.logMass = Math.log(total) - 0.5 * nearest * nearest;
        parts.surprise = nearest * nearest;
    }

    private static double closestToZero(Piece piece) {
        return Math.max(piece.low, Math.min(0, piece.high));
    }

    private double valueAt(double z) {
        points[0] = z;
        function.evaluate(points, values, 1);
        return values[0];
    }
}
