package dev.hoist.filter;

import dev.hoist.kernel.Particles;
import java.util.function.LongConsumer;

/** A filter's state at one step, from which any filter of its program can go on. It never changes. */
public final class Checkpoint {
    private static final int OVERHEAD_BYTES = 512;

    final Particles particles;
    final FilterProgress progress;

    Checkpoint(FilterState state, LongConsumer memory) {
        memory.accept(OVERHEAD_BYTES);
        particles = new Particles(state.cache, memory);
        particles.adopt(state.current);
        progress = state.progress.copy();
    }

    public long steps() {
        return progress.steps;
    }

    /** Whether a filter has come to this state, as far as is plain to see. */
    public boolean isReachedBy(ParticleFilter filter) {
        return filter.totalLogLikelihood() == progress.totalLogLikelihood && filter.count() == particles.count();
    }
}
