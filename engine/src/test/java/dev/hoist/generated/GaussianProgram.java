package dev.hoist.generated;

import static dev.hoist.generated.Generated.literal;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import java.util.function.IntFunction;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.commons.math3.linear.ArrayRealVector;
import org.apache.commons.math3.linear.LUDecomposition;
import org.apache.commons.math3.linear.MatrixUtils;
import org.apache.commons.math3.linear.RealMatrix;
import org.apache.commons.math3.linear.RealVector;

/**
 * A random linear-Gaussian program: scalars, vectors with singular covariances and sums without noise, each with many
 * parents now and at the step before, and readings with gaps. The truth is the dense joint Gaussian of the whole run.
 */
final class GaussianProgram implements Generated {
    private static final int STEPS = 7;
    private static final int OUTPUTS = 3;
    /** Index 0 of a vector is its constant, and each other is its weight on one standard normal. */
    private static final int DIMENSION = 200;

    /** Weights on this step's variables, on the last step's and on the input u, with a constant. */
    private record Form(Map<Integer, Double> now, Map<Integer, Double> before, double constant, int timesInput) {}

    /** One or more scalars whose noise is {@code factor} times independent standard normals. */
    private record Block(List<Form> means, List<List<Double>> factor) {}

    private final Random random;
    private final boolean tiny;
    private final List<Block> hidden = new ArrayList<>();
    private final List<Block> observed = new ArrayList<>();
    private final List<Form> outputs = new ArrayList<>();
    private final List<Map<String, Object>> ticks = new ArrayList<>();
    private final List<Truth> truth = new ArrayList<>();
    private Supplier<List<Truth>> smoothed;
    private int variables;
    private int noises;

    /** With {@code tiny}, some coefficients are next to nothing, which is hard on a variable without noise. */
    GaussianProgram(long seed, boolean tiny) {
        this.tiny = tiny;
        random = new Random(seed * 7919 + 1);
        int[] sizes = random.ints(1 + random.nextInt(4), 0, 5)
                .map(n -> Math.max(1, n - 1))
                .toArray();
        int all = Arrays.stream(sizes).sum();
        for (int size : sizes) {
            hidden.add(block(size, all, random.nextInt(4) == 0 ? size - 1 : size, false));
            variables += size;
        }
        for (int i = random.nextInt(3); i >= 0; i--) {
            int size = 1 + random.nextInt(2);
            observed.add(block(size, all, size, true));
        }
        for (int i = 0; i < OUTPUTS; i++) {
            outputs.add(form(i == 0 ? 0 : all));
        }
        simulate();
    }

    private Block block(int size, int all, int rank, boolean fullRank) {
        List<Form> means = new ArrayList<>();
        List<List<Double>> factor = new ArrayList<>();
        for (int i = 0; i < size; i++) {
            means.add(form(all));
            List<Double> row = new ArrayList<>();
            for (int j = 0; j < rank; j++) {
                row.add(i == j ? 1 + random.nextInt(3) / 2.0 : fullRank && j > i ? 0 : random.nextInt(3) / 2.0 - 0.5);
            }
            factor.add(row);
        }
        return new Block(means, factor);
    }

    private Form form(int earlier) {
        int timesInput = variables > 0 && random.nextInt(4) == 0 ? random.nextInt(variables) : -1;
        return new Form(weights(variables), weights(earlier), random.nextInt(5) - 2, timesInput);
    }

    private Map<Integer, Double> weights(int among) {
        Map<Integer, Double> weights = new TreeMap<>();
        for (int i = among == 0 ? 0 : random.nextInt(4); i > 0; i--) {
            weights.put(
                    random.nextInt(among), (random.nextInt(9) - 4) / 4.0 * (random.nextBoolean() ? 1 : 0.7) * shrink());
        }
        return weights;
    }

    private double shrink() {
        return tiny && random.nextInt(4) == 0 ? Math.pow(10, -random.nextInt(20)) : 1;
    }

    @Override
    public String source() {
        List<String> equations = new ArrayList<>();
        List<String> inputs = new ArrayList<>(List.of("u"));
        int next = 0;
        for (Block block : hidden) {
            String name = "v" + next;
            equations.add(name + " = sample (" + distribution(block) + ")");
            for (int i = 0; i < block.means.size(); i++) {
                equations.add("x" + next++ + " = " + name + (block.means.size() == 1 ? "" : ".(" + i + ")"));
            }
        }
        for (Block block : observed) {
            inputs.add("y" + (inputs.size() - 1));
            equations.add("() = observe (" + distribution(block) + ", " + inputs.get(inputs.size() - 1) + ")");
        }
        for (int i = 0; i < OUTPUTS; i++) {
            equations.add("o" + i + " = " + text(outputs.get(i)));
        }
        return Generated.header(inputs, OUTPUTS) + String.join("\nand ", equations);
    }

