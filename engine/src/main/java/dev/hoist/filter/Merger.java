package dev.hoist.filter;

import dev.hoist.kernel.Particles;
import dev.hoist.step.Outcome;
import dev.hoist.symbolic.shapes.Shape;
import dev.hoist.trace.Cancellation;
import dev.hoist.trace.KeyedRandom;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import java.util.function.LongConsumer;
import org.jspecify.annotations.Nullable;

/** Finds the particles that could be merged, which differ only in what can be blended, and merges them kind by kind. */
public final class Merger {
    private static final int MOST_FORMS = 256;
    private static final int BYTES_EACH = 6 * Integer.BYTES;

    /** The particles of one dense shape are gathered by one clustering. */
    private record Kind(BlendForm form, Clustering clustering) {}

    private final double reach;
    private final LongConsumer memory;
    private final Cancellation cancellation;
    private final Map<Shape, Kind> kinds = new HashMap<>();
    private final Map<Outcome, Clustering> clusterings = new HashMap<>();
    private @Nullable Kind[] byId = new Kind[0];
    /** Open addressing: for each group, its last particle so far plus 1. */
    private int[] table = new int[0];
    /** For each particle, the one before it in its group, or -1. */
    private int[] earlier = new int[0];

    private int[] members = new int[0];

    /** {@code reach} scales how far apart two particles may be. If it is infinite, all that can be merged are. */
    public Merger(double reach, LongConsumer memory, Cancellation cancellation) {
        this.cancellation = cancellation;
        this.reach = reach;
        this.memory = memory;
    }

    /**
     * Moves the weight of each particle that is merged to the one that takes it in, and gives their number. {@code
     * hosts} is told which that is.
     */
    int merge(Particles particles, double[] weights, int @Nullable [] hosts) {
        return merge(particles, weights, null, hosts);
    }

    /** Merges only particles that have the same owner. */
    public void mergeWithin(Particles particles, double[] weights, int[] owners) {
        merge(particles, weights, owners, null);
    }

    private int merge(Particles particles, double[] weights, int @Nullable [] owners, int @Nullable [] hosts) {
        int count = particles.count();
        reserve(count);
        int mask = Integer.highestOneBit(count) * 4 - 1;
        Arrays.fill(table, 0, mask + 1, 0);
        for (int i = 0; i < count; i++) {
            cancellation.checkAt(i);
            if (weights[i] > 0) {
                int place = hash(particles, i, owners == null ? 0 : owners[i]) & mask;
                while (table[place] != 0
                        && !((owners == null || owners[table[place] - 1] == owners[i])
                                && areAlike(particles, table[place] - 1, i))) {
                    place = (place + 1) & mask;
                }
                earlier[i] = table[place] - 1;
                table[place] = i + 1;
            }
        }
        int merged = 0;
        for (int place = 0; place <= mask; place++) {
            if (table[place] != 0 && earlier[table[place] - 1] >= 0) {
                merged += mergeGroup(particles, weights, table[place] - 1, hosts);
            }
        }
        if (kinds.size() > MOST_FORMS) {
            clusterings.values().forEach(Clustering::release);
            clusterings.clear();
            kinds.clear();
            Arrays.fill(byId, null);
        }
        return merged;
    }

    private int mergeGroup(Particles particles, double[] weights, int last, int @Nullable [] hosts) {
        cancellation.check();
        int size = 0;
        for (int i = last; i >= 0; i = earlier[i]) {
            members[size++] = i;
        }
        Clustering clustering = kindOf(particles, last).clustering;
        clustering.begin(size);
        for (int m = 0; m < size; m++) {
            cancellation.checkAt(m);
            int particle = members[m];
            kindOf(particles, particle)
                    .form
                    .read(
                            particles.rows().numbers(),
                            particle * particles.rows().stride(),
                            clustering.blend(m));
            clustering.weights()[m] = weights[particle];
        }
        int merged = clustering.run(reach, cancellation);
        for (int m = 0; m < size; m++) {
            cancellation.checkAt(m);
            int particle = members[m];
            weights[particle] = clustering.weights()[m];
            if (hosts != null && weights[particle] == 0) {
                hosts[particle] = members[clustering.hostOf(m)];
            }
            if (clustering.hasGrown(m)) {
                BlendForm form = kindOf(particles, particle).form;
                particles.set(particle, form.dense, 0);
                form.write(
                        clustering.blend(m),
                        particles.rows().numbers(),
                        particle * particles.rows().stride());
            }
        }
        return merged;
    }

    private int hash(Particles particles, int particle, int owner) {
        long hash = owner == 0 ? 0 : KeyedRandom.derive(0, owner);
        int offset = particle * particles.rows().stride();
        for (int column : kindOf(particles, particle).form.rigid) {
            hash = KeyedRandom.derive(
                    hash, Double.doubleToLongBits(particles.rows().numbers()[offset + column] + 0.0));
        }
        return (int) hash + kindOf(particles, particle).clustering.hash;
    }

    @SuppressWarnings("ReferenceEquality")
    private boolean areAlike(Particles particles, int a, int b) {
        Kind first = kindOf(particles, a);
        Kind second = kindOf(particles, b);
        double[] rows = particles.rows().numbers();
        int stride = particles.rows().stride();
        boolean alike = first.clustering == second.clustering;
        for (int i = 0; alike && i < first.form.rigid.length; i++) {
            alike = rows[a * stride + first.form.rigid[i]] == rows[b * stride + second.form.rigid[i]];
        }
        return alike;
    }

    private Kind kindOf(Particles particles, int particle) {
        int id = particles.outcomeIds()[particle];
        Kind known = id >= 0 && id < byId.length ? byId[id] : null;
        if (known != null) {
            return known;
        }
        Kind kind = kinds.computeIfAbsent(
                Objects.requireNonNull(particles.outcome(particle).shape()), shape -> {
                    BlendForm form = new BlendForm(shape);
                    return new Kind(
                            form, clusterings.computeIfAbsent(form.dense, unused -> new Clustering(form, memory)));
                });
        if (id >= 0) {
            byId = id < byId.length ? byId : Arrays.copyOf(byId, 2 * id + 1);
            byId[id] = kind;
        }
        return kind;
    }

    private void reserve(int count) {
        if (count > earlier.length) {
            int size = count + count / 2;
            memory.accept((long) BYTES_EACH * (size - earlier.length));
            table = new int[4 * size];
            earlier = new int[size];
            members = new int[size];
        }
    }
}
