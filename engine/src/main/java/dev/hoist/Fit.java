package dev.hoist;

import dev.hoist.impl.ReportedFit;
import java.util.List;
import java.util.Locale;
import java.util.Map;

/** The values that a {@link Fitter} found, and how far to trust them. Immutable. */
public sealed interface Fit permits ReportedFit {

    /**
     * Gives the fitted constants.
     *
     * @return by name, in the order of the source: a {@code Double}, or a {@code List} for an array
     */
    Map<String, Object> params();

    /**
     * Gives the standard errors, from the observed information and in each constant's own units.
     *
     * @return in the shape of {@link #params}; NaN where there is none, and {@link #notes} then says why
     */
    Map<String, Object> standardErrors();

    /**
     * Lists each number that was fitted, as the rows of a table.
     *
     * @return in the order of {@link #params}, without the items of an array that were held
     */
    List<Estimate> estimates();

    /**
     * Gives the log likelihood at the fitted values.
     *
     * @return the total that a filter with {@link #options} gives for the series
     */
    double logLikelihood();

    /**
     * Gives the log likelihood at the values that the search started from.
     *
     * @return negative infinity if the filter fails there
     */
    double initialLogLikelihood();

    /**
     * Gives Akaike's information criterion. Of two models of the same readings, the lower is the better.
     *
     * @return 2 k - 2 {@link #logLikelihood}, for k {@link #estimates}, less one for each set that must add up to 1
     */
    double aic();

    /**
     * Gives the Bayesian information criterion, which charges more for each constant than {@link #aic} does.
     *
     * @return k log n - 2 {@link #logLikelihood}, for the k of {@link #aic} and n steps that have a reading
     */
    double bic();

    /**
     * Says whether the search ended at a maximum of the likelihood.
     *
     * @return if false, {@link #notes} says why
     */
    boolean converged();

    /**
     * Says how the likelihood was computed.
     *
     * @return the way that was used for the fitted values
     */
    Likelihood likelihood();

    /**
     * Lists what the user should know before relying on the values.
     *
     * @return empty for an exact fit with one clear maximum
     */
    List<Note> notes();

    /**
     * Counts the work that was done.
     *
     * @return how often the filter ran over the series
     */
    long passes();

    /**
     * Gives options for a filter or a smoother that uses the fitted values.
     *
     * @return the fitter's options with {@link #params} added, and with {@link Fallback#MOMENTS} if the fit used that
     */
    FilterOptions options();

    /**
     * Writes the model with its new values.
     *
     * @return its source, in which only the definitions of the constants that {@link #options} overrides have changed
     */
    String source();

    /** How a likelihood was computed. Later releases may add ways. */
    enum Likelihood {
        /** With no approximation. */
        EXACT,
        /** By {@link Fallback#MOMENTS}, which is smooth in the constants and uses no random numbers. */
        MOMENTS,
        /** By particles, with the same random numbers for all values of the constants. */
        PARTICLES;

        /**
         * Gives the way as the service writes it.
         *
         * @return a name such as {@code exact}
         */
        public String id() {
            return name().toLowerCase(Locale.ROOT);
        }
    }

    /**
     * One fitted number.
     *
     * @param name the constant's, with indices for an item of an array, as in {@code noise[1]}
     * @param initial where the search started
     * @param value where it ended
     * @param standardError NaN if there is none
     */
    record Estimate(String name, double initial, double value, double standardError) {}

    /**
     * Something to know about a fit.
     *
     * @param code {@code not_converged}, {@code at_bound}, {@code not_identified}, {@code correlated},
     *     {@code several_optima}, {@code narrow_prior}, {@code approximate} or {@code held}; later releases may add codes
     * @param names the constants or {@link #estimates} that it is about; empty if it is about the whole fit
     * @param message what was found, and what to do, in plain words
     */
    record Note(String code, List<String> names, String message) {}
}
