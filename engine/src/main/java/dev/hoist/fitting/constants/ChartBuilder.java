package dev.hoist.fitting.constants;

import dev.hoist.compile.program.Program;
import dev.hoist.compile.program.Type;
import dev.hoist.fitting.constants.Coordinate.Kind;
import dev.hoist.fitting.constants.Use.Role;
import dev.hoist.step.InputLayout;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.IntFunction;
import org.jspecify.annotations.Nullable;

/** Gives the chosen constants their coordinates. A 0 in a matrix, or among variances or probabilities, stays 0. */
public final class ChartBuilder {
    private final Selection selection;
    private final Chart chart;
    private final IntFunction<@Nullable ReadingScale> readings;
    private final Map<Integer, Integer> offsets = new HashMap<>();
    private final Set<Integer> grouped = new HashSet<>();

    private ChartBuilder(Selection selection, double[] given, IntFunction<@Nullable ReadingScale> readings) {
        this.selection = selection;
        this.chart = new Chart(given);
        this.readings = readings;
    }

    /** {@code given} has the values of the parameters in the layout, which include the chosen ones. */
    public static Chart build(
            Selection selection, InputLayout layout, double[] given, IntFunction<@Nullable ReadingScale> readings) {
        ChartBuilder builder = new ChartBuilder(selection, given, readings);
        Map<String, Integer> byName = new HashMap<>();
        for (int i = 0; i < layout.inputs().size(); i++) {
            byName.put(layout.inputs().get(i).name(), layout.offset(i));
        }
        for (int index : selection.chosen()) {
            builder.offsets.put(index, byName.get(builder.parameter(index).name()));
        }
        selection.finder.simplices.forEach(builder::group);
        for (int index : selection.chosen()) {
            if (!builder.grouped.contains(index)) {
                Program.Parameter parameter = builder.parameter(index);
                builder.add(parameter.name(), parameter.type(), builder.offset(index), selection.usesOf(index), 0);
            }
        }
        builder.chart.cells.sort(Comparator.comparingInt(Chart.Cell::place));
        return builder.chart;
    }

    private Program.Parameter parameter(int index) {
        return selection.program.parameters().get(index);
    }

    private int offset(int parameter) {
        return Objects.requireNonNull(offsets.get(parameter));
    }

    private void group(List<Integer> parameters) {
        List<Integer> fitted = parameters.stream().filter(offsets::containsKey).toList();
        if (fitted.size() > 1 && fitted.stream().noneMatch(grouped::contains)) {
            grouped.addAll(fitted);
            shares(
                    fitted.stream().map(index -> parameter(index).name()).toList(),
                    fitted.stream().map(this::offset).toList(),
                    fitted.size() == parameters.size());
        }
    }

    /** Adds the part of a constant that lies {@code depth} indices deep. */
    private void add(String name, Type type, int place, List<UseFinder.PartUse> parts, int depth) {
        List<Use> whole = parts.stream()
                .filter(part -> part.path().size() <= depth || !(type instanceof Type.ArrayOf))
                .map(UseFinder.PartUse::use)
                .toList();
        if (!(type instanceof Type.ArrayOf array)) {
            scalar(name, place, whole, depth);
            return;
        }
        Use covariance = whole.stream()
                .filter(use -> use.role() == Role.COVARIANCE || use.role() == Role.PATTERN)
                .findFirst()
                .orElse(null);
        if (covariance != null && array.item() instanceof Type.ArrayOf) {
            covariance(name, array.size(), place, readings.apply(covariance.input()));
        } else if (whole.stream().anyMatch(use -> use.role() == Role.SIMPLEX)) {
            List<String> names = new ArrayList<>();
            List<Integer> places = new ArrayList<>();
            for (int i = 0; i < array.size(); i++) {
                if (chart.given[place + i] != 0) {
                    names.add(name + "[" + i + "]");
                    places.add(place + i);
                }
            }
            shares(names, places, true);
        } else {
            int width = InputLayout.missingWidth(array.item());
            for (int i = 0; i < array.size(); i++) {
                add(name + "[" + i + "]", array.item(), place + i * width, partsOf(i, parts, depth), depth + 1);
            }
        }
    }

    private static List<UseFinder.PartUse> partsOf(int item, List<UseFinder.PartUse> parts, int depth) {
        return parts.stream()
                .filter(part -> part.path().size() <= depth
                        || part.path().get(depth) == item
                        || part.path().get(depth) == UseFinder.ANY)
                .toList();
    }

