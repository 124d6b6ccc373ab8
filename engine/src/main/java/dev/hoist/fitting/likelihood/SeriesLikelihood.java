package dev.hoist.fitting.likelihood;

import dev.hoist.filter.ParticleFilter;
import dev.hoist.filter.StepReport;
import dev.hoist.fitting.constants.Series;
import dev.hoist.symbolic.expressions.Fault;
import java.util.List;
import java.util.Objects;
import java.util.function.Function;

/** Runs a new filter over each of some series, which share their constants. */
public final class SeriesLikelihood {
    /** Enough parts to tell the constants' effects apart, and few enough to cost nothing beside a pass. */
    private static final int MOST_PARTS = 1024;

    /** The steps of a pass. */
    public final long steps;

    /** Whether any pass has been inexact. */
    public boolean approximated;
    /** The excess surprise of the first reading in the last pass. */
    double firstSurprise;

    private final List<Series> all;
    private final Function<double[], ParticleFilter> filters;
    private final Runnable release;
    private final int misfitPlace;
    private final int stepsInAPart;

    /**
     * @param mostSteps a pass ends after so many
     * @param filters makes a filter with the given values of the parameters
     * @param release gives back the memory of the last one
     */
    public SeriesLikelihood(
            List<Series> all,
            long mostSteps,
            Function<double[], ParticleFilter> filters,
            Runnable release,
            int misfitPlace) {
        this.all = all;
        this.steps = Math.min(mostSteps, all.stream().mapToLong(Series::steps).sum());
        this.filters = filters;
        this.release = release;
        this.misfitPlace = misfitPlace;
        this.stepsInAPart = (int) ((steps + MOST_PARTS - 1) / MOST_PARTS);
    }

    int parts() {
        return (int) ((steps + stepsInAPart - 1) / stepsInAPart);
    }

    /**
     * Adds each step's log likelihood to its part, and gives their sum as a filter does.
     *
     * @throws StepFailure if a tick fails
     */
    double pass(double[] values, double[] parts) {
        double total = 0;
        long done = 0;
        firstSurprise = 0;
        for (Series series : all) {
            int count = (int) Math.min(series.steps(), steps - done);
            if (count > 0) {
                try {
                    total += run(filters.apply(values), series, count, done, parts);
                } finally {
                    release.run();
                }
            }
            done += count;
        }
        return total;
    }

    private double run(ParticleFilter filter, Series series, int count, long before, double[] parts) {
        int part = (int) (before / stepsInAPart);
        int left = stepsInAPart - (int) (before % stepsInAPart);
        int step = 0;
        // A summary with no outputs ends with the surprise, and the log likelihood follows it.
        double[] inPlace = new double[misfitPlace + 2];
        try {
            for (; step < count; step++) {
                double[] results = inPlace;
                if (filter.stepInto(series.tick(step), results)) {
                    parts[part] += results[misfitPlace + 1];
                } else {
                    StepReport report = Objects.requireNonNull(filter.step(series.tick(step), false));
                    parts[part] += report.logLikelihood();
                    approximated |= !report.exact();
                    results = report.moments();
                }
                if (firstSurprise == 0) {
                    firstSurprise = results[misfitPlace];
                }
                if (--left == 0) {
                    left = stepsInAPart;
                    part++;
                }
            }
        } catch (Fault fault) {
            throw new StepFailure(fault, step + 1);
        }
        return filter.totalLogLikelihood();
    }
}
