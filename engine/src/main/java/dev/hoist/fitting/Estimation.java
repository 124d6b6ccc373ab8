package dev.hoist.fitting;

import java.util.List;

/**
 * The result of a fit.
 *
 * @param values those of all the overridden parameters, in the layout of a kernel's
 * @param errors their standard errors, or NaN
 * @param freedom how many numbers were free to vary
 */
@SuppressWarnings("ArrayRecordComponent") // Never compared.
public record Estimation(
        double[] values,
        double[] errors,
        List<Item> items,
        int freedom,
        double logLikelihood,
        double initialLogLikelihood,
        boolean converged,
        Way way,
        List<Remark> remarks) {

    /** How the likelihood was computed. */
    public enum Way {
        EXACT,
        MOMENTS,
        PARTICLES
    }

    /** A fitted number, and its place among the values. */
    public record Item(String name, int place) {}

    /** As {@code dev.hoist.Fit.Note}. */
    public record Remark(String code, List<String> names, String message) {}
}
