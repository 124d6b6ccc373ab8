package dev.hoist.smoothing;

import dev.hoist.filter.Checkpoint;
import dev.hoist.filter.Generation;
import dev.hoist.filter.ParticleFilter;
import dev.hoist.step.Outcome;
import dev.hoist.symbolic.expressions.Fault;
import java.util.Arrays;
import java.util.Objects;
import java.util.function.LongConsumer;
import org.jspecify.annotations.Nullable;

/** The steps between two checkpoints, taken again by a filter that gives their links. It is used for one after another. */
final class Stretch {
    private static final int BYTES_EACH = 12;

    private final ParticleFilter filter;
    private final NumberLog ticks;
    private final LongConsumer memory;

    // A step of one exact particle has just an outcome and a summary, in one array. Any other has a generation.
    private @Nullable Generation[] generations = new Generation[0];
    private @Nullable Outcome[] outcomes = new Outcome[0];
    private int[] starts = new int[1];
    private double[] summaries = new double[0];

    private double[] tick = new double[0];
    private double[] results = new double[0];
    private long generationBytes;

    Stretch(ParticleFilter filter, NumberLog ticks, LongConsumer memory) {
        this.filter = filter;
        this.ticks = ticks;
        this.memory = memory;
    }

    /** Gives the number of steps, which are then counted from 0. */
    int replay(Checkpoint from, Checkpoint to) {
        int steps = (int) (to.steps() - from.steps());
        clear(steps);
        filter.restore(from);
        int first = (int) from.steps();
        for (int step = 0; step < steps; step++) {
            int width = ticks.widthOf(first + step);
            tick = tick.length == width ? tick : new double[width];
            ticks.read(first + step, tick);
            Outcome outcome = filter.stepInto(tick, results);
            if (outcome != null) {
                keep(step, outcome);
            } else {
                keep(step, filter.stepForSmoothing(tick));
            }
        }
        if (!to.isReachedBy(filter)) {
            throw new Fault(
                    Fault.Kind.BAD_PARAMETER,
                    0,
                    "steps " + (first + 1) + " to " + to.steps()
                            + " cannot be smoothed, since some particles there have an output that overflows");
        }
        return steps;
    }

    private void clear(int steps) {
        if (generationBytes > 0) {
            Arrays.fill(generations, null);
            memory.accept(-generationBytes);
            generationBytes = 0;
        }
        if (steps > outcomes.length) {
            memory.accept((long) BYTES_EACH * (steps - outcomes.length));
            generations = new Generation[steps];
            outcomes = new Outcome[steps];
            starts = new int[steps + 1];
        }
    }

    @SuppressWarnings("ReferenceEquality")
    private void keep(int step, Outcome outcome) {
        int width = outcome.layout().width();
        int start = starts[step];
        if (start + width > summaries.length) {
            int length =
                    Math.toIntExact(Math.max(2L * (start + width), Math.min(1 << 16, (long) width * outcomes.length)));
            memory.accept((long) Double.BYTES * (length - summaries.length));
            summaries = Arrays.copyOf(summaries, length);
        }
        System.arraycopy(results, 0, summaries, start, width);
        starts[step + 1] = start + width;
        // Storing a reference costs more than comparing it.
        if (outcomes[step] != outcome) {
            outcomes[step] = outcome;
        }
    }

    private void keep(int step, Generation generation) {
        memory.accept(generation.bytes());
        generationBytes += generation.bytes();
        generations[step] = generation;
        outcomes[step] = null;
        starts[step + 1] = starts[step];
        if (results.length <= generation.summaries().stride()) {
            results = new double[generation.summaries().stride() + 1];
        }
    }

    /** Null unless the step was one of a single exact particle, and its summary is in {@link #summaries}. */
    @Nullable
    Outcome outcome(int step) {
        return outcomes[step];
    }

    double[] summaries() {
        return summaries;
    }

    int endOf(int step) {
        return starts[step + 1];
    }

    Generation generation(int step) {
        Outcome outcome = outcomes[step];
        return outcome == null
                ? Objects.requireNonNull(generations[step])
                : new Generation(outcome, Arrays.copyOfRange(summaries, starts[step], starts[step + 1]));
    }
}
