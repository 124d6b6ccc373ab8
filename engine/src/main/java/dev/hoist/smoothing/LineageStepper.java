package dev.hoist.smoothing;

import dev.hoist.filter.FilterSettings;
import dev.hoist.filter.Generation;
import dev.hoist.filter.Merger;
import dev.hoist.filter.ParticleFilter;
import dev.hoist.filter.Pooling;
import dev.hoist.filter.StepReport;
import dev.hoist.filter.Weights;
import dev.hoist.kernel.InPlaceStepper;
import dev.hoist.kernel.KernelCache;
import dev.hoist.kernel.Particles;
import dev.hoist.kernel.PopulationStepper;
import dev.hoist.step.Outcome;
import dev.hoist.symbolic.expressions.Fault;
import dev.hoist.symbolic.methods.DrawRecord;
import dev.hoist.symbolic.shapes.Shape;
import dev.hoist.trace.Cancellation;
import dev.hoist.trace.KeyedRandom;
import java.util.List;
import java.util.Objects;
import java.util.function.LongConsumer;
import org.jspecify.annotations.Nullable;

/** Takes lineages back over one step, and summarises that step's outputs. One thread at a time may use it. */
final class LineageStepper {
    private static final double[] NONE = new double[0];

    /** The share of the weight that may lose its hindsight before the answer is said to. */
    private static final double MOST_LOST = 0.05;

    private final KernelCache cache;
    private final FilterSettings settings;
    private final PopulationStepper population;
    private final Pairs pairs;
    private final Merger merger;
    private final Unmerger unmerger = new Unmerger();
    private final Pooling pooling;
    private final Weights weights;

    /** Whether a step has drawn for the hindsight, and whether the last drew for a summary. */
    private boolean drewHindsight;

    private boolean drewSummary;

    // The short cut for one exact lineage, and the pair that it last stepped.
    private @Nullable InPlaceStepper inPlace;
    private @Nullable Outcome lastLink;
    private int lastHindsight;
    private int lastPair;
    private int linkWidth;
    private int linkStart;

    LineageStepper(KernelCache cache, FilterSettings settings, LongConsumer memory, Cancellation cancellation) {
        this.cache = cache;
        this.settings = settings;
        this.population =
                new PopulationStepper(cache, NONE, settings.compiled(), settings.tickWork(), memory, cancellation);
        this.pairs = new Pairs(cache, memory);
        this.merger = new Merger(Double.POSITIVE_INFINITY, memory, cancellation);
        this.pooling = new Pooling(cache, settings.quantiles(), cancellation);
        this.weights = new Weights(memory);
    }

    /** Whether nothing has been drawn that bears on the last summary. */
    boolean isExact() {
        return !drewHindsight && !drewSummary;
    }

    /**
     * Steps the lineage that was last stepped, if it is alone, with a single call of a kernel. The link is that of an
     * exact particle, and ends at {@code end}. False, with nothing changed, if {@link #step} is needed.
     */
    @SuppressWarnings("ReferenceEquality")
    boolean stepInPlace(Lineages only, Outcome outcome, double[] links, int end, double[] results) {
        InPlaceStepper ready = inPlace;
        if (ready == null) {
            return false;
        }
        Particles laws = only.laws;
        if (outcome != lastLink || laws.outcomeIds()[0] != lastHindsight) {
            Shape link = outcome.layout().link();
            Shape hindsight = Objects.requireNonNull(laws.outcome(0).shape());
            if (link == null || hindsight.width() + link.width() > laws.rows().stride()) {
                return false;
            }
            lastLink = outcome;
            lastHindsight = laws.outcomeIds()[0];
            lastPair = pairs.idOf(hindsight, link);
            linkStart = hindsight.width();
            linkWidth = link.width();
        }
        System.arraycopy(links, end - linkWidth, laws.rows().numbers(), linkStart, linkWidth);
        return ready.stepAs(lastPair, NONE, results);
    }

    /** Takes lineages back. If they are not in use, it starts them from the filter's branches. */
    void step(Lineages lineages, Generation generation, long key) {
        inPlace = null;
        pairs.particles.restart(0);
        if (lineages.lag < 0) {
            for (int branch = 0; branch < generation.branches(); branch++) {
                pairs.add(Pairs.NO_HINDSIGHT, NONE, 0, generation, branch, Math.exp(generation.logWeight(branch)));
            }
        } else {
            lineages.gather(generation, merger, settings.particles(), KeyedRandom.derive(key, -1));
            pair(lineages, generation);
        }
        if (pairs.count() == 0) {
            throw new Fault(Fault.Kind.BAD_PARAMETER, 0, "an output has no value in any particle that is left");
        }
        pairs.normalise();
        run(lineages.laws, key);
        if (noteDraws(lineages.laws) && pairs.spreadOver(settings.particles())) {
            run(lineages.laws, key);
        }
        adopt(lineages, generation);
        if (lineages.count() == 1 && !generation.isCrowded() && isExact()) {
            lineages.laws.reserve(1, pairs.particles.rows().stride());
            inPlace = new InPlaceStepper(cache, population, lineages.laws);
            lastLink = null;
        }
    }

