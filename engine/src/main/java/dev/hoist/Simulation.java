package dev.hoist;

import java.util.Map;

/** One stream drawn from a model. Not thread-safe. */
public interface Simulation {
    /** Draws the next step. The tick gives the inputs that the model needs; the observed ones it leaves out are drawn. */
    Step next(Tick given);

    /** The inputs that were drawn, and the true value of each output. */
    record Step(Map<String, Object> observations, Map<String, Object> outputs) {}
}