    private static String distribution(Block block) {
        int size = block.means.size();
        IntFunction<String> row = i -> IntStream.range(0, size)
                .mapToObj(j -> literal(IntStream.range(0, block.factor.get(i).size())
                        .mapToDouble(k ->
                                block.factor.get(i).get(k) * block.factor.get(j).get(k))
                        .sum()))
                .collect(Collectors.joining("; "));
        if (size == 1) {
            return "gaussian (" + text(block.means.get(0)) + ", " + row.apply(0) + ")";
        }
        return "mv_gaussian ([| "
                + block.means.stream().map(GaussianProgram::text).collect(Collectors.joining("; "))
                + " |], [| "
                + IntStream.range(0, size)
                        .mapToObj(i -> "[| " + row.apply(i) + " |]")
                        .collect(Collectors.joining("; "))
                + " |])";
    }

    private static String text(Form form) {
        StringBuilder text = new StringBuilder(literal(form.constant));
        form.now.forEach((i, weight) ->
                text.append(" +. ").append(literal(weight)).append(" *. x").append(i));
        form.before.forEach((i, weight) -> text.append(" +. ")
                .append(literal(weight))
                .append(" *. (0. -> pre x")
                .append(i)
                .append(")"));
        return text + (form.timesInput < 0 ? "" : " +. u *. x" + form.timesInput);
    }

    private void simulate() {
        RealVector world = new ArrayRealVector(
                random.doubles(DIMENSION).map(unused -> random.nextGaussian()).toArray());
        world.setEntry(0, 1);
        List<RealVector> readings = new ArrayList<>();
        List<List<RealVector>> given = new ArrayList<>();
        List<RealVector> before = Collections.nCopies(variables, new ArrayRealVector(DIMENSION));
        for (int t = 0; t < STEPS; t++) {
            double u = (random.nextInt(3) / 2.0 - 0.5) * shrink();
            Map<String, Object> tick = new HashMap<>(Map.of("u", u));
            List<RealVector> now = new ArrayList<>();
            for (Block block : hidden) {
                now.addAll(values(block, now, before, u));
            }
            for (int i = 0; i < observed.size(); i++) {
                List<Double> seen = new ArrayList<>();
                for (RealVector reading : values(observed.get(i), now, before, u)) {
                    boolean gap = random.nextInt(3) == 0;
                    seen.add(gap ? null : reading.dotProduct(world));
                    readings.addAll(gap ? List.of() : List.of(reading));
                }
                tick.put("y" + i, seen.size() == 1 ? seen.get(0) : seen);
            }
            ticks.add(tick);
            List<RealVector> earlier = before;
            given.add(outputs.stream().map(form -> value(form, now, earlier, u)).toList());
            truth.add(condition(given.get(t), readings, world));
            before = now;
        }
        smoothed = () ->
                given.stream().map(each -> condition(each, readings, world)).toList();
    }

    private List<RealVector> values(Block block, List<RealVector> now, List<RealVector> before, double u) {
        List<RealVector> values = new ArrayList<>();
        for (int i = 0; i < block.means.size(); i++) {
            values.add(value(block.means.get(i), now, before, u));
            for (int k = 0; k < block.factor.get(i).size(); k++) {
                values.get(i).setEntry(1 + noises + k, block.factor.get(i).get(k));
            }
        }
        noises += block.factor.get(0).size();
        return values;
    }

    private static RealVector value(Form form, List<RealVector> now, List<RealVector> before, double u) {
        RealVector value = new ArrayRealVector(DIMENSION);
        value.setEntry(0, form.constant);
        form.now.forEach((i, weight) -> value.combineToSelf(1, weight, now.get(i)));
        form.before.forEach((i, weight) -> value.combineToSelf(1, weight, before.get(i)));
        return form.timesInput < 0 ? value : value.combineToSelf(1, u, now.get(form.timesInput));
    }

    private static Truth condition(List<RealVector> outputs, List<RealVector> readings, RealVector world) {
        RealMatrix out = noiseOf(outputs);
        RealVector mean = new ArrayRealVector(
                outputs.stream().mapToDouble(v -> v.getEntry(0)).toArray());
        RealMatrix covariance = out.multiply(out.transpose());
        double logLikelihood = 0;
        if (!readings.isEmpty()) {
            RealMatrix seen = noiseOf(readings);
            RealVector error = seen.operate(world.getSubVector(1, DIMENSION - 1));
            LUDecomposition joint = new LUDecomposition(seen.multiply(seen.transpose()));
            RealMatrix cross = out.multiply(seen.transpose());
            mean = mean.add(cross.operate(joint.getSolver().solve(error)));
            covariance = covariance.subtract(cross.multiply(joint.getSolver().solve(cross.transpose())));
            logLikelihood = -0.5
                    * (readings.size() * Math.log(2 * Math.PI)
                            + Math.log(joint.getDeterminant())
                            + error.dotProduct(joint.getSolver().solve(error)));
        }
        return new Truth(
                boxed(mean.toArray()),
                Arrays.stream(covariance.getData()).map(GaussianProgram::boxed).toList(),
                logLikelihood);
    }

    private static RealMatrix noiseOf(List<RealVector> vectors) {
        return MatrixUtils.createRealMatrix(vectors.stream()
                .map(v -> v.getSubVector(1, DIMENSION - 1).toArray())
                .toArray(double[][]::new));
    }

    private static List<Double> boxed(double[] numbers) {
        return Arrays.stream(numbers).boxed().toList();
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
        return smoothed.get();
    }
}
