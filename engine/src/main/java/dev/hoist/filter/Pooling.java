package dev.hoist.filter;

import dev.hoist.distribution.Mixture;
import dev.hoist.distribution.Univariate;
import dev.hoist.kernel.Particles;
import dev.hoist.kernel.Rows;
import dev.hoist.step.Layout;
import dev.hoist.step.OutputForm;
import dev.hoist.symbolic.Fault;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.SortedMap;
import org.jspecify.annotations.Nullable;

/** Combines the particles' summaries into that of the posterior. */
final class Pooling {
    private final OutputForm form;
    private final List<Double> levels;

    Pooling(OutputForm form, List<Double> quantiles) {
        this.form = form;
        this.levels = quantiles;
    }

    /** For one particle, whose summary is the answer. */
    void single(Report report, Particles particles, Rows summaries) {
        Layout layout = particles.outcome(0).layout();
        report.moments = Arrays.copyOf(summaries.numbers(), form.width() + 2 * layout.listLeaves());
        report.heaviest = report.moments;
        if (!layout.mixtures().isEmpty() || form.hasPredictions()) {
            distributions(report, particles, summaries, new Weights(bytes -> {}));
        }
    }

    void pool(Report report, Particles particles, Rows summaries, Weights weights) {
        Layout layout = particles.outcome(weights.heaviest).layout();
        int stride = summaries.stride();
        double[] numbers = summaries.numbers();
        int heaviest = weights.heaviest * stride;
        double[] moments = Arrays.copyOfRange(numbers, heaviest, heaviest + form.width() + 2 * layout.listLeaves());
        report.heaviest = moments.clone();
        for (int place = 0; place < 2 * form.leaves(); place += 2) {
            moments[place] = mean(numbers, place, stride, weights);
            moments[place + 1] = covariance(numbers, place + 1, place, place, moments, stride, weights);
        }
        int place = 2 * form.leaves();
        for (int i = 0; i < form.covaried().size(); i++) {
            for (int j = 0; j < i; j++, place++) {
                int a = 2 * form.covaried().get(i);
                moments[place] =
                        covariance(numbers, place, a, 2 * form.covaried().get(j), moments, stride, weights);
            }
        }
        for (int i = 0; i < form.width(); i++) {
            if (Double.isInfinite(moments[i])) {
                throw new Fault(
                        Fault.Kind.BAD_PARAMETER, lineOf(i / 2), "an overflow: an output's variance is beyond 1.8e308");
            }
        }
        report.moments = moments;
        if (!layout.mixtures().isEmpty() || form.hasPredictions()) {
            distributions(report, particles, summaries, weights);
        }
    }

    private int lineOf(int leaf) {
        int column = 0;
        while (column + 1 < form.columns().size() && form.firstLeaf(column + 1) <= leaf) {
            column++;
        }
        return form.columns().get(column).origin().line();
    }

    /** Taken about the heaviest particle's, so that particles which agree give exactly their value. */
    private static double mean(double[] numbers, int place, int stride, Weights weights) {
        double centre = numbers[weights.heaviest * stride + place];
        double[] values = weights.values;
        double sum = 0;
        for (int i = 0; i < weights.count; i++, place += stride) {
            // A particle that was ruled out has left no summary.
            sum += values[i] > 0 ? values[i] * (numbers[place] - centre) : 0;
        }
        return centre + sum / weights.sum;
    }

    /** The particles' own covariances, plus that of their means about the common mean. */
    private static double covariance(
            double[] numbers, int within, int a, int b, double[] means, int stride, Weights weights) {
        double[] values = weights.values;
        double meanA = means[a];
        double meanB = means[b];
        double sum = 0;
        for (int i = 0, row = 0; i < weights.count; i++, row += stride) {
            double weight = values[i];
            sum += weight > 0
                    ? weight * numbers[row + within] + weight * (numbers[row + a] - meanA) * (numbers[row + b] - meanB)
                    : 0;
        }
        return sum / weights.sum;
    }

    private void distributions(Report report, Particles particles, Rows summaries, Weights weights) {
        Layout heaviest = particles.outcome(weights.heaviest).layout();
        Map<Integer, List<Double>> quantiles = new HashMap<>();
        Map<Integer, SortedMap<Long, Double>> probabilities = new HashMap<>();
        for (Layout.Mixed wanted : heaviest.mixtures()) {
            Mixture mixture = mixture(wanted.leaf(), particles, summaries, weights);
            if (mixture != null && wanted.mostListed() == 0) {
                quantiles.put(
                        wanted.leaf(), levels.stream().map(mixture::quantile).toList());
            } else if (mixture != null) {
                probabilities.put(wanted.leaf(), mixture.probabilities(wanted.mostListed()));
            }
        }
        report.quantiles = quantiles;
        report.probabilities = probabilities;
        if (form.hasPredictions()) {
            report.unpredicted = new HashSet<>();
            for (int i = 0; i < weights.count; i++) {
                report.unpredicted.addAll(
                        weights.values[i] > 0 ? particles.outcome(i).layout().unpredicted() : List.of());
            }
        }
    }

    /** Null if some particle does not give the leaf's distribution. A leaf in a list is the heaviest particle's alone. */
    private @Nullable Mixture mixture(int leaf, Particles particles, Rows summaries, Weights weights) {
        Mixture mixture = new Mixture();
        double[] numbers = summaries.numbers();
        int[] ids = particles.outcomeIds();
        boolean inList = leaf >= form.leaves();
        Layout.Mixed mixed = null;
        int id = 0;
        for (int i = inList ? weights.heaviest : 0; i < (inList ? weights.heaviest + 1 : weights.count); i++) {
            if (weights.values[i] == 0) {
                continue;
            }
            if (mixed == null || ids[i] != id) {
                id = ids[i];
                mixed = particles.outcome(i).layout().mixtureOf(leaf);
                if (mixed == null) {
                    return null;
                }
            }
            int at = i * summaries.stride() + mixed.offset();
            for (int p = 0; p < mixed.parts().size(); p++) {
                Layout.Part part = mixed.parts().get(p);
                double weight = weights.values[i] * numbers[at];
                Univariate family = part.family();
                if (family == null) {
                    mixture.addPoint(weight, numbers[at + 1]);
                } else {
                    double[] parameters = Arrays.copyOfRange(numbers, at + 3, at + part.width());
                    mixture.add(weight, family, parameters, numbers[at + 1], numbers[at + 2]);
                }
                at += part.width();
            }
        }
        return mixture;
    }
}
