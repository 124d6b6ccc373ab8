package dev.hoist.impl;

import dev.hoist.Assessment;
import dev.hoist.Assessor;
import dev.hoist.Posterior;
import dev.hoist.Prediction;
import dev.hoist.checking.Diagnosis;
import dev.hoist.checking.Residual;
import dev.hoist.checking.ResidualSeries;
import dev.hoist.checking.ResidualSums;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** The one implementation of {@link Assessor}. */
public final class ResidualAssessor implements Assessor {
    /** Bounds the memory, at about 30 kB for each. Further numbers count only towards the band. */
    private static final int MOST_NAMES = 256;

    private final Map<String, Followed> byName = new LinkedHashMap<>();
    private long steps;
    private long gaps;
    private double logLikelihood;
    private long otherReadings;
    private double othersInBand;

    private static final class Followed {
        final ResidualSeries series = new ResidualSeries();
        long lastStep;
    }

    @Override
    public void add(Posterior posterior) {
        add(posterior.step(), posterior.logLikelihood(), posterior.predicted());
    }

    void add(long step, double stepLogLikelihood, List<Prediction> predictions) {
        steps++;
        logLikelihood += stepLogLikelihood;
        boolean read = predictions.isEmpty() && stepLogLikelihood != 0;
        for (Prediction prediction : predictions) {
            read |= !Double.isNaN(prediction.reading());
            add(step, prediction);
        }
        gaps += read ? 0 : 1;
    }

    private void add(long step, Prediction prediction) {
        Followed followed = byName.get(prediction.name());
        if (followed == null && byName.size() < MOST_NAMES) {
            followed = new Followed();
            byName.put(prediction.name(), followed);
        }
        boolean missing = Double.isNaN(prediction.reading());
        Residual residual = missing
                ? null
                : Residual.of(
                        step,
                        prediction.name().hashCode(),
                        prediction.reading() - prediction.mean(),
                        prediction.variance(),
                        prediction.below(),
                        prediction.above());
        // Two readings of one step are not independent, so a name's series takes only the first.
        if (followed == null || followed.lastStep == steps) {
            if (residual != null) {
                otherReadings++;
                othersInBand += residual.inBand();
            }
            return;
        }
        followed.lastStep = steps;
        if (missing) {
            followed.series.addMissing();
        } else if (residual == null) {
            followed.series.skip();
        } else {
            followed.series.add(residual);
        }
    }

    @Override
    public Assessment assessment() {
        List<Assessment.Residuals> residuals = new ArrayList<>();
        List<Assessment.Finding> findings = new ArrayList<>();
        long readings = otherReadings;
        long inBand = Math.round(othersInBand);
        boolean enough = false;
        for (Map.Entry<String, Followed> entry : byName.entrySet()) {
            String name = entry.getKey();
            ResidualSeries series = entry.getValue().series;
            ResidualSums sums = series.sums();
            long inside = Math.round(sums.inBand());
            residuals.add(new Assessment.Residuals(
                    name, sums.count(), series.missing(), inside, sums.mean(), sums.size(), sums.correlation()));
            for (Diagnosis.Fault fault : Diagnosis.of(sums, byName.size())) {
                findings.add(new Assessment.Finding(fault.code(), name, fault.message()));
            }
            readings += sums.count();
            inBand += inside;
            enough |= sums.count() >= Diagnosis.ENOUGH;
        }
        Assessment.Status status = !findings.isEmpty()
                ? Assessment.Status.MISFIT
                : enough ? Assessment.Status.OK : Assessment.Status.TOO_FEW;
        return new Assessment(
                status, steps, gaps, logLikelihood, readings, inBand, List.copyOf(residuals), List.copyOf(findings));
    }
}
