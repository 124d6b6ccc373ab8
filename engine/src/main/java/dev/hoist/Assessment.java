package dev.hoist;

import java.util.List;
import java.util.Locale;

/**
 * A verdict on how well a model predicted a series. An {@link Assessor} makes it.
 *
 * @param status the verdict in a word
 * @param steps how many steps there were
 * @param gaps how many of them had no reading at all
 * @param logLikelihood the sum of the steps' log likelihoods
 * @param readings how many readings were judged, which leaves out the first few if a wide prior predicted them
 * @param inBand how many of those lay in the central 90% of their prediction; a count or a bool on its edge counts in
 *     part, so that a right model has 90% there too
 * @param residuals the figures for each number that the model observes
 * @param findings what is wrong, and what to change; empty unless the status is {@code MISFIT}
 */
public record Assessment(
        Status status,
        long steps,
        long gaps,
        double logLikelihood,
        long readings,
        long inBand,
        List<Residuals> residuals,
        List<Finding> findings) {

    /**
     * Gives the share of the readings that lay in their 90% band.
     *
     * @return about 0.9 for a right model; NaN if no reading was judged
     */
    public double coverage() {
        return (double) inBand / (double) readings;
    }

    /**
     * Puts the status into words.
     *
     * @return one short sentence, without its capital and its full stop
     */
    public String summary() {
        return switch (status) {
            case OK -> "the model fits the readings";
            case MISFIT -> "the model does not fit the readings";
            case TOO_FEW ->
                readings == 0 && gaps < steps
                        ? "the model is not judged, since its readings have no predictions"
                        : "there are too few readings to judge the model";
        };
    }

    /** The verdict in a word. */
    public enum Status {
        /** The residuals are as the model says they should be, or too nearly so to matter. */
        OK,
        /** There are findings. */
        MISFIT,
        /** Nothing was found, but no number was read 20 times. */
        TOO_FEW;

        /**
         * Gives the status as the service writes it.
         *
         * @return a name such as {@code too_few}
         */
        public String id() {
            return name().toLowerCase(Locale.ROOT);
        }
    }

    /**
     * The residuals of one number that the model observes. Each is on a standard normal scale: it is {@link Prediction#z}
     * for a Gaussian prediction, and otherwise the z that has as much probability below it as the reading has.
     *
     * @param name as {@link Prediction#name} gives it
     * @param readings how many were judged
     * @param missing how many were missing
     * @param inBand how many of the judged lay in their 90% band
     * @param mean the residuals' mean, which should be near 0; NaN if there are none
     * @param size their root mean square, which should be near 1; NaN if there are none
     * @param correlation that of each with the next, which should be near 0; NaN if it is not known
     */
    public record Residuals(
            String name, long readings, long missing, long inBand, double mean, double size, double correlation) {}

    /**
     * A way in which the model does not fit.
     *
     * @param code {@code too_large}, {@code too_small}, {@code biased}, {@code correlated}, {@code cycle},
     *     {@code outliers} or {@code bad_start}; later releases may add codes
     * @param name the reading that shows it, as {@link Prediction#name} gives it
     * @param message what was seen, and what to change
     */
    public record Finding(String code, String name, String message) {}
}
