package dev.hoist;

import java.util.List;

/**
 * One variable of a symbolic state.
 *
 * @param name unique in the state
 * @param distribution its law given its parents, in the language's notation
 */
public record StateVariable(String name, int line, String distribution, List<String> parents) {}
