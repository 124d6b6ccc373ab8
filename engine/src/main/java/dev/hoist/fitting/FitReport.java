package dev.hoist.fitting;

import dev.hoist.fitting.Estimation.Remark;
import dev.hoist.fitting.Estimation.Way;
import dev.hoist.fitting.constants.Chart;
import dev.hoist.fitting.constants.Chart.Cell;
import dev.hoist.fitting.constants.Coordinate;
import dev.hoist.fitting.search.Dense;
import dev.hoist.fitting.search.Maximum;
import dev.hoist.fitting.search.Maximum.Standing;
import java.math.BigDecimal;
import java.math.MathContext;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.function.Predicate;

/** Puts a {@link Maximum} in the user's terms: values and standard errors in the constants' units, and plain words. */
public final class FitReport {
    private static final double STRONG_CORRELATION = 0.99;
    /** A first reading about four standard deviations from its prediction. */
    private static final double SURPRISING = 14;

    private static final int MOST_LISTED = 12;

    private final Chart chart;
    private final Maximum maximum;
    private final Way way;
    private final int particles;
    private final long passLimit;
    private final double[] values;
    private final List<Remark> remarks = new ArrayList<>();

    FitReport(Chart chart, Maximum maximum, Way way, int particles, long passLimit) {
        this.chart = chart;
        this.maximum = maximum;
        this.way = way;
        this.particles = particles;
        this.passLimit = passLimit;
        this.values = chart.values(maximum.point.x);
    }

    Estimation estimation(double initial) {
        double[] errors = new double[values.length];
        Arrays.fill(errors, Double.NaN);
        if (maximum.trouble != null) {
            remark(
                    "not_converged",
                    List.of(),
                    "the fit did not converge, so the values are only the best that were found, and have no standard errors: "
                            + why(maximum.trouble));
        } else {
            chart.cells.forEach(this::describeEdge);
            maximum.tangles.forEach(this::describeTangle);
            findErrors(errors);
            describeRival();
        }
        if (maximum.point.firstSurprise > SURPRISING) {
            remark(
                    "narrow_prior",
                    List.of(),
                    "the first reading is far from what the first step's prior expects, which distorts the fitted values; move the prior's mean to the readings, or raise its variance");
        }
        describeWay();
        return new Estimation(
                values,
                errors,
                chart.cells.stream()
                        .map(cell -> new Estimation.Item(cell.name(), cell.place()))
                        .toList(),
                chart.coordinates.size(),
                maximum.point.total,
                initial,
                maximum.converged(),
                way,
                List.copyOf(remarks));
    }

    private String why(Maximum.Trouble trouble) {
        return switch (trouble) {
            case UNBOUNDED ->
                "the likelihood grows without limit as "
                        + listed(names(cell -> standing(cell) == Standing.LOW
                                && chart.coordinates
                                        .get(cell.coordinate())
                                        .isCollapsed(maximum.point.x[cell.coordinate()])))
                        + " shrinks, since the model can match readings exactly. Hold it at the sensor's resolution, or give more readings";
            case BLOCKED ->
                "the search ended beside values at which the filter fails. Write the model so that each constant has a range of its own, or hold one of those that limit each other";
            case NOT_CONCAVE ->
                "the data may not settle " + listed(names(cell -> maximum.softest.contains(cell.coordinate())))
                        + ", since the likelihood is level in that direction. Fit fewer constants, or give more readings";
            case STALLED ->
                "the likelihood was still rising, and may have no maximum. Fit fewer constants, or start from these values";
            case ROUGH ->
                way == Way.PARTICLES
                        ? "the noise in the likelihood hides its maximum. Use more particles, or fit fewer constants"
                        : "the likelihood jumps as the constants change. Hold any that is a threshold, and subtract any large offset from the readings";
            case OUT_OF_PASSES ->
                "it had run over the series " + passLimit
                        + " times, the limit fit_passes. Fit fewer constants, or start from these values";
        };
    }

    /** A share is at a bound when it is 0 or all, whichever of the coordinates brought it there. */
    private Standing standing(Cell cell) {
        Standing own = maximum.standings[cell.coordinate()];
        double value = values[cell.place()];
        if (!cell.share() || own == Standing.TANGLED) {
            return own;
        }
        return value == 0 ? Standing.LOW : value == 1 ? Standing.HIGH : own == Standing.FLAT ? own : Standing.INSIDE;
    }

    private void describeEdge(Cell cell) {
        Standing standing = standing(cell);
        Coordinate coordinate = chart.coordinates.get(cell.coordinate());
        String name = listed(List.of(cell.name()));
        String value = rounded(values[cell.place()]);
        List<String> names = List.of(cell.name());
        if (standing == Standing.FLAT) {
            remark(
                    "not_identified",
                    names,
                    name + " has no effect on the likelihood of these readings, so its value says nothing");
        } else if (standing == Standing.WALL) {
            remark(
                    "at_bound",
                    names,
                    name + " is best at " + value + ", beyond which the filter fails, so it has no standard error");
        } else if (standing == Standing.LOW || standing == Standing.HIGH) {
            double end = standing == Standing.LOW ? coordinate.low() : coordinate.high();
            if (!cell.share() && Double.isInfinite(end)) {
                remark(
                        "at_bound",
                        names,
                        name + " has no finite best value: the likelihood levels off beyond " + value
                                + ", so it has no standard error");
            } else {
                double[] atEnd = maximum.point.x.clone();
                atEnd[cell.coordinate()] = cell.share() ? atEnd[cell.coordinate()] : end;
                double bound = chart.values(atEnd)[cell.place()];
                boolean none = bound == 0 && coordinate.kind() == Coordinate.Kind.VARIANCE;
                remark(
                        "at_bound",
                        names,
                        name + " is best " + (bound == values[cell.place()] ? "at " : "as near as it can be to ")
                                + rounded(bound) + ", the end of its range, so it has no standard error"
                                + (none ? "; these readings show no sign of that noise" : ""));
            }
        }
    }

