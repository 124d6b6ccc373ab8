package dev.hoist;

import java.util.Map;

/** One stream drawn from a model. Not thread-safe. */
public sealed interface Simulation permits DrawnStream {
    /** Draws the next step. The tick gives the inputs that the model needs, and says which signals are present. What the model observes is drawn, whether the tick gives it or not. */
    Step next(Tick given);

    /** The inputs that were drawn, and the true value of each output. */
    record Step(Map<String, Object> observations, Map<String, Object> outputs) {}
}
