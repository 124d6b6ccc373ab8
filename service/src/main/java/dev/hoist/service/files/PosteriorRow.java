package dev.hoist.service.files;

import dev.hoist.Forecast;
import dev.hoist.Posterior;
import dev.hoist.Summary;
import java.math.BigDecimal;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** A posterior as the named cells of a CSV row. */
public final class PosteriorRow {
    private final Map<String, @Nullable Object> cells = new LinkedHashMap<>();
    private final List<Double> probabilities;

    private PosteriorRow(List<Double> probabilities) {
        this.probabilities = probabilities;
    }

    /** The probabilities are those of the quantiles. There is a tag column unless the tag is null. */
    public static Map<String, @Nullable Object> of(
            Posterior posterior, List<Double> probabilities, @Nullable Object tag) {
        PosteriorRow row = new PosteriorRow(probabilities);
        row.cells.put("step", posterior.step());
        if (tag != null) {
            row.cells.put("tag", tag);
        }
        posterior.outputs().forEach(row::add);
        posterior.covariance().ifPresent(row::addCovariance);
        row.cells.put("log_likelihood", posterior.logLikelihood());
        row.cells.put("exact", posterior.exact());
        row.cells.put("ess", posterior.ess().orElse(Double.NaN));
        return row.cells;
    }

    /** A step of a forecast, which has only some of a posterior's cells. */
    public static Map<String, @Nullable Object> of(Forecast forecast, List<Double> probabilities) {
        PosteriorRow row = new PosteriorRow(probabilities);
        row.cells.put("step", forecast.step());
        forecast.outputs().forEach(row::add);
        row.cells.put("exact", forecast.exact());
        return row.cells;
    }

    private void add(String name, Summary summary) {
        if (summary instanceof Summary.OfFloat real) {
            addMoments(name, real.mean(), real.variance());
            for (int i = 0; i < real.quantiles().size(); i++) {
                String probability = BigDecimal.valueOf(probabilities.get(i))
                        .stripTrailingZeros()
                        .toPlainString();
                cells.put(name + "_q" + probability, real.quantiles().get(i));
            }
        } else if (summary instanceof Summary.OfBool bool) {
            cells.put(name + "_p", bool.p());
        } else if (summary instanceof Summary.OfInt whole) {
            addMoments(name, whole.mean(), whole.variance());
        } else if (summary instanceof Summary.OfEnum cases) {
            cases.probs().forEach((label, p) -> cells.put(name + "_p_" + label, p));
        } else if (summary instanceof Summary.OfVector vector) {
            addEach(name, vector.components());
        } else if (summary instanceof Summary.OfItems items) {
            addEach(name, items.items());
        } else if (summary instanceof Summary.OfRecord record) {
            record.fields().forEach((field, inner) -> add(name + "." + field, inner));
        } else {
            // The length changes from row to row, so the items share one cell, as JSON.
            Summary.OfList list = (Summary.OfList) summary;
            add(name + "_length", list.length());
            cells.put(name + "_items", list.items());
        }
    }

    private void addMoments(String name, double mean, double variance) {
        cells.put(name + "_mean", mean);
        cells.put(name + "_var", variance);
    }

    private void addEach(String name, List<? extends Summary> items) {
        for (int i = 0; i < items.size(); i++) {
            add(name + "[" + i + "]", items.get(i));
        }
    }

    private void addCovariance(Posterior.Covariance covariance) {
        List<String> names = covariance.names();
        for (int i = 0; i < names.size(); i++) {
            for (int j = i + 1; j < names.size(); j++) {
                cells.put(
                        "cov(" + names.get(i) + " " + names.get(j) + ")",
                        covariance.matrix().get(i).get(j));
            }
        }
    }
}