    private void describeTangle(List<Integer> tangle) {
        List<String> names = names(cell -> tangle.contains(cell.coordinate()));
        remark(
                "not_identified",
                names,
                "the data cannot tell " + listed(names)
                        + " apart: other values are just as likely, so these have no standard errors. Hold one of them, and fit the rest");
    }

    /** By the delta method. */
    private void findErrors(double[] errors) {
        int size = chart.coordinates.size();
        double[][] slopes = new double[values.length][size];
        for (int i = 0; i < size; i++) {
            double step = maximum.standings[i] == Standing.INSIDE
                    ? 1e-5 * Math.sqrt(maximum.covariance[i][i])
                    : 1e-6 * chart.coordinates.get(i).typical();
            double[] derivatives = chart.derivatives(maximum.point.x, i, step);
            for (Cell cell : chart.cells) {
                slopes[cell.place()][i] = derivatives[cell.place()];
            }
        }
        List<Cell> known = new ArrayList<>();
        for (Cell cell : chart.cells) {
            double[] own = slopes[cell.place()];
            double error = Math.sqrt(Dense.dot(own, Dense.times(maximum.covariance, own)));
            if (standing(cell) == Standing.INSIDE
                    && maximum.with(Standing.TANGLED).stream().allMatch(i -> own[i] == 0)
                    && error > 0
                    && error < Double.POSITIVE_INFINITY) {
                cell.places().forEach(place -> errors[place] = error);
                known.stream()
                        .filter(other -> !(other.share() && cell.share()))
                        .filter(other ->
                                Math.abs(Dense.dot(slopes[other.place()], Dense.times(maximum.covariance, own)))
                                        > STRONG_CORRELATION * error * errors[other.place()])
                        .findFirst()
                        .ifPresent(other -> describeCorrelation(List.of(other.name(), cell.name())));
                known.add(cell);
            }
        }
    }

    private void describeCorrelation(List<String> pair) {
        remark(
                "correlated",
                pair,
                "the data can hardly tell " + listed(pair)
                        + " apart: a change in one nearly makes up for a change in the other, which their standard errors allow for");
    }

    private void describeRival() {
        Maximum rival = maximum.rival;
        if (rival == null) {
            return;
        }
        double[] others = chart.values(rival.point.x);
        List<String> settings = chart.cells.stream()
                .limit(MOST_LISTED)
                .map(cell -> cell.name() + " = " + rounded(others[cell.place()]))
                .toList();
        remark(
                "several_optima",
                List.of(),
                String.format(
                        Locale.ROOT,
                        "the likelihood has another maximum, of %.3f, which explains the readings about as well and which the standard errors do not allow for: %s%s",
                        rival.point.total,
                        String.join(", ", settings),
                        chart.cells.size() > MOST_LISTED ? ", ..." : ""));
    }

    private void describeWay() {
        if (way == Way.MOMENTS) {
            remark(
                    "approximate",
                    List.of(),
                    "the model is not exact, so the likelihood is that of the fallback `moments`");
        } else if (way == Way.PARTICLES) {
            String noise = maximum.noise > 0.005
                    ? ". Its noise is about "
                            + new BigDecimal(maximum.noise)
                                    .round(new MathContext(1))
                                    .toPlainString() + ", so the values and their standard errors are rough"
                    : "";
            remark(
                    "approximate",
                    List.of(),
                    "the model is not exact, so the likelihood is that of " + particles
                            + " particles with fixed random numbers" + noise);
        }
    }

    private void remark(String code, List<String> names, String message) {
        remarks.add(new Remark(code, names, message));
    }

    private List<String> names(Predicate<Cell> wanted) {
        return chart.cells.stream().filter(wanted).map(Cell::name).toList();
    }

    /** Names from a source, which need no escaping, as in "'a', 'b' and 'c'". */
    public static String listed(List<String> names) {
        List<String> quoted = new ArrayList<>(
                names.stream().limit(MOST_LISTED).map(name -> "'" + name + "'").toList());
        if (names.size() > MOST_LISTED) {
            quoted.add(names.size() - MOST_LISTED + " more");
        }
        int last = quoted.size() - 1;
        return last < 1
                ? String.join("", quoted)
                : String.join(", ", quoted.subList(0, last)) + " and " + quoted.get(last);
    }

    private static String rounded(double value) {
        BigDecimal rounded = new BigDecimal(value).round(new MathContext(4)).stripTrailingZeros();
        boolean plain = value == 0 || (Math.abs(value) >= 1e-4 && Math.abs(value) < 1e7);
        return plain
                ? rounded.toPlainString()
                : rounded.toString().replace("E+", "e").replace('E', 'e');
    }
}
