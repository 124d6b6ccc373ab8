package dev.hoist.symbolic.expressions;

/** What the model calls a random variable, and where it comes from. */
public record Origin(String name, int line) {
    @Override
    public String toString() {
        return "`" + name + "`";
    }
}
