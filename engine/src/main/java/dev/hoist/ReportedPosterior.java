package dev.hoist;

import dev.hoist.filter.Report;
import dev.hoist.step.OutputForm;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;

/** The one implementation of {@link Posterior}. It builds summaries from the step's numbers only when asked. */
final class ReportedPosterior implements Posterior {
    private final CompiledModel model;
    private final OutputForm form;
    private final Report report;
    private final boolean hasCovariance;

    ReportedPosterior(CompiledModel model, OutputForm form, Report report, boolean hasCovariance) {
        this.model = model;
        this.form = form;
        this.report = report;
        this.hasCovariance = hasCovariance;
    }

    @Override
    public long step() {
        return report.step();
    }

    @Override
    public boolean exact() {
        return report.exact();
    }

    @Override
    public double logLikelihood() {
        return report.logLikelihood();
    }

    @Override
    public OptionalDouble ess() {
        return Double.isNaN(report.ess()) ? OptionalDouble.empty() : OptionalDouble.of(report.ess());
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
        double mean = report.moment(placeOf(output));
        return form.isBool(output) ? SummaryReader.probability(mean) : mean;
    }

    @Override
    public double variance(String output) {
        return variance(indexOf(output));
    }

    @Override
    public double variance(int output) {
        return form.isBool(output) ? mean(output) * (1 - mean(output)) : report.moment(placeOf(output) + 1);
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

    private int placeOf(int output) {
        int leaf = form.scalarLeaf(output);
        if (leaf < 0) {
            Model.Output named = model.outputs().get(output);
            throw new IllegalArgumentException(
                    "the output " + named.name() + " is a " + named.type() + ", not a number; read it from outputs()");
        }
        return 2 * leaf;
    }

    @Override
    public Optional<Covariance> covariance() {
        if (!hasCovariance) {
            return Optional.empty();
        }
        List<Integer> leaves = form.covaried();
        List<List<Double>> matrix = new ArrayList<>();
        for (int i = 0; i < leaves.size(); i++) {
            List<Double> row = new ArrayList<>();
            for (int j = 0; j < leaves.size(); j++) {
                int larger = Math.max(i, j);
                int between = 2 * form.leaves() + larger * (larger - 1) / 2 + Math.min(i, j);
                row.add(report.moment(i == j ? 2 * leaves.get(i) + 1 : between));
            }
            matrix.add(List.copyOf(row));
        }
        return Optional.of(new Covariance(List.copyOf(form.covariedNames()), List.copyOf(matrix)));
    }

    @Override
    public List<Warning> warnings() {
        return report.warnings().isEmpty()
                ? List.of()
                : report.warnings().stream()
                        .map(warning -> new Warning(warning.code(), warning.message()))
                        .toList();
    }

    @Override
    public boolean resampled() {
        return report.resampled();
    }

    @Override
    public boolean compiled() {
        return report.compiled();
    }

    @Override
    public String toString() {
        return "step " + step() + (exact() ? " (exact)" : "") + ": " + outputs() + ", log likelihood "
                + logLikelihood();
    }
}