    private void scalar(String name, int place, List<Use> uses, int depth) {
        double given = chart.given[place];
        if (uses.isEmpty()) {
            return;
        }
        ValueRange range = ValueRange.of(uses.stream().map(OperandUses::ofItems).toList(), given);
        if (given == 0 && (depth > 1 || (depth == 1 && range.role() == Role.VARIANCE))) {
            return;
        }
        int at = chart.coordinates.size();
        double low = range.low();
        double high = range.high();
        double start = Math.max(low, Math.min(high, given));
        ReadingScale scale = readings.apply(range.input());
        chart.cells.add(new Chart.Cell(name, List.of(place), at, false));
        if (Double.isFinite(low) == Double.isFinite(high)) {
            Kind kind = Double.isFinite(low) ? Kind.BOUNDED : kindOf(range.role());
            chart.coordinates.add(new Coordinate(kind, low, high, start, scale));
            chart.pieces.add((x, values) -> values[place] = x[at]);
        } else if (low == 0 && range.role() == Role.DEVIATION) {
            // As a variance it has a slope at 0, which tells whether it belongs there.
            halfLine(Kind.VARIANCE, start * start, scale);
            chart.pieces.add((x, values) -> values[place] = Math.sqrt(x[at]));
        } else {
            double bound = Double.isFinite(low) ? low : high;
            double sign = Double.isFinite(low) ? 1 : -1;
            boolean variance = low == 0 && range.role() == Role.VARIANCE;
            halfLine(variance ? Kind.VARIANCE : Kind.POSITIVE, sign * (start - bound), low == 0 ? scale : null);
            chart.pieces.add((x, values) -> values[place] = bound + sign * x[at]);
        }
    }

    private static Kind kindOf(Role role) {
        return switch (role) {
            case LOCATION -> Kind.LOCATION;
            case DEVIATION -> Kind.LOADING;
            case DYNAMICS -> Kind.DYNAMICS;
            case ECHO -> Kind.ECHO;
            case WEIGHT -> Kind.WEIGHT;
            default -> Kind.OTHER;
        };
    }

    private void halfLine(Kind kind, double start, @Nullable ReadingScale scale) {
        chart.coordinates.add(new Coordinate(kind, 0, Use.INFINITY, Math.min(start, Double.MAX_VALUE), scale));
    }

    /** Each coordinate is the part that one share takes of what the earlier ones have left. */
    private void shares(List<String> names, List<Integer> places, boolean complete) {
        int count = places.size();
        if (count < 2) {
            return;
        }
        int first = chart.coordinates.size();
        double sum = places.stream()
                .mapToDouble(place -> Math.max(0, chart.given[place]))
                .sum();
        double total = complete ? 1 : sum;
        for (int i = 0; i < count; i++) {
            double own = Math.max(0, chart.given[places.get(i)]);
            if (i < count - 1) {
                double start = sum > 0 ? Math.min(1, own / sum) : 1.0 / (count - i);
                chart.coordinates.add(new Coordinate(Kind.BOUNDED, 0, 1, start, null));
            }
            sum -= own;
            chart.cells.add(new Chart.Cell(names.get(i), List.of(places.get(i)), first + Math.min(i, count - 2), true));
        }
        chart.pieces.add((x, values) -> {
            double left = total;
            for (int i = 0; i < count; i++) {
                values[places.get(i)] = i < count - 1 ? left * x[first + i] : left;
                left -= values[places.get(i)];
            }
        });
    }

    private void covariance(String name, int size, int place, @Nullable ReadingScale scale) {
        CovariancePiece piece = new CovariancePiece(size, place, chart.given);
        for (int row = 0; row < size; row++) {
            for (int column = 0; column <= row; column++) {
                if (piece.isFitted(row, column)) {
                    int at = chart.coordinates.size();
                    double start = piece.assign(row, column, at);
                    if (row == column) {
                        halfLine(Kind.VARIANCE, start, scale);
                    } else {
                        chart.coordinates.add(new Coordinate(Kind.BOUNDED, -1, 1, start, null));
                    }
                    List<Integer> places = List.of(place + column * size + row, place + row * size + column);
                    chart.cells.add(new Chart.Cell(name + "[" + column + "][" + row + "]", places, at, false));
                }
            }
        }
        chart.pieces.add(piece);
    }
}
