package dev.hoist.smoothing;

import dev.hoist.filter.HealthMonitor;
import dev.hoist.filter.PackedReports;
import dev.hoist.filter.StepReport;
import dev.hoist.step.OutputForm;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.function.LongConsumer;
import org.jspecify.annotations.Nullable;

/** Each step's report in hindsight, kept as numbers until it is asked for. It does not change once its pass is over. */
public final class SmoothedSeries {
    private static final HealthMonitor.Warning LIMITED_LAG = new HealthMonitor.Warning(
            "limited_lag",
            "this step is smoothed with the ticks that soon follow it, and not with all, since the last particles come"
                    + " from too few of its own; that matters only for a state that changes very slowly, and more"
                    + " particles reach further");

    private static final HealthMonitor.Warning THIN = new HealthMonitor.Warning(
            "low_ess",
            "the later readings fit only a few of this step's particles, so the variances are too small; try more"
                    + " particles, or the method `ssi` with the fallback `auto`");

    private final Journal journal;
    private final OutputForm form;
    private final int size;

    /** The last step's comes first. */
    private final NumberLog reports;

    private final BitSet collapsed = new BitSet();

    /** How many steps, from the last, know of every reading. */
    private int complete;

    SmoothedSeries(Journal journal, OutputForm form, LongConsumer memory) {
        this.journal = journal;
        this.form = form;
        this.size = journal.ticks.size();
        this.reports = new NumberLog(memory);
    }

    void add(double[] packed, int length, boolean knowsAll) {
        reports.add(packed, length);
        complete += knowsAll ? 1 : 0;
    }

    /** Marks the step that was just added as one with too few lineages. */
    void markCollapsed() {
        collapsed.set(reports.size() - 1);
    }

    public int size() {
        return size;
    }

    /** A step's moments and then its log likelihood, as a step in place gives them; null if there is more to say. */
    public double @Nullable [] plainResults(int index) {
        int back = size - 1 - index;
        if (reports.widthOf(back) != form.misfitPlace() || !journal.isPlainAt(index)) {
            return null;
        }
        double[] results = new double[form.width() + 1];
        reports.read(back, results);
        results[form.width()] = journal.logLikelihoodAt(index);
        return results;
    }

    public StepReport get(int index) {
        int back = size - 1 - index;
        StepReport report = PackedReports.unpack(reports.get(back), form, index + 1L, journal.logLikelihoodAt(index));
        List<HealthMonitor.Warning> warnings = journal.warningsAt(index);
        boolean thin = collapsed.get(back)
                && warnings.stream().noneMatch(warning -> warning.code().equals(THIN.code()));
        if (thin || back >= complete) {
            warnings = new ArrayList<>(warnings);
            warnings.addAll(thin ? List.of(THIN) : List.of());
            warnings.addAll(back >= complete ? List.of(LIMITED_LAG) : List.of());
        }
        return report.withWarnings(warnings).withPredictions(journal.predictionsAt(index));
    }
}
