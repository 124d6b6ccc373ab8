package dev.hoist.generated;

import static dev.hoist.generated.Generated.literal;
import static dev.hoist.testing.Runs.logNormal;

import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * A random program over finite variables, each with many parents now and at the step before, and readings with gaps.
 * With {@code bernoulliOnly} it is in the paper's finite closed family; otherwise it also has categoricals, {@code
 * uniform_int}, and Gaussian and Poisson readings. The truth is the sum over every path of the whole run.
 */
final class FiniteProgram implements Generated {
    private static final int STEPS = 4;
    private static final int OUTPUTS = 2;

    /** A number for each assignment of some parents. A parent below 0 is variable −1 − parent at the step before. */
    private record Lookup(List<Integer> parents, List<Double> cells) {}

    private enum Kind {
        BERNOULLI,
        EXCLUSIVE_OR,
        CATEGORICAL,
        UNIFORM,
        GAUSSIAN,
        POISSON
    }

    private record Node(Kind kind, Lookup table) {
        int values() {
            return kind == Kind.CATEGORICAL || kind == Kind.UNIFORM ? 3 : 2;
        }
    }

    /** One path: its weight, the values at its last two steps, and the path up to the step before. */
    private record Way(double weight, List<Integer> before, List<Integer> now, Way earlier) {}

    private final Random random;
    private final List<Node> hidden = new ArrayList<>();
    private final List<Node> observed = new ArrayList<>();
    private final List<Lookup> outputs = new ArrayList<>();
    private final List<Map<String, Object>> ticks = new ArrayList<>();
    private final List<Truth> truth = new ArrayList<>();

    private List<Way> paths;

    FiniteProgram(long seed, boolean bernoulliOnly) {
        random = new Random(seed * 104729 + 3);
        List<Kind> kinds = new ArrayList<>();
        for (int i = random.nextInt(bernoulliOnly ? 4 : 3); i >= 0; i--) {
            kinds.add(Kind.values()[bernoulliOnly ? random.nextInt(5) / 4 : random.nextInt(4)]);
        }
        kinds.forEach(kind -> hidden.add(new Node(kind, new Lookup(List.of(), List.of()))));
        for (int i = 0; i < kinds.size(); i++) {
            hidden.set(i, new Node(kinds.get(i), lookup(i)));
        }
        for (int i = random.nextInt(3); i >= 0; i--) {
            Kind kind = List.of(Kind.BERNOULLI, Kind.GAUSSIAN, Kind.POISSON).get(bernoulliOnly ? 0 : random.nextInt(3));
            observed.add(new Node(kind, lookup(kinds.size())));
        }
        for (int i = 0; i < OUTPUTS; i++) {
            outputs.add(lookup(kinds.size()));
        }
        enumerate();
    }

    private Lookup lookup(int earlier) {
        List<Integer> parents = random.ints(1 + random.nextInt(3), -hidden.size(), earlier)
                .distinct()
                .boxed()
                .toList();
        int cells = parents.stream().mapToInt(this::valuesOf).reduce(1, (a, b) -> a * b);
        return new Lookup(
                parents, random.ints(cells, 1, 10).mapToObj(n -> n / 10.0).toList());
    }

    private int valuesOf(int parent) {
        return hidden.get(parent < 0 ? -1 - parent : parent).values();
    }

    @Override
    public String source() {
        List<String> equations = new ArrayList<>();
        for (Node node : hidden) {
            String p = text(node.table, 0, node.table.cells);
            String name = "x" + equations.size();
            equations.add(name + " = "
                    + switch (node.kind) {
                        case EXCLUSIVE_OR -> "sample (bernoulli 0.3) <> (" + p + " > 0.5)";
                        case CATEGORICAL ->
                            "sample (categorical [| 0.25 *. " + p + "; 0.75 *. " + p + "; 1. -. " + p + " |])";
                        case UNIFORM -> "sample (uniform_int (0, if " + p + " > 0.5 then 2 else 1))";
                        default -> "sample (bernoulli " + p + ")";
                    });
        }
        List<String> inputs = new ArrayList<>();
        for (Node node : observed) {
            String p = text(node.table, 0, node.table.cells);
            inputs.add("y" + inputs.size());
            equations.add("() = observe ("
                    + switch (node.kind) {
                        case GAUSSIAN -> "gaussian (3. *. " + p + ", 0.5 +. " + p + ")";
                        case POISSON -> "poisson (4. *. " + p + ")";
                        default -> "bernoulli " + p;
                    }
                    + ", " + inputs.get(inputs.size() - 1) + ")");
        }
        for (int i = 0; i < OUTPUTS; i++) {
            equations.add("o" + i + " = " + text(outputs.get(i), 0, outputs.get(i).cells));
        }
        return Generated.header(inputs, OUTPUTS) + String.join("\nand ", equations);
    }

