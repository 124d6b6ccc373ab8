package dev.hoist.filter;

import dev.hoist.kernel.Chunks;
import dev.hoist.kernel.Rows;
import dev.hoist.step.OutputForm;
import dev.hoist.symbolic.expressions.Fault;

/**
 * The means, variances and covariances of a weighted population. Sums are taken about the heaviest particle's means,
 * which lie within √N standard deviations of the common ones, so nothing cancels however far from zero they are.
 */
final class PooledMoments {
    private final OutputForm form;
    /** For each chunk of particles, one sum for each number that the {@link OutputForm} lays out. */
    private double[] sums = new double[0];

    PooledMoments(OutputForm form) {
        this.form = form;
    }

    /** Replaces the heaviest particle's numbers, in {@code moments}, with the population's. If the summaries were {@code drawn}, one that overflows is left out, and is no fault. */
    void pool(double[] moments, Rows summaries, Weights weights, boolean drawn) {
        int width = form.width();
        int chunks = Chunks.of(weights.count);
        if (sums.length < chunks * width) {
            sums = new double[chunks * width];
        }
        Chunks.run(
                weights.count,
                (worker, chunk, from, to) -> sum(moments, summaries, weights.values, chunk * width, from, to));
        for (int place = 0; place < width; place++) {
            for (int chunk = 1; chunk < chunks; chunk++) {
                sums[place] += sums[chunk * width + place];
            }
            sums[place] /= weights.sum;
            boolean overflows = Double.isInfinite(sums[place]) && place != form.misfitPlace();
            if (overflows && drawn) {
                sums[place] = Double.NaN;
            } else if (overflows) {
                throw new Fault(
                        Fault.Kind.BAD_PARAMETER,
                        lineOf(place / 2),
                        "an overflow: an output's variance is beyond 1.8e308");
            }
        }
        moments[form.misfitPlace()] = sums[form.misfitPlace()];
        int place = 0;
        for (; place < 2 * form.leaves(); place += 2) {
            moments[place] += sums[place];
            moments[place + 1] = Math.max(0, sums[place + 1] - sums[place] * sums[place]);
        }
        for (int i = 0; i < form.covaried().size(); i++) {
            for (int j = 0; j < i; j++, place++) {
                moments[place] = sums[place]
                        - sums[2 * form.covaried().get(i)]
                                * sums[2 * form.covaried().get(j)];
            }
        }
    }

    private void sum(double[] centre, Rows summaries, double[] weights, int at, int from, int to) {
        double[] numbers = summaries.numbers();
        int stride = summaries.stride();
        sums[at + form.misfitPlace()] = sumOffsets(numbers, form.misfitPlace(), stride, 0, weights, from, to);
        int place = 0;
        for (; place < 2 * form.leaves(); place += 2) {
            if (form.isBool(place / 2)) {
                sums[at + place] = sumOffsets(numbers, place, stride, centre[place], weights, from, to);
                sums[at + place + 1] = 0;
                continue;
            }
            double mean = centre[place];
            double first = 0;
            double second = 0;
            for (int i = from, index = from * stride + place; i < to; i++, index += stride) {
                double weight = weights[i];
                // A particle that was ruled out has left no summary.
                if (weight > 0) {
                    double offset = numbers[index] - mean;
                    first += weight * offset;
                    second += weight * (numbers[index + 1] + offset * offset);
                }
            }
            sums[at + place] = first;
            sums[at + place + 1] = second;
        }
        for (int i = 0; i < form.covaried().size(); i++) {
            for (int j = 0; j < i; j++, place++) {
                int a = 2 * form.covaried().get(i);
                int b = 2 * form.covaried().get(j);
                double cross = 0;
                for (int p = from, row = from * stride; p < to; p++, row += stride) {
                    double between = (numbers[row + a] - centre[a]) * (numbers[row + b] - centre[b]);
                    cross += weights[p] > 0 ? weights[p] * (numbers[row + place] + between) : 0;
                }
                sums[at + place] = cross;
            }
        }
    }

    /**
     * Sums only the offsets, since a bool's variance follows from its mean. Two running sums let the processor overlap
     * the additions.
     */
    private static double sumOffsets(
            double[] numbers, int place, int stride, double centre, double[] weights, int from, int to) {
        double even = 0;
        double odd = 0;
        for (int i = from, index = from * stride + place; i < to; i++, index += stride) {
            double sum = weights[i] > 0 ? even + weights[i] * (numbers[index] - centre) : even;
            even = odd;
            odd = sum;
        }
        return even + odd;
    }

    private int lineOf(int leaf) {
        int column = 0;
        while (column + 1 < form.columns().size() && form.firstLeaf(column + 1) <= leaf) {
            column++;
        }
        return form.columns().get(column).origin().line();
    }
}
