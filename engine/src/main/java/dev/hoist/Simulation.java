package dev.hoist;

import dev.hoist.impl.SimulatedStream;
import java.util.Map;

/** One stream drawn from a model. Not thread-safe. */
public sealed interface Simulation permits SimulatedStream {
    /**
     * Draws the next step. What the model observes is drawn, whether the tick gives it or not.
     *
     * @param given the inputs that the model needs, and the signals that are present
     * @return the step
     * @throws HoistException with {@code MISSING_INPUT} if a needed input is not given, or {@code BAD_PARAMETER} if the
     *     model fails or cannot be simulated
     */
    Step next(Tick given);

    /**
     * One simulated step.
     *
     * @param observations the inputs that were drawn, by name
     * @param outputs the true value of each output, by name
     */
    record Step(Map<String, Object> observations, Map<String, Object> outputs) {}
}
