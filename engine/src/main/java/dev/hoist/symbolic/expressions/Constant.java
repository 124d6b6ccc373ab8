package dev.hoist.symbolic.expressions;

import dev.hoist.trace.Num;
import org.jspecify.annotations.Nullable;

/** A number that depends on no random variable. */
public record Constant(Num number) implements Expr {
    public static final Constant ZERO = new Constant(Num.ZERO);
    public static final Constant ONE = new Constant(Num.ONE);

    public static Constant of(double known) {
        return new Constant(Num.of(known));
    }

    @Override
    public boolean isTabulated() {
        return true;
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof Constant constant && number.sameAs(constant.number);
    }

    @Override
    public int hashCode() {
        return Double.hashCode(number.peek() + 0.0);
    }

    /** Whether the expression is known to be this number. */
    public static boolean is(Expr expr, double known) {
        return expr instanceof Constant constant && constant.number.is(known);
    }
}
