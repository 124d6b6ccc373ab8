package dev.hoist.symbolic;

/** The record that a variable was drawn, and why. */
public record Drawn(Origin origin, String reason) {}
