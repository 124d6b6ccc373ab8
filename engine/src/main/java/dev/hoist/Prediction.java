package dev.hoist;

/**
 * What the model expected of one reading, given all earlier ticks. A bool counts as 0 or 1.
 *
 * @param input the input that holds the reading; empty if the model observes a formula, such as {@code log y}
 * @param name the number in that input, such as {@code y} or {@code fix[0]}; for a formula its place, such as {@code
 *     line 5}
 * @param reading what came; NaN if it was missing
 * @param mean the reading's expected value; NaN if there is none
 * @param variance its variance, the noise included; NaN if there is none
 * @param below the probability of a smaller reading than this one; NaN if it was missing, or that is not known
 * @param above the probability of a larger one; the two add up to less than 1 if an equal reading has a probability too
 */
public record Prediction(
        String input, String name, double reading, double mean, double variance, double below, double above) {

    /**
     * Gives the standardised residual.
     *
     * @return how many standard deviations the reading lay above the mean; NaN if either is unknown, and 0 if the
     *     reading was certain
     */
    public double z() {
        return reading == mean && variance == 0 ? 0 : (reading - mean) / Math.sqrt(variance);
    }
}
