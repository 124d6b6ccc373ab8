package dev.hoist.smoothing;

import dev.hoist.filter.Generation;
import dev.hoist.kernel.KernelCache;
import dev.hoist.kernel.Particles;
import dev.hoist.step.Outcome;
import dev.hoist.step.SummaryLayout;
import dev.hoist.symbolic.shapes.Shape;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.function.LongConsumer;
import org.jspecify.annotations.Nullable;

/** What a backward step starts from: some pairs of hindsight and a link, each with its branch and its weight. Mutable. */
final class Pairs {
    /** The hindsight of the last step. */
    static final Shape NO_HINDSIGHT = Shape.initial(0);

    private static final int MOST_KNOWN = 4096;
    private static final int BYTES_EACH = 16;

    /** The shapes that a cache holds are the same objects at every step, so comparing them by identity is enough. */
    private record Key(Shape hindsight, Shape link) {
        @Override
        @SuppressWarnings("ReferenceEquality")
        public boolean equals(@Nullable Object other) {
            return other instanceof Key that && hindsight == that.hindsight && link == that.link;
        }

        @Override
        public int hashCode() {
            return 31 * hindsight.hashCode() + link.hashCode();
        }
    }

    private record Known(Outcome outcome, int id) {}

    final Particles particles;
    double[] weights = new double[0];
    int[] branches = new int[0];

    private final KernelCache cache;
    private final LongConsumer memory;
    private final Map<Key, Known> known = new HashMap<>();

    Pairs(KernelCache cache, LongConsumer memory) {
        this.cache = cache;
        this.memory = memory;
        this.particles = new Particles(cache, memory);
    }

    int count() {
        return particles.count();
    }

    /** The id of a pair's outcome in the cache; below 0 if that has no room. */
    int idOf(Shape hindsight, Shape link) {
        return know(hindsight, link).id;
    }

    private Known know(Shape hindsight, Shape link) {
        if (known.size() > MOST_KNOWN) {
            known.clear();
        }
        return known.computeIfAbsent(new Key(hindsight, link), unused -> {
            Outcome outcome = Outcome.resting(Shape.pair(hindsight, link));
            return new Known(outcome, cache.intern(outcome));
        });
    }

    /** Adds the pair of some hindsight, whose row starts at {@code offset}, and a branch's link, if it has one. */
    void add(Shape hindsight, double[] rows, int offset, Generation generation, int branch, double weight) {
        Generation.Copy summaries = generation.summaries();
        SummaryLayout layout = summaries.outcomes()[branch].layout();
        Shape link = layout.link();
        if (link == null) {
            return;
        }
        Known pair = know(hindsight, link);
        int index = append(pair.outcome, pair.id, branch, weight);
        int start = index * particles.rows().stride();
        double[] numbers = particles.rows().numbers();
        System.arraycopy(rows, offset, numbers, start, hindsight.width());
        System.arraycopy(
                summaries.numbers(),
                branch * summaries.stride() + layout.linkOffset(),
                numbers,
                start + hindsight.width(),
                link.width());
    }

    private int append(Outcome outcome, int id, int branch, double weight) {
        int index = count();
        if (index == weights.length) {
            int room = 2 * index + 1;
            memory.accept((long) BYTES_EACH * (room - index));
            weights = Arrays.copyOf(weights, room);
            branches = Arrays.copyOf(branches, room);
        }
        weights[index] = weight;
        branches[index] = branch;
        particles.append(outcome, id);
        return index;
    }

    /** Makes the weights add up to 1. */
    void normalise() {
        double total = 0;
        for (int i = 0; i < count(); i++) {
            total += weights[i];
        }
        for (int i = 0; i < count(); i++) {
            weights[i] /= total;
        }
    }

    /** Shares each heavy pair's weight among copies of it, for a step that draws. False if none is heavy. */
    boolean spreadOver(int draws) {
        int count = count();
        for (int i = 0; i < count; i++) {
            int copies = Math.max(1, (int) (draws * weights[i]));
            weights[i] /= copies;
            for (int copy = 1; copy < copies; copy++) {
                particles.move(i, append(particles.outcome(i), particles.outcomeIds()[i], branches[i], weights[i]));
            }
        }
        return count() > count;
    }
}
