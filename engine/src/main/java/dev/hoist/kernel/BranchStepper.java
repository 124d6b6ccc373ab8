package dev.hoist.kernel;

import dev.hoist.trace.Branches;

/**
 * Steps a population whose particles may branch. It runs every particle's first branch, then every second branch, and so
 * on, and each branch becomes a particle of the next population. One thread at a time may use it.
 */
public final class BranchStepper {
    private final PopulationStepper population;
    private final Branches branches;
    private boolean interpreted;

    public BranchStepper(PopulationStepper population) {
        this.population = population;
        this.branches = population.branches;
    }

    /** The step's branches. The caller clears them, and adds one for each particle, before a run. */
    public Branches branches() {
        return branches;
    }

    /** Leaves each new particle's log weight as that of this step plus its parent's. */
    public PopulationStepper.Path run(Particles from, Particles to, long stepKey) {
        interpreted = false;
        to.restart(0);
        while (to.count < branches.count()) {
            int first = to.count;
            if (!runAdded(from, to, stepKey)) {
                return PopulationStepper.Path.DECLINED;
            }
            for (int branch = first; branch < to.count; branch++) {
                branches.addSuccessor(branch);
            }
        }
        for (int branch = 0; from.count > 1 && branch < to.count; branch++) {
            to.logWeights[branch] += from.logWeights[branches.parent(branch)];
        }
        return finish(to);
    }

    /** Runs the repeats that have been added since {@link #run}. The caller gives them their weights. */
    public PopulationStepper.Path runRepeats(Particles from, Particles to, long stepKey) {
        return to.count == branches.count() || runAdded(from, to, stepKey)
                ? finish(to)
                : PopulationStepper.Path.DECLINED;
    }

    private PopulationStepper.Path finish(Particles to) {
        to.findCommon(0);
        return interpreted ? PopulationStepper.Path.INTERPRETED : PopulationStepper.Path.COMPILED;
    }

    private boolean runAdded(Particles from, Particles to, long stepKey) {
        int first = to.count;
        int end = branches.count();
        if (!population.affords(end - first)) {
            return false;
        }
        to.reserve(branches.capacity(), 0);
        population.summaries().reserve(branches.capacity(), 0);
        if (from.count > 1 && end > from.count) {
            // A kernel reads the row that has its own number, so each later branch gets a copy past the last particle.
            from.reserve(branches.capacity(), 0);
            for (int branch = first; branch < end; branch++) {
                from.move(branches.parent(branch), branch);
            }
        }
        to.count = end;
        PopulationStepper.Path path = population.run(from, to, first, end, stepKey);
        interpreted |= path == PopulationStepper.Path.INTERPRETED;
        return path != PopulationStepper.Path.DECLINED;
    }
}
