package dev.hoist.filter;

/** What a filter does where no rule applies; {@code dev.hoist.Fallback} says what each means. */
public enum FallbackMode {
    AUTO,
    MOMENTS,
    DRAW
}
