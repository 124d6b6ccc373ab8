package dev.hoist.kernel;

import java.util.function.IntPredicate;
import java.util.function.LongConsumer;

/** Lists particles so that those which one kernel can run are together. Not thread-safe. */
final class Grouping {
    private final LongConsumer memory;
    private int[] order = new int[0];

    Grouping(LongConsumer memory) {
        this.memory = memory;
    }

    /** The particles, as the last call listed them. */
    int[] order() {
        return order;
    }

    /** Sorts the particles by outcome, and gives where each group ends. Outcomes that are not cached form one group. */
    int[] byOutcome(Particles particles, int first, int end) {
        reserve(end - first);
        int[] ids = particles.outcomes;
        int greatest = -1;
        for (int i = first; i < end; i++) {
            greatest = Math.max(greatest, ids[i]);
        }
        int[] places = new int[greatest + 2];
        for (int i = first; i < end; i++) {
            places[Math.max(-1, ids[i]) + 1]++;
        }
        int[] ends = new int[places.length];
        for (int bucket = 0, groups = 0, start = 0; bucket < places.length; bucket++) {
            int size = places[bucket];
            places[bucket] = start;
            start += size;
            if (size > 0) {
                ends[groups++] = start;
            }
        }
        for (int i = first; i < end; i++) {
            order[places[Math.max(-1, ids[i]) + 1]++] = i;
        }
        return ends;
    }

    /** Lists the particles in a range that are wanted, and gives how many there are. */
    int select(int first, int end, IntPredicate wanted) {
        reserve(end - first);
        int selected = 0;
        for (int particle = first; particle < end; particle++) {
            if (wanted.test(particle)) {
                order[selected++] = particle;
            }
        }
        return selected;
    }

    private void reserve(int count) {
        if (count > order.length) {
            memory.accept((long) Integer.BYTES * (count - order.length));
            order = new int[count];
        }
    }
}
