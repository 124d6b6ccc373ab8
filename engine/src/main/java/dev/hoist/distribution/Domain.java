package dev.hoist.distribution;

import dev.hoist.trace.Num;

/** The values that a parameter may take. A check accepts the valid range, so NaN fails by itself. */
public enum Domain {
    REAL("a finite number"),
    NON_NEGATIVE("at least 0"),
    POSITIVE("above 0"),
    PROBABILITY("from 0 to 1"),
    POSITIVE_PROBABILITY("above 0 and at most 1"),
    INTEGER("an int"),
    COUNT("at least 0");

    private final String rule;

    Domain(String rule) {
        this.rule = rule;
    }

    /** The words that follow "it must be" in a message. */
    public String rule() {
        return rule;
    }

    public boolean isInteger() {
        return this == INTEGER || this == COUNT;
    }

    public boolean contains(Num x) {
        return switch (this) {
            // An overflow is caught in the step's results, so these, the commonest parameters, need no guard.
            case REAL, INTEGER -> true;
            case NON_NEGATIVE, COUNT ->
                Num.ZERO.atMost(x).holds() && x.less(Num.INFINITY).holds();
            case POSITIVE -> Num.ZERO.less(x).holds() && x.less(Num.INFINITY).holds();
            case PROBABILITY -> Num.ZERO.atMost(x).holds() && x.atMost(Num.ONE).holds();
            case POSITIVE_PROBABILITY ->
                Num.ZERO.less(x).holds() && x.atMost(Num.ONE).holds();
        };
    }
}
