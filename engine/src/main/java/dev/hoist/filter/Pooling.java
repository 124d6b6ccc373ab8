package dev.hoist.filter;

import dev.hoist.distribution.Mixture;
import dev.hoist.distribution.Univariate;
import dev.hoist.kernel.KernelCache;
import dev.hoist.kernel.Particles;
import dev.hoist.kernel.Rows;
import dev.hoist.step.OutputForm;
import dev.hoist.step.SummaryLayout;
import dev.hoist.trace.Cancellation;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/** Combines the particles' summaries into that of the posterior. */
public final class Pooling {
    private final KernelCache cache;
    private final OutputForm form;
    private final List<Double> levels;
    private final PooledMoments pooled;
    private final Cancellation cancellation;

    public Pooling(KernelCache cache, List<Double> quantiles, Cancellation cancellation) {
        this.cache = cache;
        this.cancellation = cancellation;
        this.form = cache.stepper().form();
        this.levels = quantiles;
        this.pooled = new PooledMoments(form);
    }

    /** For one particle, whose summary is the answer. */
    public void single(StepReport report, Particles particles, Rows summaries) {
        SummaryLayout layout = particles.outcome(0).layout();
        report.moments = Arrays.copyOf(summaries.numbers(), form.width() + 2 * layout.listLeaves());
        report.heaviest = report.moments;
        if (!layout.mixtures().isEmpty() || form.hasPredictions()) {
            distributions(report, particles, summaries, new Weights(bytes -> {}));
        }
    }

    public void pool(StepReport report, Particles particles, Rows summaries, Weights weights) {
        SummaryLayout layout = particles.outcome(weights.heaviest).layout();
        int stride = summaries.stride();
        double[] numbers = summaries.numbers();
        int heaviest = weights.heaviest * stride;
        double[] moments = Arrays.copyOfRange(numbers, heaviest, heaviest + form.width() + 2 * layout.listLeaves());
        report.heaviest = moments.clone();
        pooled.pool(
                moments,
                summaries,
                weights,
                !particles.outcome(weights.heaviest).summaryDraws().isEmpty());
        report.moments = moments;
        if (!layout.mixtures().isEmpty() || form.hasPredictions()) {
            distributions(report, particles, summaries, weights);
        }
        if (cache.hasFaults()) {
            Set<Integer> faulted = new TreeSet<>();
            for (int i = 0; i < weights.count; i++) {
                faulted.addAll(particles.outcome(i).layout().faultedLeaves());
            }
            faulted.stream()
                    .filter(leaf -> leaf < form.leaves())
                    .forEach(leaf -> poolTheRest(report, leaf, particles, summaries, weights));
        }
    }

    /** Summarises a leaf from the particles that have a summary of it, if any has. */
    private void poolTheRest(StepReport report, int leaf, Particles particles, Rows summaries, Weights all) {
        Weights rest =
                all.without(i -> particles.outcome(i).layout().faultedLeaves().contains(leaf));
        if (rest == null) {
            return;
        }
        int heaviest = rest.heaviest * summaries.stride();
        double[] own = Arrays.copyOfRange(summaries.numbers(), heaviest, heaviest + form.width());
        pooled.pool(own, summaries, rest, true);
        System.arraycopy(own, form.placeOf(leaf), report.moments, form.placeOf(leaf), 2);
        for (int other : form.covaried().contains(leaf) ? form.covaried() : List.<Integer>of()) {
            int place = form.placeOf(Math.max(leaf, other), Math.min(leaf, other));
            if (other != leaf && Double.isNaN(report.moments[place])) {
                report.moments[place] = own[place];
            }
        }
        SummaryLayout.Mixed wanted = particles.outcome(rest.heaviest).layout().mixtureOf(leaf);
        if (wanted != null) {
            addDistribution(report, wanted, particles, summaries, rest);
        }
    }

    private void addDistribution(
            StepReport report, SummaryLayout.Mixed wanted, Particles particles, Rows summaries, Weights weights) {
        Mixture mixture = mixture(wanted.leaf(), particles, summaries, weights);
        if (mixture != null && form.isOfReadings()) {
            report.mixtures = report.mixtures.isEmpty() ? new HashMap<>() : report.mixtures;
            report.mixtures.put(wanted.leaf(), mixture);
        } else if (mixture != null && wanted.mostListed() == 0) {
            report.quantiles = report.quantiles.isEmpty() ? new HashMap<>() : report.quantiles;
            report.quantiles.put(
                    wanted.leaf(), levels.stream().map(mixture::quantile).toList());
        } else if (mixture != null) {
            report.probabilities = report.probabilities.isEmpty() ? new HashMap<>() : report.probabilities;
            report.probabilities.put(wanted.leaf(), mixture.probabilities(wanted.mostListed()));
        }
    }

    private void distributions(StepReport report, Particles particles, Rows summaries, Weights weights) {
        for (SummaryLayout.Mixed wanted :
                particles.outcome(weights.heaviest).layout().mixtures()) {
            addDistribution(report, wanted, particles, summaries, weights);
        }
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
        Mixture mixture = new Mixture(cancellation);
        double[] numbers = summaries.numbers();
        int[] ids = particles.outcomeIds();
        boolean inList = leaf >= form.leaves();
        SummaryLayout.Mixed mixed = null;
        SummaryLayout.Part[] parts = {};
        int id = 0;
        for (int i = inList ? weights.heaviest : 0; i < (inList ? weights.heaviest + 1 : weights.count); i++) {
            cancellation.checkAt(i);
            if (weights.values[i] == 0) {
                continue;
            }
            if (mixed == null || ids[i] != id) {
                id = ids[i];
                mixed = particles.outcome(i).layout().mixtureOf(leaf);
                if (mixed == null) {
                    return null;
                }
                parts = mixed.parts().toArray(parts.length == mixed.parts().size() ? parts : new SummaryLayout.Part[0]);
            }
            int at = i * summaries.stride() + mixed.offset();
            for (SummaryLayout.Part part : parts) {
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
