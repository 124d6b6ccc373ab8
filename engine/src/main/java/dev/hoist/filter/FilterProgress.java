package dev.hoist.filter;

import dev.hoist.symbolic.expressions.Origin;
import dev.hoist.symbolic.methods.DrawRecord;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** What a filter has to remember beside its particles. */
final class FilterProgress {
    long steps;
    double totalLogLikelihood;
    /** Whether a variable of the state has been drawn. Until then all particles would be equal, so only one is kept. */
    boolean drawn;
    /** The log of the sum of the particles' weights. */
    double logTotalWeight;

    int lowEssStreak;
    /** The first reason for which each variable was drawn. */
    Map<Origin, String> sampled = Map.of();

    void note(List<DrawRecord> draws) {
        for (int i = 0; i < draws.size(); i++) {
            if (draws.get(i).outranks(sampled.get(draws.get(i).origin()))) {
                sampled = new LinkedHashMap<>(sampled);
                sampled.put(draws.get(i).origin(), draws.get(i).reason());
            }
        }
    }

    FilterProgress copy() {
        FilterProgress copy = new FilterProgress();
        copy.steps = steps;
        copy.totalLogLikelihood = totalLogLikelihood;
        copy.drawn = drawn;
        copy.logTotalWeight = logTotalWeight;
        copy.lowEssStreak = lowEssStreak;
        copy.sampled = sampled;
        return copy;
    }
}
