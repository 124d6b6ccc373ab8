package dev.hoist;

import java.util.List;

/**
 * One random variable that a filter holds between steps.
 *
 * @param name unique in the state
 * @param line the line of the source that made it
 * @param distribution its distribution given its parents, in the language's notation
 * @param parents the names of the variables that its distribution mentions
 */
public record StateVariable(String name, int line, String distribution, List<String> parents) {}
