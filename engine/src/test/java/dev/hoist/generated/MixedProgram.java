package dev.hoist.generated;

import static dev.hoist.testing.Runs.logNormal;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.math3.distribution.NormalDistribution;
import org.apache.commons.math3.special.Gamma;

/**
 * A random program that mixes families: nonlinear and switching transitions, drawn constants, and readings of every
 * kind. The truth is plain likelihood weighting of the whole run, on a stream drawn from the program.
 */
final class MixedProgram implements Generated {
    private static final int STEPS = 4;
    private static final int SAMPLES = 60_000;
    private static final NormalDistribution NORMAL = new NormalDistribution(null, 0, 1);

    /** The variables of one run. Before the first step they are all 0. */
    private static final class World {
        final Random random;
        final double[] now;
        final double[] before;
        boolean first = true;

        World(Random random, int size) {
            this.random = random;
            this.now = new double[size];
            this.before = new double[size];
        }
    }

    private record Term(String text, ToDoubleFunction<World> value) {}

    private interface Density {
        double at(World world, double y);
    }

    /** The text has Y where the reading goes. */
    private record Sensor(String text, ToDoubleFunction<World> draw, Density density) {}

    private final Random random;
    private final List<Term> hidden = new ArrayList<>();
    private final List<Sensor> sensors = new ArrayList<>();
    private final List<Map<String, Object>> ticks = new ArrayList<>();
    private final List<Truth> truth = new ArrayList<>();
    private final List<Truth> smoothed = new ArrayList<>();
    private final int size;
    private double fewestEffective = SAMPLES;

    MixedProgram(long seed) {
        random = new Random(seed * 15485863 + 11);
        random.nextLong();
        size = 1 + random.nextInt(3);
        while (hidden.size() < size) {
            hidden.add(variable(hidden.size()));
        }
        for (int i = random.nextInt(2); i >= 0; i--) {
            sensors.add(sensor());
        }
        simulate();
        weigh();
    }

    /** The least effective sample size of the truth. */
    double fewestEffective() {
        return fewestEffective;
    }

    /** One of the first so many variables at this step, or with {@code orBefore} any at the last. */
    private Term pick(int earlier, boolean orBefore) {
        int i = random.nextInt(earlier + (orBefore ? size : 0));
        return i < earlier
                ? new Term("x" + i, w -> w.now[i])
                : new Term("(0. -> pre x" + (i - earlier) + ")", w -> w.before[i - earlier]);
    }

    private Term function(int earlier, boolean orBefore) {
        Term a = pick(earlier, orBefore);
        Term b = pick(earlier, orBefore);
        ToDoubleFunction<World> x = a.value;
        ToDoubleFunction<World> y = b.value;
        return switch (random.nextInt(8)) {
            case 0 -> new Term("sin " + a.text, w -> Math.sin(x.applyAsDouble(w)));
            case 1 ->
                new Term(
                        "tanh (" + a.text + " +. " + b.text + ")",
                        w -> Math.tanh(x.applyAsDouble(w) + y.applyAsDouble(w)));
            case 2 ->
                new Term(
                        "0.5 *. " + a.text + " *. cos " + b.text,
                        w -> 0.5 * x.applyAsDouble(w) * Math.cos(y.applyAsDouble(w)));
            case 3 -> new Term("0.6 *. abs " + a.text, w -> 0.6 * Math.abs(x.applyAsDouble(w)));
            case 4 ->
                new Term(
                        "0.5 *. " + a.text + " -. 0.3 *. " + b.text,
                        w -> 0.5 * x.applyAsDouble(w) - 0.3 * y.applyAsDouble(w));
            default -> new Term("0.7 *. " + a.text, w -> 0.7 * x.applyAsDouble(w));
        };
    }

