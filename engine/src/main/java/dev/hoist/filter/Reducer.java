package dev.hoist.filter;

import dev.hoist.kernel.Particles;
import dev.hoist.trace.Branches;
import dev.hoist.trace.KeyedRandom;
import java.util.Arrays;
import java.util.function.LongConsumer;
import java.util.stream.IntStream;

/** Brings a population back to the number allowed: it drops what is negligible, merges what is alike, and cuts the rest. */
final class Reducer {
    /** The share of the heaviest weight below which the far tail of a split is dropped. */
    private static final double NEGLIGIBLE = Math.exp(-20);
    /** The same once there have been finite choices. A run of rare ones may yet turn out to be the truth. */
    private static final double NEGLIGIBLE_CHOICE = Math.exp(-100);
    /** How often merging is tried while it achieves little. */
    private static final int RETRY_STEPS = 8;

    private static final int FEW = 64;
    /** Beyond the heaviest few, a particle with less than this share of an even weight is not worth a whole step. */
    private static final double SLIGHT = 0.1;

    private final FilterState state;
    private final LongConsumer memory;
    private final int allowed;
    private final boolean moments;
    private final Merger merger;
    /** Where the stepped particles are gathered when some are left out. */
    private Particles spare;

    private int[] order = new int[0];
    private int[] starts = new int[0];

    Reducer(FilterState state, int allowed, boolean moments, LongConsumer memory) {
        this.state = state;
        this.spare = state.next.emptyLike();
        this.memory = memory;
        this.allowed = allowed;
        this.moments = moments;
        this.merger = new Merger(
                moments ? Double.POSITIVE_INFINITY : StrictMath.pow(1000.0 / Math.max(allowed, 200), 1.0 / 6),
                memory,
                state.cancellation);
    }

    /** Replaces the stepped particles and their weights, and says whether some had to be cut at random. */
    boolean reduce(Branches branches, Weights weights, FilterProgress progress, boolean merging, long stepKey) {
        Particles particles = state.next;
        int count = particles.count();
        if (count == 1) {
            return false;
        }
        double[] values = weights.values;
        double floor = !merging || moments ? 0 : progress.enumerated ? NEGLIGIBLE_CHOICE : NEGLIGIBLE;
        int left = 0;
        for (int i = 0; i < count; i++) {
            values[i] = values[i] > floor ? values[i] : 0;
            left += values[i] > 0 ? 1 : 0;
        }
        if (merging && (moments || !progress.mergeFailed || progress.steps % RETRY_STEPS == 0)) {
            int merged = merge(particles, values);
            progress.mergeFailed = left > FEW && merged < left / 16;
            left -= merged;
        }
        int safe = Math.max(FEW, allowed / 16);
        double threshold = left > allowed ? thresholdFor(allowed, values, count) : 0;
        if (merging && !moments && left > safe) {
            double slight = SLIGHT * weights.sum / allowed;
            threshold = threshold < slight
                    ? Math.max(threshold, Math.min(slight, thresholdFor(safe, values, count)))
                    : threshold;
        }
        // Draws that have lost their weight keep their places, so that the population stays full until it is resampled.
        if (count > allowed || threshold > 0 || (merging && left < count)) {
            orderByParent(branches, count);
            if (threshold > 0) {
                cut(values, count, threshold, KeyedRandom.derive(stepKey, -3));
            }
            gather(values, count);
            weights.update(state.next, null);
        }
        return left > allowed;
    }

    private int merge(Particles particles, double[] values) {
        Generation generation = state.generation;
        if (generation == null) {
            return merger.merge(particles, values, null);
        }
        Generation.Copy before = Generation.Copy.of(particles, particles.rows());
        int[] hosts = IntStream.range(0, particles.count()).toArray();
        int merged = merger.merge(particles, values, hosts);
        if (merged > 0) {
            generation.merges = new Generation.Merges(hosts, before, Generation.Copy.of(particles, particles.rows()));
        }
        return merged;
    }

    /** The threshold at which a {@link #cut} leaves this many of the particles, which are more. */
    private static double thresholdFor(int wanted, double[] values, int count) {
        double threshold = Double.POSITIVE_INFINITY;
        for (int heavy = -1; ; ) {
            int kept = 0;
            double light = 0;
            for (int i = 0; i < count; i++) {
                boolean above = values[i] >= threshold;
                kept += above ? 1 : 0;
                light += above ? 0 : values[i];
            }
            if (kept == heavy || kept >= wanted) {
                return threshold;
            }
            heavy = kept;
            threshold = Math.min(threshold, light / (wanted - kept));
        }
    }

    /**
     * Fearnhead and Clifford's resampling (2003), which never copies a particle. Those above the threshold keep their
     * weights. The others lie in a row, and one is drawn from each stretch of that weight. Each stretch has a random number
     * of its own: with one for all, particles that branch alike would all lose the same branch.
     */
    private void cut(double[] values, int count, double threshold, long key) {
        double passed = 0;
        int drawn = 0;
        double point = pointIn(0, key) * threshold;
        for (int place = 0, room = allowed; place < count; place++) {
            int i = order[place];
            if (values[i] < threshold) {
                passed += values[i];
                values[i] = 0;
                for (; point < passed; point = pointIn(++drawn, key) * threshold) {
                    values[i] += threshold;
                }
            }
            // Rounding could otherwise let one too many through.
            values[i] = values[i] > 0 && room-- > 0 ? values[i] : 0;
        }
    }

    private static double pointIn(int stretch, long key) {
        return stretch + KeyedRandom.uniformOf(KeyedRandom.derive(key, stretch));
    }

    /** Draws the parents of a full population of even weight, stretch by stretch as in a {@link #cut}. */
    int[] resample(Weights weights, long stepKey) {
        reserve(allowed);
        long key = KeyedRandom.derive(stepKey, -4);
        int last = weights.count - 1;
        while (weights.values[last] == 0) {
            last--;
        }
        double passed = weights.values[0];
        for (int i = 0, parent = 0; i < allowed; i++) {
            double point = pointIn(i, key) * (weights.sum / allowed);
            while (passed <= point && parent < last) {
                passed += weights.values[++parent];
            }
            order[i] = parent;
        }
        return order;
    }

    private void reserve(int particles) {
        if (particles > order.length) {
            memory.accept(2L * Integer.BYTES * (particles - order.length));
            order = new int[particles];
            starts = new int[particles + 1];
        }
    }

    /** With a particle's branches side by side, a cut keeps about as many of them as its weight is worth. */
    private void orderByParent(Branches branches, int count) {
        reserve(branches.capacity());
        int parents = state.current.count();
        Arrays.fill(starts, 0, parents + 1, 0);
        for (int i = 0; i < count; i++) {
            starts[branches.parent(i) + 1]++;
        }
        for (int parent = 0; parent < parents; parent++) {
            starts[parent + 1] += starts[parent];
        }
        for (int i = 0; i < count; i++) {
            order[starts[branches.parent(i)]++] = i;
        }
    }

    private void gather(double[] values, int count) {
        int kept = 0;
        for (int place = 0; place < count; place++) {
            if (values[order[place]] > 0) {
                order[kept++] = order[place];
            }
        }
        Particles gathered = spare;
        gathered.copy(state.next, order, kept);
        gathered.keepFirst(kept);
        state.traceSelection(order, kept);
        for (int i = 0; i < kept; i++) {
            gathered.logWeights()[i] = Math.log(values[order[i]]);
        }
        spare = state.next;
        state.next = gathered;
    }
}
