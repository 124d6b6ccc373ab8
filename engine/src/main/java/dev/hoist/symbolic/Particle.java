package dev.hoist.symbolic;

import java.util.List;
import org.jspecify.annotations.Nullable;

/** One hypothesis about the stream: the program's memory, in which null is an empty slot, and its random variables. */
public record Particle(List<@Nullable Value> memory, SymbolicState state) {}
