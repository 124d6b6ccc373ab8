package dev.hoist.filter;

import dev.hoist.kernel.InPlaceStepper;
import dev.hoist.kernel.KernelCache;
import dev.hoist.kernel.Particles;
import dev.hoist.kernel.PopulationStepper;
import dev.hoist.step.Outcome;
import dev.hoist.symbolic.expressions.Fault;
import dev.hoist.symbolic.expressions.Origin;
import dev.hoist.symbolic.methods.DrawRecord;
import dev.hoist.symbolic.state.Particle;
import dev.hoist.symbolic.state.WorkBudget;
import dev.hoist.trace.Cancellation;
import dev.hoist.trace.KeyedRandom;
import dev.hoist.trace.Op;
import dev.hoist.trace.Tape;
import java.io.DataOutputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.LongConsumer;
import org.jspecify.annotations.Nullable;

/**
 * The filter for one stream. It runs one particle for as long as it is exact. A step that fails leaves
 * everything as it was. One thread at a time may use it.
 */
public final class ParticleFilter {
    /** While the total is smaller than this, adding a finite log likelihood cannot make it overflow. */
    private static final double SAFE_TOTAL = 1e290;

    private final KernelCache cache;
    private final FilterSettings settings;
    private final HealthMonitor health;
    private final PopulationStepper population;
    private final Pooling pooling;
    private final FilterState state;
    private final LongConsumer memory;
    private final @Nullable TicketDealer dealer;
    private final long seedKey;
    // Made when first needed, since most filters stay exact.
    private @Nullable DrawnStep drawn;
    private @Nullable MixtureStep mixture;
    private @Nullable ConstantMover mover;
    private @Nullable InPlaceStepper inPlace;
    private boolean misfitInPlace;

    // For a smoother: where the links go, and room for a summary with its link.
    private @Nullable LinkSink sink;
    private double[] linked = new double[0];

    /** {@code memory} is told of each change in bytes, and throws to refuse one. */
    public ParticleFilter(KernelCache cache, FilterSettings settings, LongConsumer memory) {
        this.cache = cache;
        this.settings = settings;
        this.state = new FilterState(cache, memory);
        this.population = new PopulationStepper(
                cache, settings.parameters(), settings.compiled(), settings.tickWork(), memory, state.cancellation);
        this.pooling = new Pooling(cache, settings.quantiles(), state.cancellation);
        this.memory = memory;
        this.health = new HealthMonitor(cache.stepper(), settings, slot -> mover != null && mover.moves(slot));
        this.dealer = settings.fallback() == FallbackMode.DRAW ? null : new TicketDealer(state, settings, population);
        this.seedKey = KeyedRandom.derive(0, settings.effectiveSeed());
        reset();
    }

    public void reset() {
        inPlace = null;
        state.current.restart(1);
        state.current.set(0, Outcome.resting(cache.stepper().initialShape()), 0);
        state.progress = new FilterProgress();
    }

    /** Takes on the state of another filter of the same program. */
    public void copy(ParticleFilter other) {
        take(other.state.current, other.state.progress);
    }

    /** {@code kept} is told of the memory that it takes. */
    public Checkpoint checkpoint(LongConsumer kept) {
        return new Checkpoint(state, kept);
    }

    public void restore(Checkpoint checkpoint) {
        take(checkpoint.particles, checkpoint.progress);
    }

    private void take(Particles particles, FilterProgress progress) {
        inPlace = null;
        state.current.adopt(particles);
        state.progress = progress.copy();
        // The ids are those of the other filter's kernels.
        state.progress.notedOutcome = -1;
    }

    public Cancellation cancellation() {
        return state.cancellation;
    }

    public long steps() {
        return state.progress.steps;
    }

    /** Whether the state has been exact so far. */
    public boolean isExact() {
        return !state.progress.drawn;
    }

    int count() {
        return state.current.count();
    }

    /** About how many numbers the particles hold. */
    public long size() {
        return state.current.count() * (state.current.rows().stride() + 2L);
    }

    public double totalLogLikelihood() {
        return state.progress.totalLogLikelihood;
    }

    /** The first reason for which each variable was drawn. */
    public Map<Origin, String> sampled() {
        return state.progress.sampled;
    }

    public Particle heaviest() {
        int best = 0;
        for (int i = 1; i < state.current.count(); i++) {
            best = state.current.logWeights()[i] > state.current.logWeights()[best] ? i : best;
        }
        int offset = best * state.current.rows().stride();
        double[] numbers = state.current.rows().numbers();
        return Objects.requireNonNull(state.current.outcome(best).shape())
                .join(
                        column -> Tape.silent().load(Op.ROW, column, numbers[offset + column]),
                        new WorkBudget(Long.MAX_VALUE));
    }

    public void write(DataOutputStream out) throws IOException {
        StateFormat.write(out, cache.stepper().program(), state.progress, state.current);
    }

    /** Reads what {@link #write} wrote. If it throws, the filter is of no further use. */
    public void read(ByteBuffer in, int version) {
        state.progress = StateFormat.read(in, version, cache.stepper().program(), settings, state.current);
    }

