package dev.hoist.impl;

import dev.hoist.FilterOptions;
import dev.hoist.Fit;
import java.util.List;
import java.util.Map;

/**
 * The one implementation of {@link Fit}.
 *
 * @param freedom how many numbers were free to vary
 * @param readings the steps that have a reading
 */
public record ReportedFit(
        CompiledModel model,
        FilterOptions options,
        Map<String, Object> params,
        Map<String, Object> standardErrors,
        List<Estimate> estimates,
        double logLikelihood,
        double initialLogLikelihood,
        int freedom,
        long readings,
        boolean converged,
        Likelihood likelihood,
        List<Note> notes,
        long passes)
        implements Fit {

    @Override
    public double aic() {
        return 2.0 * freedom - 2 * logLikelihood;
    }

    @Override
    public double bic() {
        return freedom * Math.log((double) readings) - 2 * logLikelihood;
    }

    @Override
    public String source() {
        return Literals.source(model, options.params());
    }

    @Override
    public String toString() {
        return "log likelihood " + logLikelihood + " at " + estimates + (notes.isEmpty() ? "" : ", " + notes);
    }
}
