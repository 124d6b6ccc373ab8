package dev.hoist.step;

import dev.hoist.symbolic.methods.Inference;
import dev.hoist.symbolic.methods.StepLink;
import java.util.List;

/**
 * The settings that change what a step computes, and so need kernels of their own.
 *
 * @param approximates whether to approximate and enumerate before drawing; only semi-symbolic inference can. For a backward
 *     step, whether the filter was not exact
 * @param overridden the indices of the parameters that the session gives, in ascending order
 */
public record Variant(
        Inference.Kind method,
        boolean approximates,
        List<Integer> overridden,
        boolean quantiles,
        boolean covariance,
        Mode mode) {
    /** What becomes of an {@code observe} of an input. */
    public enum Mode {
        /** It conditions, and is skipped if the input is missing. */
        FILTER,
        /** A missing input is predicted. */
        FORECAST,
        /** The input is drawn. */
        SIMULATE,
        /** Each reading is predicted, and none is conditioned on. The step has no outputs, and leaves no state. */
        PREDICT,
        /** As {@link #FILTER}, for a smoother: the step's {@link StepLink} follows its summary. */
        FILTER_AND_LINK,
        /** The same, with no summary of the outputs. */
        LINK,
        /** There is none: the step is a smoother's {@link BackwardStep}. */
        BACKWARD;

        public boolean links() {
            return this == FILTER_AND_LINK || this == LINK;
        }

        /** Whether the inputs that are missing join the outputs. */
        public boolean predictsInputs() {
            return this == FORECAST || this == SIMULATE;
        }
    }
}
