package dev.hoist.filter;

import dev.hoist.kernel.Particles;
import dev.hoist.kernel.PopulationStepper;
import dev.hoist.trace.KeyedRandom;
import java.util.function.LongConsumer;
import org.jspecify.annotations.Nullable;

/** A step of the paper's particle filter: a fixed number of particles, each of which draws what it must. */
final class DrawnStep {
    /** The particle number whose random numbers resampling uses. */
    private static final int RESAMPLER = -1;

    private final FilterState state;
    private final FilterSettings settings;
    private final PopulationStepper population;
    private final Pooling pooling;
    private final HealthMonitor health;
    private final Weights weights;
    private final FaultFinder faults;

    DrawnStep(
            FilterState state,
            FilterSettings settings,
            PopulationStepper population,
            Pooling pooling,
            HealthMonitor health,
            LongConsumer memory) {
        this.state = state;
        this.settings = settings;
        this.population = population;
        this.pooling = pooling;
        this.health = health;
        this.faults = new FaultFinder(state, population);
        this.weights = new Weights(memory);
    }

    /** Null if only a cheap step was wanted, and this is not one. */
    @Nullable
    StepReport run(long key, boolean cheapOnly, boolean compiledSoFar) {
        Particles current = state.current;
        Particles next = state.next;
        int count = settings.particles();
        boolean compiled = compiledSoFar;
        for (int tries = 1; ; tries++) {
            PopulationStepper.Path path = population.run(current, next, count, KeyedRandom.derive(key, tries - 1L));
            if (path == PopulationStepper.Path.DECLINED) {
                return null;
            }
            compiled &= path == PopulationStepper.Path.COMPILED;
            if (cheapOnly && faults.any()) {
                return null;
            }
            state.preferPointMasses();
            weights.update(next, current.count() > 1 ? current.logWeights() : null);
            if (weights.logScale > Double.NEGATIVE_INFINITY) {
                return commit(key, tries, compiled);
            }
            if (cheapOnly) {
                return null;
            }
            // Only a particle that drew before it was ruled out can do better with other random numbers.
            int line = 0;
            boolean byChance = false;
            for (int i = 0; i < count; i++) {
                if (current.outcome(current.count() == 1 ? 0 : i).shape() != null) {
                    line = line == 0 ? next.outcome(i).line() : line;
                    byChance |= next.outcome(i).draws();
                }
            }
            if (!byChance || tries == FilterState.mostTries(count)) {
                faults.throwAny();
                throw FilterState.impossible(line, count, tries);
            }
            faults.throwIfUnchanged(tries, count);
        }
    }

    private StepReport commit(long key, int tries, boolean compiled) {
        Particles next = state.next;
        int count = next.count();
        StepReport report = new StepReport();
        report.compiled = compiled;
        pooling.pool(report, next, population.summaries(), weights);
        faults.warn(report);
        state.traceBranches(population.summaries(), particle -> particle);
        double logTotal = Math.log(weights.sum);
        double before = state.progress.drawn ? state.progress.logTotalWeight : Math.log(count);
        // The failed tries count as particles of weight zero, so the likelihood is averaged over all the tries.
        report.logLikelihood = weights.logScale + (logTotal - before) - Math.log(tries) + 0.0;
        FilterProgress after = state.advanced(report);
        state.noteDraws(after);
        after.drawn |= !next.outcome(weights.heaviest).stateDraws().isEmpty();
        after.scattered = after.drawn;
        state.traceCrowding(after.drawn);
        if (after.drawn) {
            report.ess = weights.ess();
            report.resampled = report.ess < settings.resampleThreshold() * count;
            after.logTotalWeight = report.resampled ? Math.log(count) : logTotal;
            health.checkParticles(report, after, next, population.summaries(), weights);
        } else {
            // Only the summary drew, so the particles are all alike.
            next.keepFirst(1);
        }
        health.checkFit(report, after);
        state.cancellation.check();
        if (report.resampled) {
            state.current.reserve(count, next.rows().stride());
            int[] parents = weights.resample(KeyedRandom.uniformOf(KeyedRandom.derive(key, RESAMPLER)));
            state.current.copy(next, parents, count);
            state.traceSelection(parents, count);
        } else {
            state.swap();
        }
        state.progress = after;
        return report;
    }
}
