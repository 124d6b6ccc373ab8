package dev.hoist;

/** A random variable that is drawn rather than kept exact, with its line in the model and the reason. */
public record Draw(String name, int line, String reason) {}
