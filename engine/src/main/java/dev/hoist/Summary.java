package dev.hoist;

import java.util.List;
import java.util.Map;

/** The posterior of one output. A moment that does not exist, such as a Cauchy variable's mean, is NaN. */
public sealed interface Summary {
    /** A float, with one quantile for each probability in the options. */
    record OfFloat(double mean, double variance, List<Double> quantiles) implements Summary {}

    /** A bool, and the probability that it is true. */
    record OfBool(double p) implements Summary {}

    /** An int. {@code probs} is in ascending order, and is empty if the int has more than 64 values. */
    record OfInt(double mean, double variance, Map<Long, Double> probs) implements Summary {}

    /** An enumeration, with every case in the order of the declaration. */
    record OfEnum(Map<String, Double> probs) implements Summary {}

    /** An array of floats. */
    record OfVector(List<OfFloat> components) implements Summary {}

    /** A tuple, or any other array. */
    record OfItems(List<Summary> items) implements Summary {}

    /** A record. */
    record OfRecord(Map<String, Summary> fields) implements Summary {}

    /** A list. The items are those of the heaviest particle. */
    record OfList(OfInt length, List<Summary> items) implements Summary {}
}
