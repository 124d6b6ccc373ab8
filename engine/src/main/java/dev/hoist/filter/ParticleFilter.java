package dev.hoist.filter;

import dev.hoist.kernel.KernelCache;
import dev.hoist.kernel.Particles;
import dev.hoist.kernel.Runner;
import dev.hoist.kernel.Solo;
import dev.hoist.step.Outcome;
import dev.hoist.symbolic.expressions.Fault;
import dev.hoist.symbolic.expressions.Origin;
import dev.hoist.symbolic.methods.Drawn;
import dev.hoist.symbolic.state.Budget;
import dev.hoist.symbolic.state.Particle;
import dev.hoist.trace.Draws;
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
    /** When every particle is ruled out, the step is tried until about this many particles have had a go. */
    private static final int RETRY_PARTICLES = 200_000;

    private static final int MIN_TRIES = 3;
    private static final int MAX_TRIES = 5000;
    /** The particle number whose random numbers resampling uses. */
    private static final int RESAMPLER = -1;

    /** No finite log likelihood can take a total below this past the largest double. */
    private static final double SAFE_TOTAL = 1e290;

    private final KernelCache cache;
    private final Settings settings;
    private final Health health;
    private final Runner runner;
    private final Pooling pooling;
    private final Weights weights;
    private final long seedKey;
    private Particles current;
    private Particles next;
    private Progress progress = new Progress();
    private @Nullable Solo solo;

    /** {@code memory} is told of each change in bytes, and throws to refuse one. */
    public ParticleFilter(KernelCache cache, Settings settings, Health health, LongConsumer memory) {
        this.cache = cache;
        this.settings = settings;
        this.health = health;
        this.runner = new Runner(cache, settings.parameters(), settings.compiled(), settings.tickWork(), memory);
        this.pooling = new Pooling(cache.stepper().form(), settings.quantiles());
        this.weights = new Weights(memory);
        this.seedKey = Draws.derive(0, settings.seed());
        this.current = new Particles(cache, memory);
        this.next = new Particles(cache, memory);
        reset();
    }

    public void reset() {
        solo = null;
        current.restart(1);
        current.set(0, Outcome.resting(cache.stepper().initialShape()), 0);
        progress = new Progress();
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
                        new Budget(Long.MAX_VALUE));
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
    public double @Nullable [] stepSolo(double[] inputs, boolean cheapOnly) {
        Solo ready = solo;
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
    public @Nullable Report step(double[] inputs, boolean cheapOnly) {
        if (cheapOnly && !settings.quantiles().isEmpty()) {
            return null;
        }
        solo = null;
        runner.begin(inputs, cheapOnly);
        long key = Draws.derive(seedKey, progress.steps);
        if (progress.drawn) {
            return stepAll(key, cheapOnly, true);
        }
        Runner.Path path = runner.run(current, next, 1, Draws.derive(key, 0));
        if (path == Runner.Path.DECLINED) {
            return null;
        }
        Outcome outcome = next.outcome(0);
        if (outcome.draws()) {
            if (settings.requireExact()) {
                Drawn first = (outcome.stateDraws().isEmpty() ? outcome.summaryDraws() : outcome.stateDraws()).get(0);
                throw wouldSample("this tick would draw ", first);
            }
            return stepAll(key, cheapOnly, path == Runner.Path.COMPILED);
        }
        if (outcome.shape() == null) {
            throw impossible(outcome.line(), "");
        }
        Report report = new Report();
        report.exact = true;
        report.compiled = path == Runner.Path.COMPILED;
        report.logLikelihood = next.logWeights()[0] + 0.0;
        pooling.single(report, next, runner.summaries());
        count(report);
        swap();
        solo = new Solo(cache, runner, current);
        return report;
    }

    public static Fault wouldSample(String what, Drawn drawn) {
        return new Fault(
                Fault.Kind.WOULD_SAMPLE,
                drawn.origin().line(),
                "an exact answer is required, but " + what + drawn.origin() + ": " + drawn.reason());
    }

    private @Nullable Report stepAll(long key, boolean cheapOnly, boolean compiled) {
        int count = settings.particles();
        int mostTries = Math.max(MIN_TRIES, Math.min(MAX_TRIES, RETRY_PARTICLES / count));
        for (int tries = 1; ; tries++) {
            Runner.Path path = runner.run(current, next, count, Draws.derive(key, tries - 1L));
            if (path == Runner.Path.DECLINED) {
                return null;
            }
            compiled &= path == Runner.Path.COMPILED;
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

    private Report commit(long key, int tries, boolean compiled) {
        Report report = new Report();
        report.compiled = compiled;
        pooling.pool(report, next, runner.summaries(), weights);
        int count = next.count();
        boolean drawn =
                progress.drawn || !next.outcome(weights.heaviest).stateDraws().isEmpty();
        report.resampled = drawn && weights.ess() < settings.resampleThreshold() * count;
        if (report.resampled) {
            current.reserve(count, next.rows().stride());
        }
        double logTotal = Math.log(weights.sum);
        double before = progress.drawn ? progress.logTotalWeight : Math.log(count);
        // The tries that came to nothing are part of the estimate.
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
            current.copy(next, weights.resample(Draws.uniformOf(Draws.derive(key, RESAMPLER))));
        } else {
            swap();
        }
        report.ess = weights.ess();
        progress.logTotalWeight = report.resampled ? Math.log(count) : logTotal;
        progress.lowEssStreak = Health.streak(progress.lowEssStreak, report.ess);
        report.warnings = health.warnings(current, progress.lowEssStreak);
        return report;
    }

    private void count(Report report) {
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
