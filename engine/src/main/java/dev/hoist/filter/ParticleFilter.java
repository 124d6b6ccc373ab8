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
import dev.hoist.trace.KeyedRandom;
import dev.hoist.trace.Op;
import dev.hoist.trace.Tape;
import java.io.DataOutputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.Map;
import java.util.Objects;
import java.util.function.LongConsumer;
import org.jspecify.annotations.Nullable;

/**
 * The filter for one stream. It runs one particle until the first draw. A step writes into a second buffer, so one that
 * fails leaves everything as it was. One thread at a time may use it.
 */
public final class ParticleFilter {
    /** When every particle is ruled out, the step is retried until about this many particles have been tried in all. */
    private static final int RETRY_PARTICLES = 200_000;

    private static final int MIN_TRIES = 3;
    private static final int MAX_TRIES = 5000;
    /** The particle number whose random numbers resampling uses. */
    private static final int RESAMPLER = -1;

    /** While the total is smaller than this, adding a finite log likelihood cannot make it overflow. */
    private static final double SAFE_TOTAL = 1e290;

    private final KernelCache cache;
    private final FilterSettings settings;
    private final HealthMonitor health;
    private final PopulationStepper population;
    private final Pooling pooling;
    private final Weights weights;
    private final long seedKey;
    private Particles current;
    private Particles next;
    private FilterProgress progress = new FilterProgress();
    private @Nullable InPlaceStepper inPlace;

    /** {@code memory} is told of each change in bytes, and throws to refuse one. */
    public ParticleFilter(KernelCache cache, FilterSettings settings, HealthMonitor health, LongConsumer memory) {
        this.cache = cache;
        this.settings = settings;
        this.health = health;
        this.population =
                new PopulationStepper(cache, settings.parameters(), settings.compiled(), settings.tickWork(), memory);
        this.pooling = new Pooling(cache.stepper().form(), settings.quantiles());
        this.weights = new Weights(memory);
        this.seedKey = KeyedRandom.derive(0, settings.seed());
        this.current = new Particles(cache, memory);
        this.next = new Particles(cache, memory);
        reset();
    }

    public void reset() {
        inPlace = null;
        current.restart(1);
        current.set(0, Outcome.resting(cache.stepper().initialShape()), 0);
        progress = new FilterProgress();
    }

    /** Takes on the state of another filter of the same program and method. */
    public void copy(ParticleFilter other) {
        Particles source = other.current;
        current.restart(source.count());
        current.reserve(source.count(), source.rows().stride());
        for (int i = 0; i < source.count(); i++) {
            current.set(i, Outcome.resting(source.outcome(i).shape()), source.logWeights()[i]);
        }
        for (int i = 0; i < source.count(); i++) {
            int width = source.rows().stride();
            System.arraycopy(
                    source.rows().numbers(),
                    i * width,
                    current.rows().numbers(),
                    i * current.rows().stride(),
                    width);
        }
        progress = other.progress.copy();
    }

    public long steps() {
        return progress.steps;
    }

    public double totalLogLikelihood() {
        return progress.totalLogLikelihood;
    }

    /** The first reason for which each variable was drawn. */
    public Map<Origin, String> sampled() {
        return progress.sampled;
    }

    public Particle heaviest() {
        int best = 0;
        for (int i = 1; i < current.count(); i++) {
            best = current.logWeights()[i] > current.logWeights()[best] ? i : best;
        }
        int offset = best * current.rows().stride();
        double[] numbers = current.rows().numbers();
        return Objects.requireNonNull(current.outcome(best).shape())
                .join(
                        column -> Tape.silent().load(Op.ROW, column, numbers[offset + column]),
                        new WorkBudget(Long.MAX_VALUE));
    }

    public void write(DataOutputStream out) throws IOException {
        StateFormat.write(out, cache.stepper().program(), progress, current);
    }

    /** Reads what {@link #write} wrote. If it throws, the filter is of no further use. */
    public void read(ByteBuffer in) {
        progress = StateFormat.read(in, cache.stepper().program(), settings.particles(), current);
    }

    /**
     * Applies a tick if that takes just one call of a kernel, and gives the summary followed by the log likelihood.
     * Otherwise it changes nothing and gives null, and {@link #step} is needed.
     */
    public double @Nullable [] stepInPlace(double[] inputs, boolean cheapOnly) {
        InPlaceStepper ready = inPlace;
        if (ready == null || !(Math.abs(progress.totalLogLikelihood) < SAFE_TOTAL)) {
            return null;
        }
        double[] results = ready.step(inputs, cheapOnly);
        if (results != null) {
            progress.steps++;
            progress.totalLogLikelihood += results[results.length - 1];
        }
        return results;
    }

