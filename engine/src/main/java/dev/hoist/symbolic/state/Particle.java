package dev.hoist.symbolic.state;

import dev.hoist.symbolic.expressions.Value;
import java.util.BitSet;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * One hypothesis about the stream: the program's memory, in which null is an empty slot, and its random variables.
 *
 * @param outgrown the slots whose expressions grew until they had to be drawn; they are drawn at every later step
 */
public record Particle(List<@Nullable Value> memory, BitSet outgrown, SymbolicState state) {}
