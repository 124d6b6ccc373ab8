package dev.hoist.filter;

import dev.hoist.kernel.BranchStepper;
import dev.hoist.kernel.Particles;
import dev.hoist.kernel.PopulationStepper;
import dev.hoist.kernel.Rows;
import dev.hoist.step.Outcome;
import dev.hoist.symbolic.expressions.Fault;
import dev.hoist.symbolic.methods.DrawRecord;
import dev.hoist.trace.KeyedRandom;
import java.util.Arrays;
import java.util.function.LongConsumer;
import org.jspecify.annotations.Nullable;

/**
 * A step of a sum of particles whose number varies. Each particle becomes as many as it has branches, and they are then
 * merged and cut back to the number allowed.
 */
final class MixtureStep {
    private final FilterState state;
    private final FilterSettings settings;
    private final TicketDealer dealer;
    private final BranchStepper stepper;
    private final Rows summaries;
    private final Pooling pooling;
    private final HealthMonitor health;
    private final Weights weights;
    private final Weights summaryWeights;
    private final FaultFinder faults;
    private final Reducer reducer;
    private final ConstantMover mover;
    private final boolean moments;

    // What the step's outcomes have shown.
    private @Nullable DrawRecord firstDraw;
    private boolean approximated;
    private boolean enumerated;
    private boolean summaryDrew;
    private int ruledOutAt;

    MixtureStep(
            FilterState state,
            FilterSettings settings,
            PopulationStepper population,
            TicketDealer dealer,
            Pooling pooling,
            HealthMonitor health,
            ConstantMover mover,
            LongConsumer memory) {
        this.state = state;
        this.settings = settings;
        this.dealer = dealer;
        this.stepper = dealer.stepper;
        this.summaries = population.summaries();
        this.pooling = pooling;
        this.health = health;
        this.faults = new FaultFinder(state, population);
        this.mover = mover;
        this.moments = settings.fallback() == FallbackMode.MOMENTS;
        this.weights = new Weights(memory);
        this.summaryWeights = new Weights(memory);
        this.reducer = new Reducer(state, settings.particles(), moments, memory);
    }

    /** Goes on from the dealer's first run. Null if only a cheap step was wanted, and this is not one. */
    @Nullable
    StepReport finish(long key, boolean cheapOnly, boolean compiledSoFar) {
        boolean compiled = compiledSoFar;
        boolean approximating = true;
        for (int tries = 1, counted = 1; ; tries++) {
            if (cheapOnly && faults.any()) {
                return null;
            }
            readOutcomes();
            state.preferPointMasses();
            weights.update(state.next, null);
            if (weights.logScale > Double.NEGATIVE_INFINITY) {
                return commit(key, tries, counted, compiled);
            }
            if (cheapOnly) {
                return null;
            }
            boolean byChance = firstDraw != null || stepper.branches().drewAChoice();
            if (moments || !(approximated || byChance) || counted == FilterState.mostTries(settings.particles())) {
                faults.throwAny();
                throw FilterState.impossible(ruledOutAt, settings.particles(), counted);
            }
            faults.throwIfUnchanged(tries, settings.particles());
            // A draw may find what the approximations missed, or else the fault that left a formula with no value.
            counted += approximated ? 0 : 1;
            approximating &= !approximated;
            compiled &= dealer.run(key, tries, approximating) == PopulationStepper.Path.COMPILED;
        }
    }

    private void readOutcomes() {
        firstDraw = null;
        approximated = false;
        enumerated = false;
        summaryDrew = false;
        ruledOutAt = 0;
        state.forEachOutcome(this::read);
        if (moments && firstDraw != null) {
            throw wouldDraw(firstDraw.origin().line(), "draw " + firstDraw.origin() + ": " + firstDraw.reason());
        }
        if (moments && stepper.branches().drewAChoice()) {
            throw wouldDraw(
                    0,
                    "draw among its finite choices, which are over " + TicketDealer.MOMENTS_TICKETS
                            + " for one particle");
        }
    }

    private void read(Outcome outcome) {
        for (int i = 0; i < outcome.stateDraws().size(); i++) {
            DrawRecord record = outcome.stateDraws().get(i);
            firstDraw = firstDraw == null && record.kind() == DrawRecord.Kind.DRAWN ? record : firstDraw;
            approximated |= record.kind() == DrawRecord.Kind.APPROXIMATED;
            enumerated |= record.kind() == DrawRecord.Kind.ENUMERATED;
        }
        summaryDrew |= !outcome.summaryDraws().isEmpty();
        ruledOutAt = ruledOutAt == 0 ? outcome.line() : ruledOutAt;
    }

