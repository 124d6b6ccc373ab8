package dev.hoist.distribution;

import dev.hoist.compile.program.Type;
import dev.hoist.trace.Num;
import dev.hoist.trace.Op;

/** Ways to put a value's improbability on the scale of {@link Univariate#surprise}. */
public final class Surprises {
    private Surprises() {}

    /** From the log of a bound on the probability of so extreme a value. */
    public static Num ofLogTail(Num logTail) {
        return logTail.times(-2).plus(-2).apply(Op.MAX, Num.ZERO);
    }

    static Num besideGaussian(Num score, Num variance, Type.Scalar type) {
        // No int has a mass above 1, however small its variance.
        Num spread = variance.times(2 * Math.PI).plus(type == Type.Scalar.FLOAT ? 0 : 1);
        return score.times(-2).minus(spread.log()).apply(Op.MAX, Num.ZERO);
    }
}