    /** Applies a tick. With {@code cheapOnly} it may decline, and give null. */
    public @Nullable StepReport step(double[] inputs, boolean cheapOnly) {
        if (cheapOnly && !settings.quantiles().isEmpty()) {
            return null;
        }
        inPlace = null;
        population.begin(inputs, cheapOnly);
        long key = KeyedRandom.derive(seedKey, progress.steps);
        if (progress.drawn) {
            return stepAll(key, cheapOnly, true);
        }
        PopulationStepper.Path path = population.run(current, next, 1, KeyedRandom.derive(key, 0));
        if (path == PopulationStepper.Path.DECLINED) {
            return null;
        }
        Outcome outcome = next.outcome(0);
        if (outcome.draws()) {
            if (settings.requireExact()) {
                DrawRecord first =
                        (outcome.stateDraws().isEmpty() ? outcome.summaryDraws() : outcome.stateDraws()).get(0);
                throw wouldSample("this tick would draw ", first);
            }
            return stepAll(key, cheapOnly, path == PopulationStepper.Path.COMPILED);
        }
        if (outcome.shape() == null) {
            throw impossible(outcome.line(), "");
        }
        StepReport report = new StepReport();
        report.exact = true;
        report.compiled = path == PopulationStepper.Path.COMPILED;
        report.logLikelihood = next.logWeights()[0] + 0.0;
        pooling.single(report, next, population.summaries());
        count(report);
        swap();
        inPlace = new InPlaceStepper(cache, population, current);
        return report;
    }

    public static Fault wouldSample(String what, DrawRecord drawn) {
        return new Fault(
                Fault.Kind.WOULD_SAMPLE,
                drawn.origin().line(),
                "an exact answer is required, but " + what + drawn.origin() + ": " + drawn.reason());
    }

    private @Nullable StepReport stepAll(long key, boolean cheapOnly, boolean compiled) {
        int count = settings.particles();
        int mostTries = Math.max(MIN_TRIES, Math.min(MAX_TRIES, RETRY_PARTICLES / count));
        for (int tries = 1; ; tries++) {
            PopulationStepper.Path path = population.run(current, next, count, KeyedRandom.derive(key, tries - 1L));
            if (path == PopulationStepper.Path.DECLINED) {
                return null;
            }
            compiled &= path == PopulationStepper.Path.COMPILED;
            weights.update(next, current);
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
            if (!byChance || tries == mostTries) {
                throw impossible(
                        line, " under any of " + count + " particles" + (tries > 1 ? ", in " + tries + " tries" : ""));
            }
        }
    }

    private StepReport commit(long key, int tries, boolean compiled) {
        StepReport report = new StepReport();
        report.compiled = compiled;
        pooling.pool(report, next, population.summaries(), weights);
        int count = next.count();
        boolean drawn =
                progress.drawn || !next.outcome(weights.heaviest).stateDraws().isEmpty();
        report.resampled = drawn && weights.ess() < settings.resampleThreshold() * count;
        if (report.resampled) {
            current.reserve(count, next.rows().stride());
        }
        double logTotal = Math.log(weights.sum);
        double before = progress.drawn ? progress.logTotalWeight : Math.log(count);
        // The failed tries count as particles of weight zero, so the likelihood is averaged over all the tries.
        report.logLikelihood = weights.logScale + (logTotal - before) - Math.log(tries) + 0.0;
        count(report);

        // Nothing can fail from here on.
        noteDraws();
        progress.drawn = drawn;
        if (!drawn) {
            // Only the summary drew, so the particles are all alike.
            next.keepFirst();
            swap();
            return report;
        }
        if (report.resampled) {
            current.copy(next, weights.resample(KeyedRandom.uniformOf(KeyedRandom.derive(key, RESAMPLER))));
        } else {
            swap();
        }
        report.ess = weights.ess();
        progress.logTotalWeight = report.resampled ? Math.log(count) : logTotal;
        progress.lowEssStreak = HealthMonitor.streak(progress.lowEssStreak, report.ess);
        report.warnings = health.warnings(current, progress.lowEssStreak);
        return report;
    }

    private void count(StepReport report) {
        double total = progress.totalLogLikelihood + report.logLikelihood;
        if (!Double.isFinite(total)) {
            throw new Fault(Fault.Kind.BAD_PARAMETER, 0, "an overflow: the total log likelihood is beyond 1.8e308");
        }
        progress.totalLogLikelihood = total;
        report.step = ++progress.steps;
    }

    private void noteDraws() {
        int[] ids = next.outcomeIds();
        // Remembers the ids last seen, so that particles which alternate between a few outcomes cost little.
        long seen = 0;
        for (int i = 0; i < (next.isUniform() ? 1 : next.count()); i++) {
            int id = ids[i];
            long bit = id >= 0 && id < Long.SIZE ? 1L << id : 0;
            if ((seen & bit) == 0 && (i == 0 || id != ids[i - 1])) {
                seen |= bit;
                progress.note(next.outcome(i).stateDraws());
                progress.note(next.outcome(i).summaryDraws());
            }
        }
    }

    private void swap() {
        Particles stepped = next;
        next = current;
        current = stepped;
    }

    private static Fault impossible(int line, String where) {
        return new Fault(
                Fault.Kind.IMPOSSIBLE_OBSERVATION,
                line,
                "what is observed here cannot happen" + where + ": the model gives it a probability of zero");
    }
}