    private Term variable(int i) {
        Term f = function(i, true);
        ToDoubleFunction<World> mean = f.value;
        String x = "x" + i + " = ";
        return switch (random.nextInt(11)) {
            case 0 ->
                new Term(
                        "init " + x + "sample (gamma (2., 2.))",
                        w -> w.first ? -Math.log(w.random.nextDouble() * w.random.nextDouble()) / 2 : w.before[i]);
            case 1 ->
                new Term(
                        x + "if sample (bernoulli 0.3) then 1. else -0.5", w -> w.random.nextDouble() < 0.3 ? 1 : -0.5);
            case 2 ->
                new Term(
                        x + "if sample (bernoulli (" + sigmoid(f.text) + ")) then 1. else 0.",
                        w -> w.random.nextDouble() < sigmoid(mean.applyAsDouble(w)) ? 1 : 0);
            case 3 ->
                new Term(
                        x + f.text + " +. sample (uniform_float (-1., 1.))",
                        w -> mean.applyAsDouble(w) + 2 * w.random.nextDouble() - 1);
            case 4 ->
                new Term(
                        x + "sample (gaussian (" + f.text + ", if sample (bernoulli 0.2) then 2. else 0.2))",
                        w -> mean.applyAsDouble(w)
                                + Math.sqrt(w.random.nextDouble() < 0.2 ? 2 : 0.2) * w.random.nextGaussian());
            case 5 ->
                new Term(
                        x + "sample (gaussian (0., 1.)) -> " + f.text,
                        w -> w.first ? w.random.nextGaussian() : mean.applyAsDouble(w));
            case 6 ->
                new Term(
                        x + "sample (gaussian (0.3, exp (" + f.text + ")))",
                        w -> 0.3 + Math.exp(mean.applyAsDouble(w) / 2) * w.random.nextGaussian());
            case 7 ->
                new Term(
                        x + "sample (lognormal (0.3 *. " + f.text.replace(" -. ", " -. 0.3 *. ") + ", 0.3))",
                        w -> Math.exp(0.3 * mean.applyAsDouble(w) + 0.3 * w.random.nextGaussian()));
            default ->
                new Term(
                        x + "sample (gaussian (" + f.text + ", 0.8))",
                        w -> mean.applyAsDouble(w) + Math.sqrt(0.8) * w.random.nextGaussian());
        };
    }

    private static String sigmoid(String x) {
        return "1. /. (1. +. exp (-2. *. (" + x + ")))";
    }

    private static double sigmoid(double x) {
        return 1 / (1 + Math.exp(-2 * x));
    }

    private Sensor sensor() {
        Term f = function(size, false);
        ToDoubleFunction<World> m = f.value;
        return switch (random.nextInt(9)) {
            case 0 ->
                new Sensor(
                        "observe (poisson (exp (" + f.text + ")), Y)",
                        w -> poisson(Math.exp(m.applyAsDouble(w)), w.random),
                        (w, y) -> Math.exp(
                                y * m.applyAsDouble(w) - Math.exp(m.applyAsDouble(w)) - Gamma.logGamma(y + 1)));
            case 1 ->
                new Sensor(
                        "observe (bernoulli (" + sigmoid(f.text) + "), Y)",
                        w -> w.random.nextDouble() < sigmoid(m.applyAsDouble(w)) ? 1 : 0,
                        (w, y) -> sigmoid((2 * y - 1) * m.applyAsDouble(w)));
            case 2 ->
                new Sensor(
                        "observe (student_t (" + f.text + ", 0.25, 1.), Y)",
                        w -> m.applyAsDouble(w) + 0.5 * w.random.nextGaussian() / w.random.nextGaussian(),
                        (w, y) -> 0.5 / Math.PI / (0.25 + Math.pow(y - m.applyAsDouble(w), 2)));
            case 3 ->
                new Sensor(
                        "observe (gaussian (0.5 *. x0, exp (" + f.text + ")), Y)",
                        w -> 0.5 * w.now[0] + Math.exp(m.applyAsDouble(w) / 2) * w.random.nextGaussian(),
                        (w, y) -> Math.exp(logNormal(y, 0.5 * w.now[0], Math.exp(m.applyAsDouble(w)))));
            case 4 ->
                new Sensor(
                        "(present sample (bernoulli 0.2) -> observe (gaussian (0., 9.), Y) else observe (gaussian ("
                                + f.text + ", 0.3), Y))",
                        w -> w.random.nextDouble() < 0.2
                                ? 3 * w.random.nextGaussian()
                                : m.applyAsDouble(w) + Math.sqrt(0.3) * w.random.nextGaussian(),
                        (w, y) -> 0.2 * Math.exp(logNormal(y, 0, 9))
                                + 0.8 * Math.exp(logNormal(y, m.applyAsDouble(w), 0.3)));
            case 5 ->
                new Sensor(
                        "observe (dirac (floor (sample (gaussian (" + f.text + ", 0.25)))), Y)",
                        w -> Math.floor(m.applyAsDouble(w) + 0.5 * w.random.nextGaussian()),
                        (w, y) -> NORMAL.probability(2 * (y - m.applyAsDouble(w)), 2 * (y + 1 - m.applyAsDouble(w))));
            case 6 ->
                new Sensor(
                        "(present x0 > 0.2 -> observe (gaussian (1., 1.), Y) else observe (gaussian (" + f.text
                                + ", 1.), Y))",
                        w -> (w.now[0] > 0.2 ? 1 : m.applyAsDouble(w)) + w.random.nextGaussian(),
                        (w, y) -> Math.exp(logNormal(y, w.now[0] > 0.2 ? 1 : m.applyAsDouble(w), 1)));
            default ->
                new Sensor(
                        "observe (gaussian (" + f.text + ", 0.3), Y)",
                        w -> m.applyAsDouble(w) + Math.sqrt(0.3) * w.random.nextGaussian(),
                        (w, y) -> Math.exp(logNormal(y, m.applyAsDouble(w), 0.3)));
        };
    }

