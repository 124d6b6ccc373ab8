package dev.hoist;

import java.util.List;
import java.util.Map;

/** The posterior of one output. A moment that does not exist, such as a Cauchy variable's mean, is NaN. */
public sealed interface Summary {
    /**
     * A float.
     *
     * @param mean its mean
     * @param variance its variance
     * @param quantiles one for each probability in {@link FilterOptions#quantiles}
     */
    record OfFloat(double mean, double variance, List<Double> quantiles) implements Summary {}

    /**
     * A bool.
     *
     * @param p the probability that it is true; NaN if every draw that was made to summarise it met a fault
     */
    record OfBool(double p) implements Summary {}

    /**
     * An int.
     *
     * @param mean its mean
     * @param variance its variance
     * @param probs the probability of each value, in ascending order; empty if it has more than 64 values
     */
    record OfInt(double mean, double variance, Map<Long, Double> probs) implements Summary {}

    /**
     * An enumeration.
     *
     * @param probs the probability of every case, in the order of the declaration
     */
    record OfEnum(Map<String, Double> probs) implements Summary {}

    /**
     * An array of floats.
     *
     * @param components the summary of each
     */
    record OfVector(List<OfFloat> components) implements Summary {}

    /**
     * A tuple, or an array of anything but floats.
     *
     * @param items the summary of each
     */
    record OfItems(List<Summary> items) implements Summary {}

    /**
     * A record.
     *
     * @param fields the summary of each, in the order of the declaration
     */
    record OfRecord(Map<String, Summary> fields) implements Summary {}

    /**
     * A list.
     *
     * @param length the posterior of its length
     * @param items the items, as the particle with the most weight has them
     */
    record OfList(OfInt length, List<Summary> items) implements Summary {}
}
