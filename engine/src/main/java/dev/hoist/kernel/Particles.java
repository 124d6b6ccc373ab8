package dev.hoist.kernel;

import dev.hoist.step.Outcome;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.LongConsumer;
import org.jspecify.annotations.Nullable;

/** A population as rows in flat arrays. Its memory is asked for before it is allocated. Not thread-safe. */
public final class Particles {
    /** The ids of outcomes that the cache had no room for count down from here. */
    private static final int FIRST_UNCACHED = -2;

    /** In place of an outcome: the particles may have several. */
    static final int MIXED = Integer.MIN_VALUE;

    private final KernelCache cache;
    private final LongConsumer memory;
    private List<Outcome> uncached = List.of();
    private Map<Outcome, Integer> uncachedIds = Map.of();

    /** For each outcome of the cache that was last adopted from, its id here plus 1, or at most 0. */
    private int[] adopted = new int[0];

    private @Nullable KernelCache adoptedFrom;

    final Rows rows;
    int[] outcomes = new int[0];
    double[] logWeights = new double[0];
    /** The outcome that every particle has, or {@link #MIXED}. */
    int common = MIXED;

    int count;

    /** {@code memory} is told of each change in bytes, and throws to refuse one. */
    public Particles(KernelCache cache, LongConsumer memory) {
        this.cache = cache;
        this.memory = memory;
        this.rows = new Rows(memory);
    }

    /** A new population of the same model, on the same budget. */
    public Particles emptyLike() {
        return new Particles(cache, memory);
    }

    public int count() {
        return count;
    }

    public Rows rows() {
        return rows;
    }

    public double[] logWeights() {
        return logWeights;
    }

    /** Two particles of one population have the same id just when they have the same outcome. */
    public int[] outcomeIds() {
        return outcomes;
    }

    public Outcome outcome(int particle) {
        int id = outcomes[particle];
        return id >= 0 ? cache.known(id).outcome() : uncached.get(FIRST_UNCACHED - id);
    }

    /** Makes room without changing the particles. */
    public void reserve(int particles, int width) {
        if (particles > outcomes.length) {
            memory.accept((long) (Integer.BYTES + Double.BYTES) * (particles - outcomes.length));
            outcomes = Arrays.copyOf(outcomes, particles);
            logWeights = Arrays.copyOf(logWeights, particles);
        }
        rows.reserve(particles, width);
    }

    /** Starts a new population of this size, whose particles are then each {@link #set}. */
    public void restart(int particles) {
        reserve(particles, 0);
        count = particles;
        common = MIXED;
        if (!uncached.isEmpty()) {
            uncached = List.of();
            uncachedIds = Map.of();
        }
    }

    /** Sets a particle's outcome and weight, and makes room for its row, which the caller then writes. */
    public void set(int particle, Outcome outcome, double logWeight) {
        rows.reserve(count, outcome.rowWidth());
        int id = cache.intern(outcome);
        if (id < 0) {
            if (uncached.isEmpty()) {
                uncached = new ArrayList<>();
                uncachedIds = new HashMap<>();
            }
            id = uncachedIds.computeIfAbsent(outcome, unused -> FIRST_UNCACHED - uncached.size());
            if (FIRST_UNCACHED - id == uncached.size()) {
                uncached.add(outcome);
            }
        }
        outcomes[particle] = id;
        logWeights[particle] = logWeight;
    }

    /** Adds a particle, whose row the caller then writes. The id is the outcome's in the cache, or below 0 if unknown. */
    public void append(Outcome outcome, int id) {
        reserve(count < outcomes.length ? count + 1 : 2 * count + 1, outcome.rowWidth());
        outcomes[count++] = id;
        if (id < 0) {
            set(count - 1, outcome, 0);
        }
    }

    /** Takes back the particles that were appended after the first few. */
    public void truncate(int kept) {
        count = kept;
    }

    /** Becomes copies of the particles {@code parents[i]} of another population, with equal weights. */
    public void copy(Particles source, int[] parents, int copies) {
        reserve(copies, source.rows.stride());
        count = copies;
        uncached = source.uncached;
        uncachedIds = source.uncachedIds;
        common = source.common;
        Chunks.run(count, (worker, chunk, from, to) -> {
            for (int i = from; i < to; i++) {
                outcomes[i] = source.outcomes[parents[i]];
            }
            rows.copy(source.rows, parents, from, to);
            Arrays.fill(logWeights, from, to, 0);
        });
    }

    /** Becomes a copy of a population, at rest, whose outcomes may be those of another cache. */
    @SuppressWarnings("ReferenceEquality")
    public void adopt(Particles source) {
        restart(source.count);
        reserve(count, source.rows.stride());
        if (source.cache != adoptedFrom) {
            adoptedFrom = source.cache;
            Arrays.fill(adopted, 0);
        }
        int width = source.rows.stride();
        for (int i = 0; i < count; i++) {
            int id = source.outcomes[i];
            if (id >= adopted.length) {
                adopted = Arrays.copyOf(adopted, 2 * id + 1);
            }
            if (id >= 0 && adopted[id] > 0) {
                outcomes[i] = adopted[id] - 1;
                logWeights[i] = source.logWeights[i];
            } else {
                set(i, Outcome.resting(source.outcome(i).shape()), source.logWeights[i]);
                if (id >= 0) {
                    adopted[id] = outcomes[i] + 1;
                }
            }
            System.arraycopy(source.rows.numbers(), i * width, rows.numbers(), i * rows.stride(), width);
        }
        findCommon(0);
    }

    /** Whether every particle is known to have the same outcome. */
    public boolean isUniform() {
        return common != MIXED;
    }

    /** Works out whether the particles from {@code first} on have one outcome. */
    void findCommon(int first) {
        int same = first + 1;
        while (same < count && outcomes[same] == outcomes[first]) {
            same++;
        }
        common = same == count ? outcomes[first] : MIXED;
    }

    /** Drops all the particles but the first few. */
    public void keepFirst(int kept) {
        count = kept;
        findCommon(0);
    }

    /** Overwrites a particle with another of this population. The place may lie past the last, if it is reserved. */
    public void move(int source, int target) {
        outcomes[target] = outcomes[source];
        logWeights[target] = logWeights[source];
        System.arraycopy(rows.numbers(), source * rows.stride(), rows.numbers(), target * rows.stride(), rows.stride());
    }
}
