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
    /** Whether the state has stopped being exact. Until then all particles would be equal, so only one is kept. */
    boolean drawn;
    /** The log of the sum of the particles' weights. */
    double logTotalWeight;

    /** Whether the particles are random draws, rather than the parts of a sum that is worked out. */
    boolean scattered;
    /** Whether a finite variable has ever been enumerated. */
    boolean enumerated;
    /** Whether the last try at merging the particles was not worth its time. */
    boolean mergeFailed;
    /** The running sum of the readings' excess surprise, which never falls below 0. */
    double misfit;
    /** Whether the effective sample size was too low after the last reading. */
    boolean lowEss;
    /** Whether the last check found a constant with too few values. */
    boolean fewValues;
    /**
     * How many more healthy resamplings it takes to trust particles that came from a few ancestors. Below 0, it counts the
     * steps for which they have seemed to.
     */
    int doubts;
    /** Whether the last step resampled. */
    boolean resampled;

    /** The first reason for which each variable was drawn. */
    Map<Origin, String> sampled = Map.of();

    /** The id of an outcome whose draws are known to be among those, or -1. It is not stored. */
    int notedOutcome = -1;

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
        copy.scattered = scattered;
        copy.enumerated = enumerated;
        copy.mergeFailed = mergeFailed;
        copy.misfit = misfit;
        copy.lowEss = lowEss;
        copy.fewValues = fewValues;
        copy.doubts = doubts;
        copy.resampled = resampled;

        copy.sampled = sampled;
        copy.notedOutcome = notedOutcome;
        return copy;
    }
}
