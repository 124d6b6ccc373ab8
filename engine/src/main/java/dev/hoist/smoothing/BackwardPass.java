package dev.hoist.smoothing;

import dev.hoist.filter.Checkpoint;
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
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** One pass back over a series, from its last step to its first. It is used once. */
public final class BackwardPass {
    private final Journal journal;
    private final FilterSettings settings;
    private final OutputForm form;
    private final Cancellation cancellation;
    private final LongConsumer memory;
    private final Replayer replayer;
    private final LineageStepper stepper;
    private final List<Integer> lasting;

    /** The leaves of the other outputs. */
    private final int[] changing;

    private final double[] results;
    private final LagKeeper lags;
    private final boolean exact;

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
        this.changing = IntStream.range(0, form.columns().size())
                .filter(output -> !lasting.contains(output))
                .flatMap(output -> IntStream.range(form.firstLeaf(output), form.firstLeaf(output + 1)))
                .toArray();
        this.results = new double[form.width() + 1];
        this.lags = new LagKeeper(new Lineages(backward, memory), new Lineages(backward, memory), settings.particles());
    }

    /** {@code kept} is told of the memory that the result takes. */
    public SmoothedSeries run(DoubleConsumer progress, LongConsumer kept) {
        SmoothedSeries series = new SmoothedSeries(journal, form, kept);
        Checkpoint end = journal.filter.checkpoint(memory);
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
                    && stepper.stepInPlace(lags.leading, outcome, stretch.links(), stretch.endOf(step), results)) {
                series.add(results, form.misfitPlace(), true);
                continue;
            }
            try {
                Generation generation = stretch.generation(step);
                double[] packed = PackedReports.pack(stepOver(generation, before + step), form);
                series.add(packed, packed.length, lags.leading.complete);
                if (generation.isCrowded() && lags.isCollapsed()) {
                    series.markCollapsed();
                }
            } catch (Fault fault) {
                throw new Fault(fault.kind(), fault.line(), "step " + (before + step + 1) + ": " + fault.detail());
            }
        }
    }

    private StepReport stepOver(Generation generation, long index) {
        long key = KeyedRandom.derive(KeyedRandom.derive(-1, settings.effectiveSeed()), index);
        stepper.step(lags.leading, generation, KeyedRandom.derive(key, 0));
        StepReport report = stepper.summarise(lags.leading);
        if (lags.needsStandby(generation.isCrowded())) {
            stepper.step(lags.standby, generation, KeyedRandom.derive(key, 1));
            StepReport nearer = stepper.summarise(lags.standby);
            report = lags.takesOver(stepper.shareBetween(lags.standby, nearer, changing)) ? nearer : report;
        }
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
        return generation.isCrowded() ? Math.min(lags.leading.ess, settings.particles()) : settings.particles();
    }
}
