package dev.hoist.filter;

import dev.hoist.kernel.Chunks;
import dev.hoist.kernel.Particles;
import java.util.function.IntPredicate;
import java.util.function.LongConsumer;
import org.jspecify.annotations.Nullable;

/** The weights of a population after a step, scaled so that the largest is 1. */
public final class Weights {
    private final LongConsumer memory;
    private int[] parents = new int[0];
    private int[] chunkHeaviest = new int[1];
    private double[] chunkSums = new double[1];
    private double[] chunkSquares = new double[1];
    private double sumOfSquares = 1;

    double[] values = {1};
    int count = 1;
    int heaviest;
    double sum = 1;
    /** The log of the factor that was taken out; minus infinity if every particle was ruled out. */
    double logScale;

    public Weights(LongConsumer memory) {
        this.memory = memory;
    }

    /** Adds the earlier log weights, if there are any, to the step's own, and scales the weights and their logs. */
    public void update(Particles stepped, double @Nullable [] earlier) {
        count = stepped.count();
        int chunks = Chunks.of(count);
        reserve(stepped.logWeights().length);
        double[] logs = stepped.logWeights();
        if (count == 1 && earlier == null) {
            single(logs);
            return;
        }

        Chunks.run(count, (worker, chunk, from, to) -> chunkHeaviest[chunk] = accumulate(logs, earlier, from, to));
        heaviest = chunkHeaviest[0];
        for (int chunk = 1; chunk < chunks; chunk++) {
            heaviest = logs[chunkHeaviest[chunk]] > logs[heaviest] ? chunkHeaviest[chunk] : heaviest;
        }
        logScale = logs[heaviest];
        if (logScale == Double.NEGATIVE_INFINITY) {
            return;
        }
        Chunks.run(count, (worker, chunk, from, to) -> scale(logs, chunk, from, to));
        sum = 0;
        sumOfSquares = 0;
        for (int chunk = 0; chunk < chunks; chunk++) {
            sum += chunkSums[chunk];
            sumOfSquares += chunkSquares[chunk];
        }
    }

    /** Makes room for this many particles. If it has to grow, the weights are lost. */
    private void reserve(int particles) {
        if (particles > parents.length) {
            memory.accept((long) (Double.BYTES + Integer.BYTES) * (particles - parents.length));
            values = new double[particles];
            parents = new int[particles];
            chunkHeaviest = new int[Chunks.of(particles)];
            chunkSums = new double[chunkHeaviest.length];
            chunkSquares = new double[chunkHeaviest.length];
        }
    }

    private void single(double[] logs) {
        logScale = logs[0];
        logs[0] = 0;
        heaviest = 0;
        values[0] = 1;
        sum = 1;
        sumOfSquares = 1;
        chunkSums[0] = 1;
    }

    private static int accumulate(double[] logs, double @Nullable [] earlier, int from, int to) {
        int best = from;
        double largest = Double.NEGATIVE_INFINITY;
        for (int i = from; i < to; i++) {
            double log = earlier == null ? logs[i] : logs[i] + earlier[i];
            logs[i] = log;
            if (log > largest) {
                largest = log;
                best = i;
            }
        }
        return best;
    }

    private void scale(double[] logs, int chunk, int from, int to) {
        double largest = logScale;
        double[] weights = values;
        double total = 0;
        double squares = 0;
        for (int i = from; i < to; i++) {
            logs[i] -= largest;
            double weight = Math.exp(logs[i]);
            weights[i] = weight;
            total += weight;
            squares += weight * weight;
        }
        chunkSums[chunk] = total;
        chunkSquares[chunk] = squares;
    }

    /** A copy for pooling, in which some particles weigh nothing; null if that leaves none. */
    @Nullable
    Weights without(IntPredicate dropped) {
        Weights rest = new Weights(memory);
        rest.count = count;
        rest.values = new double[count];
        rest.sum = 0;
        for (int i = 0; i < count; i++) {
            rest.values[i] = dropped.test(i) ? 0 : values[i];
            rest.sum += rest.values[i];
            rest.heaviest = rest.values[i] > rest.values[rest.heaviest] ? i : rest.heaviest;
        }
        return rest.sum > 0 ? rest : null;
    }

    /** The effective sample size. */
    double ess() {
        return Math.min(count, sum * sum / sumOfSquares);
    }

    /**
     * Systematic resampling: evenly spaced points, from one uniform offset, along the running sum of the weights. Gives
     * the parent of each new particle.
     */
    int[] resample(double offset) {
        int chunks = Chunks.of(count);
        double spacing = sum / count;
        // Each chunk takes the points that fall within its own stretch of the sum.
        double[] starts = new double[chunks];
        int[] firstPoints = new int[chunks + 1];
        double reached = 0;
        for (int chunk = 0; chunk < chunks; chunk++) {
            starts[chunk] = reached;
            reached += chunkSums[chunk];
            firstPoints[chunk + 1] =
                    reached == sum ? count : (int) Math.min(count, Math.ceil(reached / spacing - offset));
        }
        Chunks.run(count, (worker, chunk, from, to) -> {
            int last = to - 1;
            while (last > from && values[last] == 0) {
                last--;
            }
            int parent = from;
            double passed = starts[chunk] + values[from];
            for (int i = firstPoints[chunk]; i < firstPoints[chunk + 1]; i++) {
                double point = Math.max(starts[chunk], (i + offset) * spacing);
                while (passed <= point && parent < last) {
                    passed += values[++parent];
                }
                parents[i] = parent;
            }
        });
        return parents;
    }
}