    /**
     * Applies a tick if that takes just one call of a kernel, and gives the summary followed by the log likelihood.
     * Otherwise it changes nothing and gives null, and {@link #step} is needed.
     */
    public double @Nullable [] stepInPlace(double[] inputs, boolean cheapOnly) {
        InPlaceStepper ready = inPlace;
        if (ready == null || !(Math.abs(state.progress.totalLogLikelihood) < SAFE_TOTAL)) {
            return null;
        }
        state.cancellation.check();
        double[] results = sink == null ? ready.step(inputs, cheapOnly) : stepTraced(ready, inputs, sink);
        if (results != null) {
            state.progress.steps++;
            state.progress.totalLogLikelihood += results[results.length - 1];
            misfitInPlace = HealthMonitor.isMisfit(state.progress, results[results.length - 2]);
        }
        return results;
    }

    /** As {@link #stepInPlace}, into the caller's array, and with no watch for a misfit. False if it changed nothing. */
    public boolean stepInto(double[] inputs, double[] results) {
        InPlaceStepper ready = inPlace;
        state.cancellation.check();
        if (ready == null
                || !(Math.abs(state.progress.totalLogLikelihood) < SAFE_TOTAL)
                || ready.stepInto(inputs, results) == null) {
            return false;
        }
        state.progress.steps++;
        state.progress.totalLogLikelihood += results[results.length - 1];
        return true;
    }

    private double @Nullable [] stepTraced(InPlaceStepper ready, double[] inputs, LinkSink links) {
        Outcome outcome = ready.stepInto(inputs, linked);
        if (outcome == null) {
            return null;
        }
        links.add(outcome, linked);
        int width = outcome.layout().linkOffset();
        double[] results = new double[width + 1];
        for (int i = 0; i < width; i++) {
            results[i] = linked[i];
        }
        results[width] = linked[outcome.layout().width()];
        return results;
    }

    /** Has each later step's links given to a sink. The filter's mode must be one that links. */
    public void traceTo(LinkSink links) {
        sink = links;
        state.tracing = true;
    }

    /** The report of the step that {@link #stepInPlace} just took, if that has a warning; otherwise null. */
    public @Nullable StepReport warningsInPlace(double[] results) {
        if (!misfitInPlace) {
            return null;
        }
        StepReport report = StepReport.ofInPlaceStep(steps(), results);
        report.warnings = List.of(health.misfit(state.progress));
        return report;
    }

    /** Applies a tick. With {@code cheapOnly} it may decline, and give null. */
    public @Nullable StepReport step(double[] inputs, boolean cheapOnly) {
        StepReport report = advance(inputs, cheapOnly);
        if (report != null && sink != null) {
            sink.add(Objects.requireNonNull(state.generation));
            int width = population.summaries().stride() + 1;
            linked = linked.length < width ? new double[width] : linked;
        }
        return report;
    }

    private @Nullable StepReport advance(double[] inputs, boolean cheapOnly) {
        if (cheapOnly && !settings.quantiles().isEmpty()) {
            return null;
        }
        state.cancellation.check();
        inPlace = null;
        population.begin(inputs, cheapOnly);
        long key = KeyedRandom.derive(seedKey, state.progress.steps);
        if (state.progress.drawn && dealer == null) {
            return drawn().run(key, cheapOnly, true);
        }
        PopulationStepper.Path path = dealer != null
                ? dealer.run(key, 0, true)
                : population.run(state.current, state.next, 1, KeyedRandom.derive(key, 0));
        if (path == PopulationStepper.Path.DECLINED) {
            return null;
        }
        boolean compiled = path == PopulationStepper.Path.COMPILED;
        Outcome outcome = state.next.outcome(0);
        if (outcome.faulted() && !state.progress.drawn && (settings.requireExact() || !outcome.draws())) {
            if (cheapOnly) {
                return null;
            }
            throw population.faultOf(state.current, 0);
        }
        if (!state.progress.drawn && !outcome.draws()) {
            return commitExact(outcome, compiled);
        }
        if (settings.requireExact()) {
            DrawRecord first = (outcome.stateDraws().isEmpty() ? outcome.summaryDraws() : outcome.stateDraws()).get(0);
            throw wouldSample("this tick would draw ", first);
        }
        return dealer != null
                ? mixture(dealer).finish(key, cheapOnly, compiled)
                : drawn().run(key, cheapOnly, compiled);
    }

    private DrawnStep drawn() {
        if (drawn == null) {
            drawn = new DrawnStep(state, settings, population, pooling, health, memory);
        }
        return drawn;
    }

    private MixtureStep mixture(TicketDealer branching) {
        if (mixture == null) {
            mover = new ConstantMover(cache.stepper(), settings.parameters(), memory);
            mixture = new MixtureStep(state, settings, population, branching, pooling, health, mover, memory);
        }
        return mixture;
    }

    private StepReport commitExact(Outcome outcome, boolean compiled) {
        if (outcome.shape() == null) {
            throw FilterState.impossible(outcome.line(), "");
        }
        StepReport report = new StepReport();
        report.exact = true;
        report.compiled = compiled;
        report.logLikelihood = state.next.logWeights()[0] + 0.0;
        pooling.single(report, state.next, population.summaries());
        state.traceBranches(population.summaries(), particle -> 0);
        state.progress = state.advanced(report);
        health.checkFit(report, state.progress);
        state.swap();
        inPlace = new InPlaceStepper(cache, population, state.current);
        return report;
    }

    public static Fault wouldSample(String what, DrawRecord drawn) {
        return new Fault(
                Fault.Kind.WOULD_SAMPLE,
                drawn.origin().line(),
                "an exact answer is required, but " + what + drawn.origin() + ": " + drawn.reason());
    }
}
