package dev.hoist.smoothing;

import dev.hoist.filter.Checkpoint;
import dev.hoist.filter.ParticleFilter;
import dev.hoist.symbolic.expressions.Fault;
import java.util.function.LongConsumer;

/** Takes the steps between two checkpoints again, for their links. */
final class Replayer {
    private final ParticleFilter filter;
    private final NumberLog ticks;
    private final Stretch stretch;
    private double[] tick = new double[0];

    /** The filter is one of the mode {@code LINK}. */
    Replayer(ParticleFilter filter, NumberLog ticks, LongConsumer memory) {
        this.filter = filter;
        this.ticks = ticks;
        this.stretch = new Stretch(memory);
        filter.traceTo(stretch);
    }

    /** The result lasts until the next call. */
    Stretch replay(Checkpoint from, Checkpoint to) {
        stretch.clear();
        filter.restore(from);
        for (int step = (int) from.steps(); step < to.steps(); step++) {
            int width = ticks.widthOf(step);
            tick = tick.length == width ? tick : new double[width];
            ticks.read(step, tick);
            if (filter.stepInPlace(tick, false) == null) {
                filter.step(tick, false);
            }
        }
        // Here no particle is ruled out for its summary, as one may have been on the way forward.
        if (!to.isReachedBy(filter)) {
            throw new Fault(
                    Fault.Kind.BAD_PARAMETER,
                    0,
                    "steps " + (from.steps() + 1) + " to " + to.steps()
                            + " cannot be smoothed, since some particles there have an output that overflows");
        }
        return stretch;
    }
}
