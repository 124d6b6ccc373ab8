package dev.hoist.compile.graph;

/** Bounds on what the compiler accepts; {@code dev.hoist.Limits} says what each means. */
public record CompileLimits(int sourceChars, int nesting, int inlinedSize, int sequenceSize) {}