    private void pair(Lineages lineages, Generation generation) {
        Generation.Merges merges = generation.merges();
        if (merges != null) {
            unmerger.begin(merges);
        }
        double lost = 0;
        Particles laws = lineages.laws;
        for (int i = 0; i < lineages.count(); i++) {
            if (lineages.weights[i] > 0 && merges != null && unmerger.hasGrown(lineages.owners[i])) {
                lost += unmerger.share(lineages, i, generation, pairs) ? 0 : lineages.weights[i];
            } else if (lineages.weights[i] > 0) {
                pairs.add(
                        Objects.requireNonNull(laws.outcome(i).shape()),
                        laws.rows().numbers(),
                        i * laws.rows().stride(),
                        generation,
                        lineages.owners[i],
                        lineages.weights[i]);
            }
        }
        lineages.complete &= lost <= MOST_LOST;
    }

    private void run(Particles into, long key) {
        pairs.particles.keepFirst(pairs.count());
        population.begin(NONE, false);
        population.run(pairs.particles, into, pairs.count(), key);
    }

    /** Says whether the step drew. */
    private boolean noteDraws(Particles stepped) {
        boolean drew = false;
        drewSummary = false;
        for (int i = 0; i < (stepped.isUniform() ? 1 : stepped.count()); i++) {
            Outcome outcome = stepped.outcome(i);
            if (outcome.draws() && settings.requireExact()) {
                List<DrawRecord> draws = outcome.stateDraws().isEmpty() ? outcome.summaryDraws() : outcome.stateDraws();
                throw ParticleFilter.wouldSample("smoothing would draw ", draws.get(0));
            }
            drew |= outcome.draws();
            drewHindsight |= !outcome.stateDraws().isEmpty();
            drewSummary |= !outcome.summaryDraws().isEmpty();
        }
        return drew;
    }

    /** Gives the stepped lineages their weights and their owners. */
    private void adopt(Lineages lineages, Generation generation) {
        int count = pairs.count();
        lineages.reserve(count);
        boolean any = false;
        for (int i = 0; i < count; i++) {
            lineages.weights[i] = lineages.laws.outcome(i).shape() == null ? 0 : pairs.weights[i];
            lineages.owners[i] = pairs.branches[i];
            any |= lineages.weights[i] > 0;
        }
        if (!any) {
            throw population.faultOf(pairs.particles, 0);
        }
        lineages.measure(generation.branches());
        for (int i = 0; i < count; i++) {
            lineages.owners[i] = generation.parentOf(lineages.owners[i]);
        }
        lineages.lag++;
    }

    /** The outputs of the step over which these lineages were just taken. */
    StepReport summarise(Lineages lineages) {
        StepReport report = new StepReport();
        if (lineages.count() == 1) {
            pooling.single(report, lineages.laws, population.summaries());
            return report;
        }
        for (int i = 0; i < lineages.count(); i++) {
            lineages.laws.logWeights()[i] = Math.log(lineages.weights[i]);
        }
        weights.update(lineages.laws, null);
        pooling.pool(report, lineages.laws, population.summaries(), weights);
        return report;
    }

    /** The largest share of a leaf's variance that lies between these lineages, which were just summarised. */
    double shareBetween(Lineages lineages, StepReport pooled, int[] leaves) {
        double[] numbers = population.summaries().numbers();
        int stride = population.summaries().stride();
        double largest = 0;
        for (int leaf : leaves) {
            double mean = pooled.moment(2 * leaf);
            double variance = cache.stepper().form().isBool(leaf) ? mean * (1 - mean) : pooled.moment(2 * leaf + 1);
            double between = 0;
            for (int i = 0; i < lineages.count(); i++) {
                double offset = lineages.weights[i] > 0 ? numbers[i * stride + 2 * leaf] - mean : 0;
                between += lineages.weights[i] * offset * offset;
            }
            // Lineages that all agree on a drawn value may only have lost the others.
            largest = Math.max(largest, variance > 0 ? Math.min(1, between / variance) : lineages.ess < 2 ? 1 : 0);
        }
        return largest;
    }
}
