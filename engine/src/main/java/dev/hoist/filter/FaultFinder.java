package dev.hoist.filter;

import dev.hoist.kernel.Particles;
import dev.hoist.kernel.PopulationStepper;
import dev.hoist.symbolic.expressions.Fault;
import java.util.stream.IntStream;

/** Finds the particles whose step has just met a fault, and says what it was. */
final class FaultFinder {
    /** A fault that has not changed once this many particles have been tried is taken not to come of a draw. */
    private static final int FAIR_TRIAL = 1000;

    private final FilterState state;
    private final PopulationStepper population;
    private String lastMessage = "";

    FaultFinder(FilterState state, PopulationStepper population) {
        this.state = state;
        this.population = population;
    }

    /** Whether there is such a particle. Explaining its fault takes the interpreter, and so is not cheap. */
    boolean any() {
        return first() >= 0;
    }

    private int first() {
        Particles next = state.next;
        int count = !state.cache.hasFaults() ? 0 : next.isUniform() ? 1 : next.count();
        for (int i = 0; i < count; i++) {
            if (next.outcome(i).hasFault()) {
                return i;
            }
        }
        return -1;
    }

    /** Throws the first fault, if there is one. */
    void throwAny() {
        int first = first();
        if (first >= 0) {
            throw population.faultOf(state.current, first);
        }
    }

    /** For a try that ruled out every particle: throws its fault, if fresh draws have made no difference to it. */
    void throwIfUnchanged(int tries, int particles) {
        int first = first();
        Fault fault = first < 0 ? null : population.faultOf(state.current, first);
        String message = fault == null ? "" : fault.line() + " " + fault.detail();
        if (fault != null
                && tries > 1
                && (long) tries * particles >= FAIR_TRIAL
                && message.equals(lastMessage)
                && allFaulted()) {
            throw fault;
        }
        lastMessage = message;
    }

    private boolean allFaulted() {
        return IntStream.range(0, state.next.count())
                .allMatch(i -> state.next.outcome(i).line() == 0);
    }

    /** Adds the warning {@code fault}, if there is cause. */
    void warn(StepReport report) {
        int first = first();
        if (first < 0) {
            return;
        }
        Particles next = state.next;
        long count = IntStream.range(0, next.count())
                .filter(i -> next.outcome(i).hasFault())
                .count();
        Fault fault = population.faultOf(state.current, first);
        report.warn(
                "fault",
                "a value that was drawn for " + count + " of " + next.count() + " particles led to a fault ("
                        + fault.getMessage() + "), so "
                        + (next.outcome(first).faulted()
                                ? "they were ruled out"
                                : "that output's summary leaves them out")
                        + "; keep the value in range, with `exp`, `abs` or `max` for example");
    }
}
