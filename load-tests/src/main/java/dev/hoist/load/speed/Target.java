package dev.hoist.load.speed;

import dev.hoist.load.report.TextTable;

/** A bound that a figure should keep to. */
public record Target(Bound bound, double value) {
    /** Which side of the value passes. */
    public enum Bound {
        AT_MOST,
        AT_LEAST,
        NONE
    }

    static Target atMost(double value) {
        return new Target(Bound.AT_MOST, value);
    }

    static Target atLeast(double value) {
        return new Target(Bound.AT_LEAST, value);
    }

    static Target none() {
        return new Target(Bound.NONE, 0);
    }

    boolean heldBy(double figure) {
        return bound == Bound.NONE || (bound == Bound.AT_MOST ? figure <= value : figure >= value);
    }

    String describe() {
        return bound == Bound.NONE ? "" : (bound == Bound.AT_MOST ? "at most " : "at least ") + TextTable.number(value);
    }
}
