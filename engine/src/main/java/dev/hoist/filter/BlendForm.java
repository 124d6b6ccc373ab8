package dev.hoist.filter;

import dev.hoist.approximation.FactoredGaussian;
import dev.hoist.distribution.Family;
import dev.hoist.step.Outcome;
import dev.hoist.symbolic.expressions.Constant;
import dev.hoist.symbolic.expressions.Expr;
import dev.hoist.symbolic.expressions.RandomVariable;
import dev.hoist.symbolic.methods.Chain;
import dev.hoist.symbolic.shapes.RowCells;
import dev.hoist.symbolic.shapes.Shape;
import dev.hoist.symbolic.state.Law;
import dev.hoist.symbolic.state.Particle;
import dev.hoist.symbolic.state.SymbolicState;
import dev.hoist.trace.Num;
import dev.hoist.trace.Op;
import dev.hoist.trace.Tape;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * How the particles of one shape are merged. Part of a particle can be <em>blended</em> with another's by matching
 * moments: its plain Gaussians, and its finite, beta and gamma variables that have no parents. The rest of its numbers
 * must be equal. The blend has a dense shape, in which each Gaussian depends on all earlier ones, so particles whose
 * Gaussians are only linked differently have the same one.
 */
public final class BlendForm {
    /** A dense shape of more Gaussians costs more at every later step than merging saves. */
    private static final int MOST_GAUSSIANS = 32;

    /** A variable with no parents, whose parameters lie among a blend's from {@code first} on. */
    record Root(Family family, int first, int count) {}

    public final Outcome dense;
    final int gaussians;
    final List<Root> roots = new ArrayList<>();
    final int rootWidth;
    /** The columns that must be equal, in the order in which the dense shape has them. */
    final int[] rigid;

    private final RowCells chain;
    private final RowCells rootCells;
    /** For each Gaussian of the chain, its place in the dense shape; null if that is the same. */
    private final int @Nullable [] places;
    /** For each column of the dense shape, a column of this one; or below 0, a number of the blend. */
    private final int[] sources;

    private final double[] numbers;
    private final double[] vector;
    private final FactoredGaussian unordered;

    public BlendForm(Shape shape) {
        // Splitting it again shows where each number goes.
        Particle particle = RowCells.marked(shape);
        SymbolicState state = particle.state();
        List<RandomVariable> linked = plainGaussians(state);
        List<RandomVariable> ordered = linked.stream().sorted().toList();
        gaussians = linked.size();
        chain = new RowCells(new Chain(state, linked).numbers());
        places = linked.equals(ordered)
                ? null
                : linked.stream().mapToInt(ordered::indexOf).toArray();

        int chainWidth = FactoredGaussian.chainWidth(gaussians);
        new Chain(state, ordered).set(blended(0, chainWidth).toArray(new Num[0]), 0);
        List<Num> parameters = new ArrayList<>();
        for (RandomVariable variable : state.variables()) {
            Law law = state.law(variable);
            if (law.parents().isEmpty() && Blend.canBlend(law.family())) {
                Root root = new Root(
                        law.family(), parameters.size(), law.parameters().size());
                roots.add(root);
                parameters.addAll(List.of(law.numbers()));
                List<Num> marks = blended(chainWidth + root.first, root.count);
                state.set(
                        variable,
                        Law.of(
                                law.family(),
                                marks.stream().<Expr>map(Constant::new).toList()));
            }
        }
        rootCells = new RowCells(parameters);
        rootWidth = parameters.size();

        Shape.Split split = Shape.split(particle);
        dense = Outcome.resting(split.shape());
        sources = split.row().stream().mapToInt(number -> (int) number.peek()).toArray();
        rigid = Arrays.stream(sources).filter(source -> source >= 0).toArray();
        numbers = new double[Math.max(chainWidth + rootWidth, 1) + sources.length];
        vector = new double[gaussians];
        unordered = new FactoredGaussian(gaussians);
    }

    private static List<Num> blended(int first, int count) {
        return IntStream.range(first, first + count)
                .mapToObj(index -> Tape.silent().load(Op.ROW, 0, -1 - index))
                .toList();
    }

    /** Parents first. */
    public static List<RandomVariable> plainGaussians(SymbolicState state) {
        List<RandomVariable> plain = new ArrayList<>();
        for (RandomVariable variable : state.topologicalOrder(state.variables())) {
            Law law = state.law(variable);
            if (Chain.isLinear(state, law) && plain.size() < MOST_GAUSSIANS && plain.containsAll(law.parents())) {
                plain.add(variable);
            }
        }
        return plain;
    }

    public Blend newBlend() {
        return new Blend(gaussians, rootWidth);
    }

    /** Reads the particle whose row starts at {@code offset}. */
    public void read(double[] rows, int offset, Blend into) {
        rootCells.read(rows, offset, into.parameters);
        chain.read(rows, offset, numbers);
        if (places == null) {
            into.gaussian.readChain(numbers, 0);
            return;
        }
        unordered.readChain(numbers, 0);
        into.gaussian.clear();
        for (int column = 0; column < gaussians; column++) {
            into.gaussian.mean[places[column]] = unordered.mean[column];
            for (int i = 0; i < gaussians; i++) {
                vector[places[i]] = unordered.factor(i, column);
            }
            into.gaussian.addOuter(unordered.d[column], vector);
        }
    }

    /** Turns the row of a particle of this shape into that of the blend, which has the dense shape. */
    public void write(Blend blend, double[] rows, int offset) {
        int chainWidth = FactoredGaussian.chainWidth(gaussians);
        blend.gaussian.writeChain(numbers, 0);
        System.arraycopy(blend.parameters, 0, numbers, chainWidth, rootWidth);
        int row = numbers.length - sources.length;
        for (int i = 0; i < sources.length; i++) {
            numbers[row + i] = sources[i] >= 0 ? rows[offset + sources[i]] : numbers[-1 - sources[i]];
        }
        System.arraycopy(numbers, row, rows, offset, sources.length);
    }
}
