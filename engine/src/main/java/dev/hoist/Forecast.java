package dev.hoist;

import java.util.Map;

/**
 * The prediction of one future step.
 *
 * @param step its number, counting on from the filter's
 * @param exact whether no random draw went into it
 * @param outputs the prediction of each output
 * @param observations the prediction of each input that the model observes and the tick left out
 */
public record Forecast(long step, boolean exact, Map<String, Summary> outputs, Map<String, Summary> observations) {}
