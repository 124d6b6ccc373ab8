package dev.hoist;

import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;

/** What one step gives. Immutable. */
public sealed interface Posterior permits ReportedPosterior {
    /** Counts from 1. */
    long step();

    /** Whether no random draw went into this answer. */
    boolean exact();

    /** The log predictive density of this tick's observations; 0 if there were none. */
    double logLikelihood();

    /** The effective sample size, once the state has been drawn from. */
    OptionalDouble ess();

    /** The outputs, in the order of {@link Model#outputs}. */
    Map<String, Summary> outputs();

    /** The mean of a float or an int output, or the probability of a bool; NaN if it does not exist. */
    double mean(String output);

    /** The same for the output at this index of {@link Model#outputs}. It allocates nothing. */
    double mean(int output);

    /**
     * The same for one number of an output such as a vector, counting its numbers from 0, first to last. A list counts as
     * one, its length, and an enumeration as its case's index. It allocates nothing.
     */
    double mean(int output, int component);

    /** The variance of a float, an int or a bool output; NaN if it does not exist. */
    double variance(String output);

    /** The same for the output at this index of {@link Model#outputs}. It allocates nothing. */
    double variance(int output);

    /** The variance that goes with {@link #mean(int, int)}. */
    double variance(int output, int component);

    /** Present if the options ask for it. */
    Optional<Covariance> covariance();

    /** Signs that the particles no longer stand for the posterior. */
    List<Warning> warnings();

    /** Whether the particles were resampled after this step. */
    boolean resampled();

    /** Whether every particle ran in a compiled kernel. The answer does not depend on it. */
    boolean compiled();

    /** The covariance of the float outputs and their components, such as {@code x[0]}; NaN where it does not exist. */
    record Covariance(List<String> names, List<List<Double>> matrix) {}

    /** The code is {@code low_ess} or {@code collapsed}, and the message says what to try. */
    record Warning(String code, String message) {}
}
