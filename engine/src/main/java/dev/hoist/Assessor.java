package dev.hoist;

import dev.hoist.impl.ResidualAssessor;

/**
 * Judges a model by how well it predicted each reading. Give it the posteriors of one series, in order, from a filter or
 * a smoother whose options ask for {@link FilterOptions.Builder#predictions}. Its memory does not grow with the series.
 * One thread at a time may use it. The same posteriors give the same assessment.
 */
public sealed interface Assessor permits ResidualAssessor {
    /**
     * Makes an assessor.
     *
     * @return one that has seen no steps
     */
    static Assessor create() {
        return new ResidualAssessor();
    }

    /**
     * Adds the next step.
     *
     * @param posterior its posterior; one without predictions adds only to the steps and the log likelihood
     */
    void add(Posterior posterior);

    /**
     * Judges the steps so far, and changes nothing. A right model is found at fault in at most about one series of a
     * hundred.
     *
     * @return the verdict
     */
    Assessment assessment();
}