    private String text(Lookup lookup, int depth, List<Double> cells) {
        if (depth == lookup.parents.size()) {
            return literal(cells.get(0));
        }
        int parent = lookup.parents.get(depth);
        int values = valuesOf(parent);
        int each = cells.size() / values;
        IntFunction<String> part = v -> text(lookup, depth + 1, cells.subList(v * each, (v + 1) * each));
        String name =
                parent >= 0 ? "x" + parent : "(" + (values == 2 ? "false" : "0") + " -> pre x" + (-1 - parent) + ")";
        return values == 2
                ? "(if " + name + " then " + part.apply(1) + " else " + part.apply(0) + ")"
                : "([| " + part.apply(0) + "; " + part.apply(1) + "; " + part.apply(2) + " |].(" + name + "))";
    }

    private double at(Lookup lookup, Way way) {
        int index = 0;
        for (int parent : lookup.parents) {
            index = index * valuesOf(parent) + (parent < 0 ? way.before.get(-1 - parent) : way.now.get(parent));
        }
        return lookup.cells.get(index);
    }

    private double likelihood(Node node, Way way, double x) {
        double p = at(node.table, way);
        return switch (node.kind) {
            case BERNOULLI -> x == 1 ? p : 1 - p;
            case EXCLUSIVE_OR -> (x == 1) == (p > 0.5) ? 0.7 : 0.3;
            case CATEGORICAL -> x == 2 ? 1 - p : p * (x == 0 ? 0.25 : 0.75);
            case UNIFORM -> p > 0.5 ? 1 / 3.0 : x < 2 ? 0.5 : 0;
            case GAUSSIAN -> Math.exp(logNormal(x, 3 * p, 0.5 + p));
            case POISSON -> Math.pow(4 * p, x) * Math.exp(-4 * p) / Math.max(1, x);
        };
    }

    private void enumerate() {
        List<Way> ways = List.of(new Way(1, List.of(), Collections.nCopies(hidden.size(), 0), null));
        for (int t = 0; t < STEPS; t++) {
            ways = ways.stream()
                    .map(way -> new Way(way.weight, way.now, List.of(), way))
                    .toList();
            for (Node node : hidden) {
                ways = ways.stream()
                        .flatMap(way -> IntStream.range(0, node.values())
                                .mapToObj(value -> new Way(
                                        way.weight * likelihood(node, way, value),
                                        way.before,
                                        Stream.concat(way.now.stream(), Stream.of(value))
                                                .toList(),
                                        way.earlier)))
                        .toList();
            }
            Map<String, Object> tick = new HashMap<>();
            for (int i = 0; i < observed.size(); i++) {
                Node node = observed.get(i);
                int y = random.nextInt(node.kind == Kind.BERNOULLI ? 2 : 3);
                if (random.nextInt(4) > 0) {
                    tick.put("y" + i, y);
                    ways = ways.stream()
                            .map(way ->
                                    new Way(way.weight * likelihood(node, way, y), way.before, way.now, way.earlier))
                            .toList();
                }
            }
            ticks.add(tick);
            truth.add(summarise(ways));
        }
        paths = ways;
    }

    private Truth summarise(List<Way> ways) {
        double total = ways.stream().mapToDouble(Way::weight).sum();
        Function<ToDoubleFunction<Way>, Double> expect = f -> ways.stream()
                        .mapToDouble(way -> way.weight * f.applyAsDouble(way))
                        .sum()
                / total;
        List<Double> means = outputs.stream()
                .map(output -> expect.apply(way -> at(output, way)))
                .toList();
        List<List<Double>> covariance = IntStream.range(0, OUTPUTS)
                .mapToObj(i -> IntStream.range(0, OUTPUTS)
                        .mapToObj(j -> expect.apply(way ->
                                (at(outputs.get(i), way) - means.get(i)) * (at(outputs.get(j), way) - means.get(j))))
                        .toList())
                .toList();
        return new Truth(means, covariance, Math.log(total));
    }

    @Override
    public List<Map<String, Object>> ticks() {
        return ticks;
    }

    @Override
    public List<Truth> truth() {
        return truth;
    }

    @Override
    public List<Truth> smoothed() {
        List<Truth> smoothed = new ArrayList<>();
        List<Way> ways = paths;
        for (int t = 0; t < STEPS; t++) {
            smoothed.add(0, summarise(ways));
            ways = ways.stream()
                    .map(way -> new Way(way.weight, way.earlier.before, way.earlier.now, way.earlier.earlier))
                    .toList();
        }
        return smoothed;
    }
}
