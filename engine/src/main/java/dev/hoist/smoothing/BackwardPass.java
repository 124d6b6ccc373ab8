package dev.hoist.smoothing;

import dev.hoist.filter.Checkpoint;
import dev.hoist.filter.FallbackMode;
import dev.hoist.filter.FilterSettings;
import dev.hoist.filter.Generation;
import dev.hoist.filter.PackedReports;
import dev.hoist.filter.ParticleFilter;
import dev.hoist.filter.StepReport;
import dev.hoist.kernel.KernelCache;
import dev.hoist.step.Outcome;
import dev.hoist.step.OutputForm;
import dev.hoist.symbolic.expressions.Fault;
import dev.hoist.trace.Cancellation;
import dev.hoist.trace.KeyedRandom;
import java.util.List;
import java.util.function.DoubleConsumer;
import java.util.function.LongConsumer;
import org.jspecify.annotations.Nullable;

/**
 * One pass back over a series, from its last step to its first. It is used once.
 *
 * <p>Particles that are resampled all come from one ancestor in the end. So when the lineages grow few, a second set is
 * started from the filter, and takes over once they are too few. That set knows nothing of the readings after its start,
 * which the earlier steps have by then all but forgotten.
 */
public final class BackwardPass {
    /** The effective number of lineages that is too few is this many times the square root of the particles. */
    private static final double FEW = 2;

    /** But it is at most this share of them. */
    private static final double FEW_SHARE = 0.125;

    /** No set is used before it has gone back so many steps. */
    private static final int LEAST_LAG = 8;

    /** How many times more lineages a set must have, to take over. */
    private static final double ADVANTAGE = 1.25;

    private final Journal journal;
    private final FilterSettings settings;
    private final OutputForm form;
    private final Cancellation cancellation;
    private final LongConsumer memory;
    private final Replayer replayer;
    private final LineageStepper stepper;
    private final List<Integer> lasting;
    private final double[] results;
    private final double few;
    private final boolean exact;

    private Lineages leading;
    private Lineages standby;
    private @Nullable StepReport last;

    /** The caches are those of the modes {@code LINK} and {@code BACKWARD}. {@code memory} is for the pass alone. */
    public BackwardPass(
            Journal journal,
            KernelCache forward,
            KernelCache backward,
            FilterSettings settings,
            Cancellation cancellation,
            LongConsumer memory) {
        ParticleFilter linking = new ParticleFilter(forward, settings, memory);
        linking.cancellation().follow(cancellation);
        this.journal = journal;
        this.settings = settings;
        this.exact = journal.filter.isExact();
        this.form = backward.stepper().form();
        this.cancellation = cancellation;
        this.memory = memory;
        this.replayer = new Replayer(linking, journal.ticks, memory);
        this.stepper = new LineageStepper(backward, settings, memory, cancellation);
        this.lasting = backward.stepper().lastingOutputs();
        this.results = new double[form.width() + 1];
        this.few = Math.min(FEW * Math.sqrt(settings.particles()), FEW_SHARE * settings.particles());
        this.leading = new Lineages(backward, memory);
        this.standby = new Lineages(backward, memory);
    }

    /** {@code kept} is told of the memory that the result takes. */
    public SmoothedSeries run(DoubleConsumer progress, LongConsumer kept) {
        SmoothedSeries series = new SmoothedSeries(journal, form, settings.particles(), kept);
        Checkpoint end = journal.filter.checkpoint(memory);
        leading.complete = true;
        double steps = (double) end.steps();
        for (int i = journal.checkpoints.size() - 1; i >= 0; i--) {
            Checkpoint start = journal.checkpoints.get(i);
            goBack(
                    i < journal.stretches.size() ? journal.stretches.get(i) : replayer.replay(start, end),
                    start.steps(),
                    series);
            progress.accept(steps == 0 ? 1 : 1 - start.steps() / steps);
            end = start;
        }
        return series;
    }

    private void goBack(Stretch stretch, long before, SmoothedSeries series) {
        for (int step = stretch.steps() - 1; step >= 0; step--) {
            cancellation.check();
            Outcome outcome = stretch.outcome(step);
            if (exact
                    && outcome != null
                    && stepper.stepInPlace(leading, outcome, stretch.links(), stretch.endOf(step), results)) {
                series.add(results, form.misfitPlace(), true);
                continue;
            }
            try {
                double[] packed = PackedReports.pack(stepOver(stretch.generation(step), before + step), form);
                series.add(packed, packed.length, leading.complete);
            } catch (Fault fault) {
                throw new Fault(fault.kind(), fault.line(), "step " + (before + step + 1) + ": " + fault.detail());
            }
        }
    }

    private StepReport stepOver(Generation generation, long index) {
        long key = KeyedRandom.derive(
                KeyedRandom.derive(-1, settings.fallback() == FallbackMode.MOMENTS ? 0 : settings.seed()), index);
        if (standby.lag >= LEAST_LAG - 1 && leading.ess < few) {
            Lineages thin = standby.ess > ADVANTAGE * leading.ess ? leading : standby;
            leading = standby.ess > ADVANTAGE * leading.ess ? standby : leading;
            standby = thin;
            standby.lag = -1;
            standby.complete = false;
        }
        if (!generation.isCrowded()) {
            standby.lag = -1;
        } else if (standby.lag >= 0 || (leading.lag >= 0 && leading.ess < 2 * few)) {
            stepper.step(standby, generation, KeyedRandom.derive(key, 1));
        }
        stepper.step(leading, generation, KeyedRandom.derive(key, 0));
        StepReport report = stepper.summarise(leading);
        report.describe(exact && stepper.isExact(), exact ? Double.NaN : essOf(generation));
        if (last == null) {
            last = report;
        } else if (!exact) {
            for (int output : lasting) {
                report.copyColumn(last, form, output);
            }
        }
        return report;
    }

    /** As in a filter, a sum that is worked out counts as all the particles allowed. */
    private double essOf(Generation generation) {
        return generation.isCrowded() ? Math.min(leading.ess, settings.particles()) : settings.particles();
    }
}
