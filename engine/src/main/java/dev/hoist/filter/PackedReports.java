package dev.hoist.filter;

import dev.hoist.step.OutputForm;
import java.nio.DoubleBuffer;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.stream.DoubleStream;

/**
 * A report's summaries as an array of doubles, which takes far less memory than the report. An exact one with nothing but
 * moments is just those, as they lie before the {@link OutputForm#misfitPlace}.
 */
public final class PackedReports {
    private PackedReports() {}

    public static double[] pack(StepReport report, OutputForm form) {
        DoubleStream.Builder out = DoubleStream.builder();
        for (int i = 0; i < form.misfitPlace(); i++) {
            out.add(report.moments[i]);
        }
        if (report.exact && !form.hasLists() && report.quantiles.isEmpty() && report.probabilities.isEmpty()) {
            return out.build().toArray();
        }
        out.add(report.exact ? 1 : 0).add(report.ess).add(report.moments.length - form.width());
        for (int i = form.width(); i < report.moments.length; i++) {
            out.add(report.moments[i]);
        }
        for (int i = 0; form.hasLists() && i < report.moments.length; i++) {
            out.add(report.heaviest[i]);
        }
        out.add(report.quantiles.size());
        report.quantiles.forEach((leaf, quantiles) -> {
            out.add(leaf).add(quantiles.size());
            quantiles.forEach(out::add);
        });
        out.add(report.probabilities.size());
        report.probabilities.forEach((leaf, listed) -> {
            out.add(leaf).add(listed.size());
            listed.forEach((value, probability) -> out.add(value.doubleValue()).add(probability));
        });
        return out.build().toArray();
    }

    /** The report again, as that of this step. */
    public static StepReport unpack(double[] packed, OutputForm form, long step, double logLikelihood) {
        StepReport report = new StepReport();
        report.step = step;
        report.logLikelihood = logLikelihood;
        report.compiled = true;
        if (packed.length == form.misfitPlace()) {
            report.exact = true;
            report.moments = packed;
            return report;
        }
        DoubleBuffer in = DoubleBuffer.wrap(packed).position(form.misfitPlace());
        report.exact = in.get() == 1;
        report.ess = in.get();
        report.moments = new double[form.width() + (int) in.get()];
        System.arraycopy(packed, 0, report.moments, 0, form.misfitPlace());
        in.get(report.moments, form.width(), report.moments.length - form.width());
        report.heaviest = new double[form.hasLists() ? report.moments.length : 0];
        in.get(report.heaviest);
        report.quantiles = new HashMap<>();
        for (int leaves = (int) in.get(); leaves > 0; leaves--) {
            int leaf = (int) in.get();
            List<Double> quantiles = new ArrayList<>();
            for (int i = (int) in.get(); i > 0; i--) {
                quantiles.add(in.get());
            }
            report.quantiles.put(leaf, List.copyOf(quantiles));
        }
        report.probabilities = new HashMap<>();
        for (int leaves = (int) in.get(); leaves > 0; leaves--) {
            SortedMap<Long, Double> listed = new TreeMap<>();
            report.probabilities.put((int) in.get(), listed);
            for (int i = (int) in.get(); i > 0; i--) {
                listed.put((long) in.get(), in.get());
            }
        }
        return report;
    }
}