    private static double poisson(double rate, Random random) {
        int count = 0;
        for (double time = -Math.log(random.nextDouble()); time < rate; time -= Math.log(random.nextDouble())) {
            count++;
        }
        return count;
    }

    @Override
    public String source() {
        List<String> equations = new ArrayList<>(hidden.stream().map(Term::text).toList());
        List<String> inputs = new ArrayList<>();
        for (Sensor sensor : sensors) {
            inputs.add("y" + inputs.size());
            equations.add("() = " + sensor.text.replace("Y", inputs.get(inputs.size() - 1)));
        }
        IntStream.range(0, size).forEach(i -> equations.add("o" + i + " = x" + i));
        return Generated.header(inputs, size + 1) + String.join("\nand ", equations) + "\nand o" + size + " = 0.";
    }

    private void advance(World world) {
        System.arraycopy(world.now, 0, world.before, 0, size);
        for (int i = 0; i < size; i++) {
            world.now[i] = hidden.get(i).value.applyAsDouble(world);
        }
        world.first = false;
    }

    private void simulate() {
        World world = new World(random, size);
        for (int t = 0; t < STEPS; t++) {
            advance(world);
            Map<String, Object> tick = new HashMap<>();
            for (int i = 0; i < sensors.size(); i++) {
                tick.put(
                        "y" + i,
                        random.nextInt(6) == 0 ? null : sensors.get(i).draw.applyAsDouble(world));
            }
            ticks.add(tick);
        }
    }

    private void weigh() {
        List<World> worlds =
                Stream.generate(() -> new World(random, size)).limit(SAMPLES).toList();
        double[] weights = new double[SAMPLES];
        Arrays.fill(weights, 1);
        List<double[][]> values = new ArrayList<>();
        for (Map<String, Object> tick : ticks) {
            worlds.forEach(this::advance);
            for (int i = 0; i < sensors.size(); i++) {
                Density density = sensors.get(i).density;
                if (tick.get("y" + i) instanceof Double y) {
                    Arrays.setAll(weights, n -> weights[n] * density.at(worlds.get(n), y));
                }
            }
            double total = Arrays.stream(weights).sum();
            fewestEffective = Math.min(
                    fewestEffective,
                    total * total / Arrays.stream(weights).map(w -> w * w).sum());
            values.add(worlds.stream().map(world -> world.now.clone()).toArray(double[][]::new));
            truth.add(summarise(values.get(values.size() - 1), weights));
        }
        values.forEach(step -> smoothed.add(summarise(step, weights)));
    }

    private Truth summarise(double[][] values, double[] weights) {
        double total = Arrays.stream(weights).sum();
        List<Double> means = new ArrayList<>();
        List<List<Double>> covariance = new ArrayList<>();
        for (int i = 0; i < size; i++) {
            double first = 0;
            double second = 0;
            for (int n = 0; n < SAMPLES; n++) {
                first += weights[n] / total * values[n][i];
                second += weights[n] / total * values[n][i] * values[n][i];
            }
            means.add(first);
            covariance.add(Collections.nCopies(size, Math.max(0, second - first * first)));
        }
        return new Truth(means, covariance, Math.log(total / SAMPLES));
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
        return smoothed;
    }
}
