package dev.hoist.smoothing;

import dev.hoist.filter.Generation;
import dev.hoist.filter.LinkSink;
import dev.hoist.step.Outcome;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.LongConsumer;
import org.jspecify.annotations.Nullable;

/** The links of the steps between two checkpoints, which are counted from 0. Mutable. */
final class Stretch implements LinkSink {
    private static final int BYTES_EACH = 8;

    private final LongConsumer memory;
    private final List<Generation> generations = new ArrayList<>();
    private long generationBytes;

    // A step in place has an outcome, and the place where its link ends. Any other has the index of its generation.
    private @Nullable Outcome[] outcomes = new Outcome[0];
    private int[] places = new int[0];
    private int steps;

    private double[] links = new double[0];
    private int used;

    Stretch(LongConsumer memory) {
        this.memory = memory;
    }

    /** An empty stretch with room for as much as this one holds. */
    Stretch another() {
        Stretch next = new Stretch(memory);
        next.reserveSteps(steps + steps / 16);
        next.reserveLinks(used + used / 16);
        return next;
    }

    void clear() {
        memory.accept(-generationBytes);
        generationBytes = 0;
        generations.clear();
        steps = 0;
        used = 0;
    }

    @Override
    @SuppressWarnings("ReferenceEquality")
    public void add(Outcome outcome, double[] summary) {
        int start = outcome.layout().linkOffset();
        int width = outcome.layout().width() - start;
        if (used + width > links.length) {
            reserveLinks(Math.toIntExact(2L * (used + width)));
        }
        System.arraycopy(summary, start, links, used, width);
        used += width;
        append(used);
        // Storing a reference costs more than comparing it.
        if (outcomes[steps - 1] != outcome) {
            outcomes[steps - 1] = outcome;
        }
    }

    @Override
    public void add(Generation generation) {
        memory.accept(generation.bytes());
        generationBytes += generation.bytes();
        append(generations.size());
        outcomes[steps - 1] = null;
        generations.add(generation);
    }

    private void append(int place) {
        if (steps == places.length) {
            reserveSteps(2 * steps + 16);
        }
        places[steps++] = place;
    }

    private void reserveSteps(int room) {
        memory.accept((long) BYTES_EACH * (room - places.length));
        outcomes = Arrays.copyOf(outcomes, room);
        places = Arrays.copyOf(places, room);
    }

    private void reserveLinks(int room) {
        memory.accept((long) Double.BYTES * (room - links.length));
        links = Arrays.copyOf(links, room);
    }

    int steps() {
        return steps;
    }

    /** Null unless the step was one in place, whose link is in {@link #links}. */
    @Nullable
    Outcome outcome(int step) {
        return outcomes[step];
    }

    double[] links() {
        return links;
    }

    int endOf(int step) {
        return places[step];
    }

    Generation generation(int step) {
        Outcome outcome = outcomes[step];
        if (outcome == null) {
            return generations.get(places[step]);
        }
        double[] summary = new double[outcome.layout().width()];
        int start = outcome.layout().linkOffset();
        System.arraycopy(links, places[step] - (summary.length - start), summary, start, summary.length - start);
        return new Generation(outcome, summary);
    }
}
