package dev.hoist.smoothing;

import dev.hoist.approximation.FactoredGaussian;
import dev.hoist.filter.BlendForm;
import dev.hoist.symbolic.expressions.RandomVariable;
import dev.hoist.symbolic.methods.Chain;
import dev.hoist.symbolic.shapes.RowCells;
import dev.hoist.symbolic.shapes.Shape;
import dev.hoist.symbolic.state.SymbolicState;
import java.util.List;

/**
 * Reads the Gaussians that a merge blends from the rows of one shape. They are numbered in the order of their ids, which
 * need not be that of the chain, and each has the noise that the particle's own law gives it.
 */
final class PlainGaussians {
    /** In order. */
    final List<RandomVariable> variables;

    /** In the order of the chain. */
    private final FactoredGaussian chain;

    private final int[] positions;
    private final RowCells cells;
    private final double[] numbers;

    PlainGaussians(Shape shape) {
        SymbolicState state = RowCells.marked(shape).state();
        List<RandomVariable> linked = BlendForm.plainGaussians(state);
        variables = linked.stream().sorted().toList();
        positions = variables.stream().mapToInt(linked::indexOf).toArray();
        cells = new RowCells(new Chain(state, linked).numbers());
        chain = new FactoredGaussian(linked.size());
        numbers = new double[FactoredGaussian.chainWidth(linked.size())];
    }

    void read(double[] rows, int offset) {
        cells.read(rows, offset, numbers);
        chain.readChain(numbers, 0);
    }

    double mean(int variable) {
        return chain.mean[positions[variable]];
    }

    double noiseVariance(int variable) {
        return chain.d[positions[variable]];
    }

    /** How much of a noise is in a variable. */
    double share(int variable, int noise) {
        return chain.factor(positions[variable], positions[noise]);
    }
}
