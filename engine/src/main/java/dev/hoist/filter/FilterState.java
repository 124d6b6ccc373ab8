package dev.hoist.filter;

import dev.hoist.kernel.KernelCache;
import dev.hoist.kernel.Particles;
import dev.hoist.kernel.Rows;
import dev.hoist.step.Outcome;
import dev.hoist.step.ReadingKinds;
import dev.hoist.symbolic.expressions.Fault;
import dev.hoist.trace.Cancellation;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.IntUnaryOperator;
import java.util.function.LongConsumer;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * A filter's particles and progress. A step writes into a second population and a copy of the progress, and commits
 * them only once nothing can fail.
 */
final class FilterState {
    /** When every particle is ruled out, the step is retried until about this many particles have been tried in all. */
    private static final int RETRY_PARTICLES = 200_000;

    private static final int MIN_TRIES = 3;
    private static final int MAX_TRIES = 5000;

    final KernelCache cache;
    final Cancellation cancellation = new Cancellation();

    Particles current;
    Particles next;

    FilterProgress progress = new FilterProgress();

    /** Whether each step leaves a {@link #generation}. */
    boolean tracing;

    @Nullable
    Generation generation;

    FilterState(KernelCache cache, LongConsumer memory) {
        this.cache = cache;
        current = new Particles(cache, memory);
        next = new Particles(cache, memory);
    }

    static int mostTries(int particles) {
        return Math.max(MIN_TRIES, Math.min(MAX_TRIES, RETRY_PARTICLES / particles));
    }

    /** The progress once this step is counted. */
    FilterProgress advanced(StepReport report) {
        FilterProgress after = progress.copy();
        after.totalLogLikelihood += report.logLikelihood;
        if (!Double.isFinite(after.totalLogLikelihood)) {
            throw new Fault(Fault.Kind.BAD_PARAMETER, 0, "an overflow: the total log likelihood is beyond 1.8e308");
        }
        report.step = ++after.steps;
        return after;
    }

    /** Visits each outcome among the stepped particles, in the order in which they first occur. Some may come again. */
    void forEachOutcome(Consumer<Outcome> visitor) {
        int[] ids = next.outcomeIds();
        // Remembers the ids last seen, so that particles which alternate between a few outcomes cost little.
        long seen = 0;
        for (int i = 0; i < (next.isUniform() ? 1 : next.count()); i++) {
            int id = ids[i];
            long bit = id >= 0 && id < Long.SIZE ? 1L << id : 0;
            if ((seen & bit) == 0 && (i == 0 || id != ids[i - 1])) {
                seen |= bit;
                visitor.accept(next.outcome(i));
            }
        }
    }

    /** Rules out the stepped particles that give a reading a density, where others give it a probability. */
    void preferPointMasses() {
        if (!cache.hasPoints() || next.isUniform()) {
            return;
        }
        Map<Integer, ReadingKinds> kinds = new HashMap<>();
        int[] ids = next.outcomeIds();
        for (int i = 0; i < next.count(); i++) {
            if (i == 0 || ids[i] != ids[i - 1]) {
                kinds.putIfAbsent(ids[i], next.outcome(i).readings());
            }
        }
        Set<ReadingKinds> distinct = new HashSet<>(kinds.values());
        Set<ReadingKinds> outweighed = distinct.stream()
                .filter(each -> distinct.stream().anyMatch(other -> other.outweighs(each)))
                .collect(Collectors.toSet());
        // Particles that observe different things can outweigh each other in a circle.
        if (distinct.stream().noneMatch(each -> each.hasPoint() && !outweighed.contains(each))) {
            return;
        }
        kinds.values().retainAll(outweighed);
        for (int i = 0; i < next.count() && !kinds.isEmpty(); i++) {
            if (kinds.containsKey(ids[i])) {
                next.set(i, Outcome.resting(null), Double.NEGATIVE_INFINITY);
            }
        }
    }

    void noteDraws(FilterProgress after) {
        int id = next.isUniform() ? next.outcomeIds()[0] : -1;
        if (id >= 0 && id == after.notedOutcome) {
            return;
        }
        after.notedOutcome = id;
        forEachOutcome(outcome -> {
            after.note(outcome.stateDraws());
            after.note(outcome.summaryDraws());
        });
    }

    /** Starts the step's generation from the stepped particles, once they are weighed. */
    void traceBranches(Rows summaries, IntUnaryOperator parentOf) {
        generation = tracing ? new Generation(next, summaries, current.count() == 1 ? branch -> 0 : parentOf) : null;
    }

    /** Notes that the particles become copies of these among them. */
    void traceSelection(int[] chosen, int count) {
        if (generation != null) {
            generation.select(chosen, count);
        }
    }

    void traceCrowding(boolean crowded) {
        if (generation != null) {
            generation.crowded = crowded;
        }
    }

    void swap() {
        Particles stepped = next;
        next = current;
        current = stepped;
    }

    static Fault impossible(int line, String where) {
        return new Fault(
                Fault.Kind.IMPOSSIBLE_OBSERVATION,
                line,
                "what is observed here cannot happen" + where + ": the model gives it a probability of zero");
    }

    static Fault impossible(int line, int particles, int tries) {
        return impossible(
                line, " under any of " + particles + " particles" + (tries > 1 ? ", in " + tries + " tries" : ""));
    }
}
