package dev.hoist.syntax;

/** A place in a model's source. Both numbers count from 1, and a column counts code points. */
public record Position(int line, int column) {}
