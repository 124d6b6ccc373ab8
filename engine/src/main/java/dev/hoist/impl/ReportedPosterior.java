package dev.hoist.impl;

import dev.hoist.ErrorCode;
import dev.hoist.Model;
import dev.hoist.Posterior;
import dev.hoist.Prediction;
import dev.hoist.Summary;
import dev.hoist.filter.Predictor;
import dev.hoist.filter.StepReport;
import dev.hoist.smoothing.Journal;
import dev.hoist.step.OutputForm;
import dev.hoist.step.ReadingList;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.OptionalDouble;
import org.jspecify.annotations.Nullable;

/** The one implementation of {@link Posterior}. It builds summaries from the step's numbers only when asked. */
public final class ReportedPosterior implements Posterior {
    private final CompiledModel model;
    private final OutputForm form;
    private final long step;
    private final double[] moments;
    /** Null after an in-place step, which skips the report to save an allocation. */
    private final @Nullable StepReport report;

    ReportedPosterior(CompiledModel model, OutputForm form, long step, double[] moments, @Nullable StepReport report) {
        this.model = model;
        this.form = form;
        this.step = step;
        this.moments = moments;
        this.report = report;
    }

    private StepReport report() {
        return report != null ? report : StepReport.ofInPlaceStep(step, moments);
    }

    void writeTo(Journal journal) {
        if (report == null) {
            journal.commit(logLikelihood());
        } else {
            journal.commit(report);
        }
    }

    @Override
    public long step() {
        return step;
    }

    @Override
    public boolean exact() {
        return report == null || report.exact();
    }

    @Override
    public double logLikelihood() {
        return report == null ? moments[moments.length - 1] + 0.0 : report.logLikelihood();
    }

    @Override
    public OptionalDouble ess() {
        return report == null || Double.isNaN(report.ess()) ? OptionalDouble.empty() : OptionalDouble.of(report.ess());
    }

    @Override
    public Map<String, Summary> outputs() {
        return summaries(false);
    }

    /** The inputs that a forecast or a simulation predicted. */
    Map<String, Summary> observations() {
        return summaries(true);
    }

    private Map<String, Summary> summaries(boolean predictions) {
        Map<String, Summary> summaries = new LinkedHashMap<>();
        StepReport report = report();
        SummaryReader reader = new SummaryReader(form, report);
        for (int i = 0; i < form.columns().size(); i++) {
            OutputForm.Column column = form.columns().get(i);
            if ((column.input() >= 0) == predictions && report.isPredicted(i)) {
                summaries.put(column.origin().name(), reader.column(i));
            }
        }
        return Collections.unmodifiableMap(summaries);
    }

    @Override
    public double mean(String output) {
        return mean(indexOf(output));
    }

    @Override
    public double mean(int output) {
        int place = form.plainPlace(output);
        return place >= 0 ? moments[place] : mean(output, scalarComponent(output));
    }

    @Override
    public double mean(int output, int component) {
        int leaf = leafOf(output, component);
        return form.isBool(leaf) ? SummaryReader.probability(moments[2 * leaf]) : moments[2 * leaf];
    }

    @Override
    public double variance(String output) {
        return variance(indexOf(output));
    }

    @Override
    public double variance(int output) {
        int place = form.plainPlace(output);
        return place >= 0 ? moments[place + 1] : variance(output, scalarComponent(output));
    }

    @Override
    public double variance(int output, int component) {
        int leaf = leafOf(output, component);
        if (!form.isBool(leaf)) {
            return moments[2 * leaf + 1];
        }
        double p = SummaryReader.probability(moments[2 * leaf]);
        return p * (1 - p);
    }

    private int leafOf(int output, int component) {
        int first = form.firstLeaf(output);
        return first + Objects.checkIndex(component, form.firstLeaf(output + 1) - first);
    }

    private int indexOf(String output) {
        Integer index = model.outputIndices.get(output);
        if (index == null) {
            List<String> names =
                    model.outputs().stream().map(Model.Output::name).toList();
            throw new IllegalArgumentException(Errors.unknown(ErrorCode.BAD_OPTION, output, "output", names)
                    .getMessage());
        }
        return index;
    }

    private int scalarComponent(int output) {
        if (!form.isScalar(output)) {
            Model.Output named = model.outputs().get(output);
            throw new IllegalArgumentException(
                    "the output " + named.name() + " is a " + named.type() + ", not a number; read it from outputs()");
        }
        return 0;
    }

    @Override
    public Optional<Covariance> covariance() {
        if (!form.hasCovariance()) {
            return Optional.empty();
        }
        List<Integer> leaves = form.covaried();
        List<List<Double>> matrix = new ArrayList<>();
        for (int i = 0; i < leaves.size(); i++) {
            List<Double> row = new ArrayList<>();
            for (int j = 0; j < leaves.size(); j++) {
                int larger = Math.max(i, j);
                int between = 2 * form.leaves() + larger * (larger - 1) / 2 + Math.min(i, j);
                row.add(moments[i == j ? 2 * leaves.get(i) + 1 : between]);
            }
            matrix.add(List.copyOf(row));
        }
        return Optional.of(new Covariance(List.copyOf(form.covariedNames()), List.copyOf(matrix)));
    }

    @Override
    public List<Prediction> predicted() {
        if (report == null) {
            return List.of();
        }
        double[] numbers = report.predictions();
        Prediction[] predicted = new Prediction[numbers.length / Predictor.WIDTH];
        for (int i = 0, at = 0; i < predicted.length; i++, at += Predictor.WIDTH) {
            ReadingList.Entry entry = model.readings().entries().get((int) numbers[at]);
            predicted[i] = new Prediction(
                    entry.input(),
                    entry.name(),
                    numbers[at + 1],
                    numbers[at + 2],
                    numbers[at + 3],
                    numbers[at + 4],
                    numbers[at + 5]);
        }
        return List.of(predicted);
    }

    @Override
    public List<Warning> warnings() {
        return report == null || report.warnings().isEmpty()
                ? List.of()
                : report.warnings().stream()
                        .map(warning -> new Warning(warning.code(), warning.message()))
                        .toList();
    }

    @Override
    public boolean resampled() {
        return report != null && report.resampled();
    }

    @Override
    public boolean compiled() {
        return report == null || report.compiled();
    }

    @Override
    public String toString() {
        return "step " + step() + (exact() ? " (exact)" : "") + ": " + outputs() + ", log likelihood "
                + logLikelihood();
    }
}
