package dev.hoist.smoothing;

import dev.hoist.filter.Generation;
import dev.hoist.filter.Merger;
import dev.hoist.kernel.KernelCache;
import dev.hoist.kernel.Particles;
import dev.hoist.trace.KeyedRandom;
import java.util.Arrays;
import java.util.function.LongConsumer;

/**
 * The smoother's own particles, at one point of the way back. Each <em>lineage</em> belongs to a particle of the filter,
 * its owner, and has a weight and the owner's hindsight. Mutable.
 */
final class Lineages {
    /** The weights are final, so a lineage with less than this share cannot come to matter. */
    private static final double NEGLIGIBLE = 1e-9;

    private static final int BYTES_EACH = 24;

    /** Their hindsight. */
    final Particles laws;

    /** They add up to about 1. */
    double[] weights = new double[0];

    int[] owners = new int[0];

    /** How many steps they have gone back since they were taken from the filter; -1 while they are not in use. */
    int lag = -1;

    /** Whether they were taken from it at the last step, and so know of every reading. */
    boolean complete;

    /** The effective number of their owners at the last step. */
    double ess = 1;

    private final LongConsumer memory;
    private double[] sums = new double[0];

    Lineages(KernelCache cache, LongConsumer memory) {
        this.laws = new Particles(cache, memory);
        this.memory = memory;
    }

    int count() {
        return laws.count();
    }

    /** Makes room. If it has to grow, the weights and the owners are lost. */
    void reserve(int count) {
        if (count > weights.length) {
            int room = count + count / 2;
            memory.accept((long) BYTES_EACH * (room - weights.length));
            weights = new double[room];
            owners = new int[room];
        }
    }

    /** Hands each to the branch that its owner came from, and blends those of one branch where it can. */
    void gather(Generation generation, Merger merger, int most, long key) {
        int count = count();
        for (int i = 0; i < count; i++) {
            owners[i] = generation.originOf(owners[i]);
        }
        if (count == 1) {
            return;
        }
        merger.mergeWithin(laws, weights, owners);
        int left = 0;
        for (int i = 0; i < count; i++) {
            weights[i] = weights[i] > NEGLIGIBLE ? weights[i] : 0;
            left += weights[i] > 0 ? 1 : 0;
        }
        if (left > 2 * most) {
            resample(most, key);
        }
    }

    private void resample(int wanted, long key) {
        double spacing = Arrays.stream(weights, 0, count()).sum() / wanted;
        double passed = 0;
        int drawn = 0;
        for (int i = 0; i < count(); i++) {
            passed += weights[i];
            weights[i] = 0;
            for (; (drawn + KeyedRandom.uniformOf(KeyedRandom.derive(key, drawn))) * spacing < passed; drawn++) {
                weights[i] += spacing;
            }
        }
    }

    /** Works out {@link #ess}, while the owners are the branches of a generation that has this many. */
    void measure(int branches) {
        sums = sums.length < branches ? new double[2 * branches] : sums;
        Arrays.fill(sums, 0, branches, 0);
        for (int i = 0; i < count(); i++) {
            sums[owners[i]] += weights[i];
        }
        double total = 0;
        double squares = 0;
        for (int branch = 0; branch < branches; branch++) {
            total += sums[branch];
            squares += sums[branch] * sums[branch];
        }
        ess = total * total / squares;
    }
}
