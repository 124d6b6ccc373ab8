package dev.hoist.fitting.likelihood;

import dev.hoist.filter.FallbackMode;
import dev.hoist.fitting.constants.Chart;
import dev.hoist.fitting.constants.Coordinate;
import dev.hoist.symbolic.expressions.Fault;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The log likelihood as a function of the search's coordinates. Where the filter fails it is negative infinity. */
public final class Objective {
    public final List<Coordinate> coordinates;
    public final int size;
    public final SeriesLikelihood likelihood;
    public final FallbackMode fallback;

    /** The highest point so far. */
    public Trial best;

    @Nullable
    public StepFailure firstFailure;

    private final Chart chart;
    private final PassMeter meter;
    private final boolean whole;

    /** {@code whole} says whether the likelihood is that of all the steps. */
    public Objective(Chart chart, SeriesLikelihood likelihood, FallbackMode fallback, PassMeter meter, boolean whole) {
        this.chart = chart;
        this.coordinates = chart.coordinates;
        this.size = coordinates.size();
        this.likelihood = likelihood;
        this.fallback = fallback;
        this.meter = meter;
        this.whole = whole;
        this.best = Trial.failed(chart.start());
    }

    /** A coordinate that is out of its range is moved to the nearer end. */
    public Trial at(double[] wanted) {
        double[] x = new double[size];
        Arrays.setAll(x, i -> coordinates.get(i).clip(wanted[i]));
        Trial point = at(x, chart.values(x));
        best = best.or(point);
        return point;
    }

    /** With one coordinate changed. */
    public Trial at(Trial from, int coordinate, double value) {
        double[] x = from.x.clone();
        x[coordinate] = value;
        return at(x);
    }

    /** At {@code length} times the direction from a point. */
    public Trial along(Trial from, double[] direction, double length) {
        double[] x = new double[size];
        Arrays.setAll(x, i -> from.x[i] + length * direction[i]);
        return at(x);
    }

    /** At the values that were given, even if they are out of range. */
    public Trial atStart() {
        return startsAsGiven() ? at(chart.start()) : at(chart.start(), chart.given.clone());
    }

    public boolean startsAsGiven() {
        return Arrays.equals(chart.values(chart.start()), chart.given);
    }

    private Trial at(double[] x, double[] values) {
        meter.begin();
        Trial point = Trial.failed(x);
        try {
            if (isFinite(values)) {
                double[] parts = new double[likelihood.parts()];
                double total = likelihood.pass(values, parts);
                point = new Trial(x, parts, total, likelihood.firstSurprise);
            }
        } catch (StepFailure failure) {
            Fault.Kind kind = failure.fault().kind();
            if (kind == Fault.Kind.MISSING_INPUT || kind == Fault.Kind.WOULD_SAMPLE) {
                throw failure;
            }
            firstFailure = firstFailure == null ? failure : firstFailure;
        }
        meter.end(whole ? point.total : Double.NEGATIVE_INFINITY);
        return point;
    }

    private static boolean isFinite(double[] values) {
        for (double value : values) {
            if (!Double.isFinite(value)) {
                return false;
            }
        }
        return true;
    }

    /** Whether passes may go to further starts, and still leave enough to finish. */
    public boolean hasPassesToSpare() {
        return meter.passes() < meter.limit / 2;
    }

    /** How many times the direction can be added to a point before a coordinate leaves its range. */
    public double room(Trial from, double[] direction) {
        double room = Double.POSITIVE_INFINITY;
        for (int i = 0; i < size; i++) {
            Coordinate coordinate = coordinates.get(i);
            if (direction[i] != 0) {
                double end = direction[i] > 0 ? coordinate.high() : coordinate.low();
                room = Math.min(room, Math.abs((end - from.x[i]) / direction[i]));
            }
        }
        return room;
    }

    /** The direction of one coordinate, with this length. */
    public double[] axis(int coordinate, double length) {
        double[] direction = new double[size];
        direction[coordinate] = length;
        return direction;
    }
}
