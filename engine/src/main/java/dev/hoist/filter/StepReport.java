package dev.hoist.filter;

import dev.hoist.distribution.Mixture;
import dev.hoist.step.OutputForm;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.SortedMap;

/** What one step gave. The filter fills it in and never touches it again. */
public final class StepReport {
    private static final double[] NONE = new double[0];

    long step;
    boolean exact;
    double logLikelihood;
    double ess = Double.NaN;
    boolean resampled;
    boolean compiled;
    List<HealthMonitor.Warning> warnings = List.of();

    /**
     * The numbers that the {@link OutputForm} lays out, then the moments of the items in the heaviest particle's lists.
     */
    double[] moments = NONE;

    /** The heaviest particle's moments before pooling, which give the lengths of its lists. */
    double[] heaviest = NONE;

    Map<Integer, List<Double>> quantiles = Map.of();
    Map<Integer, SortedMap<Long, Double>> probabilities = Map.of();
    Set<Integer> unpredicted = Set.of();

    /** In a prediction, each leaf's distribution. */
    Map<Integer, Mixture> mixtures = Map.of();

    double[] predictions = NONE;

    public long step() {
        return step;
    }

    public boolean exact() {
        return exact;
    }

    public double logLikelihood() {
        return logLikelihood;
    }

    /** NaN until the state has been drawn from. */
    public double ess() {
        return ess;
    }

    public boolean resampled() {
        return resampled;
    }

    public boolean compiled() {
        return compiled;
    }

    public List<HealthMonitor.Warning> warnings() {
        return warnings;
    }

    /** The report of a step that {@link ParticleFilter#stepInPlace} took. */
    public static StepReport ofInPlaceStep(long step, double[] results) {
        StepReport report = new StepReport();
        report.step = step;
        report.exact = true;
        report.compiled = true;
        report.logLikelihood = results[results.length - 1] + 0.0;
        report.moments = results;
        return report;
    }

    /** The summary, which the caller must not write to. */
    public double[] moments() {
        return moments;
    }

    /** One number of the summary, at its place in the {@link OutputForm} or in the lists that follow it. */
    public double moment(int place) {
        return moments[place];
    }

    public double heaviestMoment(int place) {
        return heaviest[place];
    }

    public List<Double> quantiles(int leaf) {
        return quantiles.getOrDefault(leaf, List.of());
    }

    /** Empty if the leaf has too many values to list. */
    public SortedMap<Long, Double> probabilities(int leaf) {
        return probabilities.getOrDefault(leaf, Collections.emptySortedMap());
    }

    public boolean isPredicted(int column) {
        return !unpredicted.contains(column);
    }

    /** What a {@link Predictor} gave for the step. The caller must not write to it. */
    public double[] predictions() {
        return predictions;
    }

    /** Completes the report, before it is shared. */
    public StepReport withPredictions(double[] predicted) {
        predictions = predicted;
        return this;
    }

    /** As {@link #withPredictions}. */
    public StepReport withWarnings(List<HealthMonitor.Warning> all) {
        warnings = all;
        return this;
    }

    /** For a report that a smoother has pooled. */
    public void describe(boolean isExact, double effective) {
        exact = isExact;
        ess = effective;
    }

    /** Takes a column's summary from another report. Its correlations with the other columns stay as they are. */
    public void copyColumn(StepReport other, OutputForm form, int column) {
        int first = form.firstLeaf(column);
        int end = form.firstLeaf(column + 1);
        for (int leaf = first; leaf < end; leaf++) {
            int place = form.placeOf(leaf);
            double scale = moments[place + 1] > 0 ? Math.sqrt(other.moments[place + 1] / moments[place + 1]) : 0;
            for (int second : form.covaried().contains(leaf) ? form.covaried() : List.<Integer>of()) {
                if (second != leaf) {
                    moments[form.placeOf(Math.max(leaf, second), Math.min(leaf, second))] *= scale;
                }
            }
            System.arraycopy(other.moments, place, moments, place, 2);
            quantiles = withLeaf(quantiles, other.quantiles, leaf);
            probabilities = withLeaf(probabilities, other.probabilities, leaf);
        }
    }

    private static <T> Map<Integer, T> withLeaf(Map<Integer, T> own, Map<Integer, T> others, int leaf) {
        Map<Integer, T> changed = own.isEmpty() ? new HashMap<>() : own;
        changed.compute(leaf, (unused, old) -> others.get(leaf));
        return changed;
    }

    void warn(String code, String message) {
        warnings = new ArrayList<>(warnings);
        warnings.add(new HealthMonitor.Warning(code, message));
    }
}
