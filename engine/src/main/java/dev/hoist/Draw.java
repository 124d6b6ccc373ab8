package dev.hoist;

/**
 * A random variable that is drawn rather than kept exact.
 *
 * @param name what the source calls it
 * @param line the line of its {@code sample}
 * @param reason why no exact rule applies
 */
public record Draw(String name, int line, String reason) {}