    private static Fault wouldDraw(int line, String what) {
        return new Fault(
                Fault.Kind.WOULD_SAMPLE,
                line,
                "the fallback `moments` never draws, but this tick would " + what + "; try the fallback `auto`");
    }

    private @Nullable StepReport commit(long key, int tries, int counted, boolean compiled) {
        Particles next = state.next;
        StepReport report = new StepReport();
        report.compiled = compiled;
        boolean random = firstDraw != null || state.progress.scattered;
        if (summaryDrew && !random) {
            if (!poolRepeats(report, KeyedRandom.derive(key, tries - 1L))) {
                return null;
            }
        } else if (next.count() == 1) {
            pooling.single(report, next, summaries);
            faults.warn(report);
        } else {
            pooling.pool(report, next, summaries, weights);
            faults.warn(report);
        }
        if (state.cache.stepper().form().isOfReadings()) {
            return report;
        }
        state.traceBranches(summaries, stepper.branches()::parent);
        double logTotal = next.count() == 1 ? 0 : Math.log(weights.sum);
        double before = state.current.count() == 1 ? 0 : state.progress.logTotalWeight;
        report.logLikelihood = weights.logScale + (logTotal - before) - (counted == 1 ? 0 : Math.log(counted)) + 0.0;
        state.cancellation.check();
        FilterProgress after = state.advanced(report);
        state.noteDraws(after);
        after.drawn |= firstDraw != null || approximated || enumerated;
        after.enumerated |= enumerated;
        int allowed = settings.particles();
        if (after.drawn) {
            report.ess = random ? Math.min(allowed, weights.ess()) : allowed;
        }
        if (random) {
            report.resampled = report.ess < settings.resampleThreshold() * allowed;
            health.checkParticles(report, after, next, summaries, weights);
        }
        health.checkFit(report, after);

        boolean holdsDraws = firstDraw != null || (random && mover.holdsConstant(next.outcome(weights.heaviest)));
        boolean cut = reducer.reduce(stepper.branches(), weights, after, !holdsDraws, key);
        if (moments && cut) {
            throw wouldDraw(0, "draw " + allowed + " among more particles than that, which it cannot merge");
        }
        state.cancellation.check();
        after.scattered = holdsDraws || (random && state.next.count() > allowed / 4);
        boolean resampling = after.scattered && weights.ess() < settings.resampleThreshold() * allowed;
        report.resampled = cut || resampling;
        state.traceCrowding(cut || after.scattered);
        after.logTotalWeight = weights.count == 1 && !resampling ? 0 : Math.log(resampling ? allowed : weights.sum);
        if (resampling) {
            resample(key);
        } else {
            state.swap();
        }
        state.progress = after;
        return report;
    }

    private void resample(long key) {
        int allowed = settings.particles();

        state.current.reserve(allowed, state.next.rows().stride());
        mover.prepare(state.next, weights);
        int[] parents = reducer.resample(weights, key);
        state.cancellation.check();
        state.current.copy(state.next, parents, allowed);
        state.traceSelection(parents, allowed);
        mover.move(state.current, parents, KeyedRandom.derive(key, -2));
    }

    /**
     * A summary that draws needs many draws where the weight is, and that is known only now. So heavy branches are run
     * again, for their summaries alone. False if the step is no longer cheap.
     */
    private boolean poolRepeats(StepReport report, long stepKey) {
        Particles next = state.next;
        int count = next.count();
        for (int branch = 0; branch < count; branch++) {
            for (int repeat = repeatsOf(branch); repeat > 1; repeat--) {
                stepper.branches().addRepeat(branch);
            }
        }
        PopulationStepper.Path path = stepper.runRepeats(state.current, next, stepKey);
        if (path == PopulationStepper.Path.DECLINED) {
            return false;
        }
        report.compiled &= path == PopulationStepper.Path.COMPILED;
        double[] logs = next.logWeights();
        double[] own = Arrays.copyOf(logs, count);
        for (int branch = 0, at = count; branch < count; branch++) {
            int repeats = repeatsOf(branch);
            logs[branch] -= Math.log(repeats);
            Arrays.fill(logs, at, at + repeats - 1, logs[branch]);
            at += repeats - 1;
        }
        summaryWeights.update(next, null);
        pooling.pool(report, next, summaries, summaryWeights);
        faults.warn(report);
        System.arraycopy(own, 0, logs, 0, count);
        next.keepFirst(count);
        return true;
    }

    private int repeatsOf(int branch) {
        return Math.max(1, (int) (settings.particles() * (weights.values[branch] / weights.sum)));
    }
}
