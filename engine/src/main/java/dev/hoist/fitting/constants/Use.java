package dev.hoist.fitting.constants;

/**
 * What the likelihood does with a value, and so what range the value should keep to.
 *
 * @param input the index of the input whose units the value has, or has the square of; -1 if that is not known
 */
record Use(Role role, double low, double high, Ground ground, int input, Phase phase) {
    static final double INFINITY = Double.POSITIVE_INFINITY;

    enum Role {
        /** A distribution. */
        LAW,
        /** A term of a mean. */
        LOCATION,
        VARIANCE,
        /** What is squared to give a variance, or multiplies a standard Gaussian. */
        DEVIATION,
        /** Any other positive parameter of a distribution. */
        RATE,
        PROBABILITY,
        /** A vector of probabilities that add up to 1. */
        SIMPLEX,
        /** A covariance matrix. */
        COVARIANCE,
        /** An item off the diagonal of one. */
        CROSS_TERM,
        /** A covariance matrix that another constant scales. */
        PATTERN,
        /** It multiplies a random variable in a mean. */
        DYNAMICS,
        /** It multiplies an earlier step's noise, as in a moving average. */
        ECHO,
        /** It multiplies a known number in a mean. */
        WEIGHT,
        OTHER;

        /** Whether a value with this role has a meaning on both sides of 0. */
        boolean isSigned() {
            return this == LOCATION || this == DYNAMICS || this == ECHO || this == WEIGHT;
        }
    }

    /** Why the range should hold, from the surest reason to the least sure. */
    enum Ground {
        /** The filter fails outside it. */
        NECESSARY,
        /** The factors of a positive product are taken to be positive. */
        PRODUCT,
        /** So are the terms of a positive sum. */
        SUM
    }

    /** When the value is used. */
    enum Phase {
        ALWAYS,
        /** It is computed at the first step, and kept. */
        KEPT,
        /** It only sets the first step's prior. */
        PRIOR
    }

    static Use of(Role role, int input) {
        return new Use(role, -INFINITY, INFINITY, Ground.NECESSARY, input, Phase.ALWAYS);
    }

    /** Another role, in any range. */
    Use as(Role other) {
        return as(other, -INFINITY, INFINITY);
    }

    Use as(Role other, double least, double most) {
        return new Use(other, least, most, Ground.NECESSARY, input, phase);
    }

    /** A use of which nothing is known but its phase. */
    Use opaque() {
        return as(Role.OTHER).withInput(-1);
    }

    Use withRole(Role other) {
        return new Use(other, low, high, ground, input, phase);
    }

    /** The ends may come in either order. */
    Use within(double one, double other) {
        return new Use(role, Math.min(one, other) + 0.0, Math.max(one, other) + 0.0, ground, input, phase);
    }

    /** With a ground that is no surer than this one. */
    Use assuming(Ground other) {
        return new Use(role, low, high, other.compareTo(ground) > 0 ? other : ground, input, phase);
    }

    Use withInput(int other) {
        return new Use(role, low, high, ground, other, phase);
    }

    Use during(Phase other) {
        return new Use(role, low, high, ground, input, other);
    }

    boolean isFree() {
        return low == -INFINITY && high == INFINITY;
    }
}
