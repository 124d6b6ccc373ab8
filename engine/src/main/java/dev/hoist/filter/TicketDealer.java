package dev.hoist.filter;

import dev.hoist.kernel.BranchStepper;
import dev.hoist.kernel.Particles;
import dev.hoist.kernel.PopulationStepper;
import dev.hoist.trace.Branches;
import dev.hoist.trace.Chooser;
import dev.hoist.trace.KeyedRandom;

/** Starts a step that may branch: it gives each particle its tickets and its tolerance, and runs the branches. */
final class TicketDealer {
    /** The tolerance of a filter of 1,000 particles. It falls as their square root, like a sample's error. */
    private static final double TOLERANCE = 0.025;

    /** How many times the tolerance is added to it when the population is full. */
    private static final double CROWDING = 8;
    /** The most branches of one particle under {@code moments}. */
    static final int MOMENTS_TICKETS = 1 << 14;

    final BranchStepper stepper;

    private final FilterState state;
    private final FilterSettings settings;
    private final boolean moments;
    private final double tolerance;

    TicketDealer(FilterState state, FilterSettings settings, PopulationStepper population) {
        this.state = state;
        this.settings = settings;
        this.stepper = new BranchStepper(population);
        this.moments = settings.fallback() == FallbackMode.MOMENTS;
        this.tolerance = moments ? Chooser.NEVER_SPLIT : TOLERANCE * Math.sqrt(1000.0 / settings.particles());
    }

    PopulationStepper.Path run(long key, int earlierTries, boolean approximating) {
        Particles current = state.current;
        Branches branches = stepper.branches();
        branches.clear(approximating, state.progress.scattered);
        // Draws that fill the population have been spread by resampling. Otherwise tickets go where the weight is.
        boolean even = moments || (state.progress.scattered && current.count() == settings.particles());
        double ticketsForAll = Math.min(1 << 30, (double) Chooser.FEWEST_TICKETS * settings.particles());
        double perWeight =
                current.count() == 1 ? ticketsForAll : ticketsForAll / Math.exp(state.progress.logTotalWeight);
        // As the population fills, a rougher approximation is better than a split that is then cut at random.
        double filled = even ? 0 : (current.count() - 1.0) / settings.particles();
        double allowed = tolerance * (1 + CROWDING * filled * filled);
        for (int i = 0; i < current.count(); i++) {
            double weight = even || current.count() == 1 ? 1 : Math.exp(current.logWeights()[i]);
            branches.addParticle(
                    moments ? MOMENTS_TICKETS : Math.max(Chooser.FEWEST_TICKETS, even ? 0 : (int) (perWeight * weight)),
                    weight == 1 ? allowed : Chooser.loosened(allowed, weight));
        }
        return stepper.run(current, state.next, KeyedRandom.derive(key, earlierTries));
    }
}
