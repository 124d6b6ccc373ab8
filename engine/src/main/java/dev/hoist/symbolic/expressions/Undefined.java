package dev.hoist.symbolic.expressions;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * In place of a value that could not be computed. It passes through arithmetic, and fails the tick only if it reaches
 * something that needs it, so a fault in the side of an {@code if} that is not taken does no harm.
 */
public record Undefined(Kind kind, int line, String detail) implements Expr {
    /** What {@code pre} gives at the first step. */
    public static final Undefined NOTHING_YET = new Undefined(Kind.NOTHING_YET, 0, "");

    /** A mean or a variance that does not exist. */
    public static final Undefined NO_MOMENT = new Undefined(Kind.NO_MOMENT, 0, "");

    /** Why a value is undefined. An operation on two undefined values gives the kind that is listed first. */
    public enum Kind {
        NOTHING_YET,
        /** The detail says what went wrong. */
        FAULT,
        /** A missing input that has reached something other than arithmetic. The detail is the message. */
        MISUSED,
        /** The detail is the input's name. */
        MISSING,
        NO_MOMENT
    }

    public static Undefined fault(int line, String message) {
        return new Undefined(Kind.FAULT, line, message);
    }

    /**
     * The result of arithmetic on this. It is a new object, because a forecast tells a missing input from a value
     * derived from it by identity.
     */
    Undefined derived() {
        return new Undefined(kind, line, detail);
    }

    /** The result when this reaches {@code use}, such as "a condition", which has no meaning for a missing input. */
    public Undefined reaching(int at, String use) {
        return kind == Kind.MISSING
                ? new Undefined(Kind.MISUSED, at, "the input `" + detail + "` is missing, but " + use + " needs it")
                : this;
    }

    /** The error for this reaching {@code use}. */
    public Fault toFault(int at, String use) {
        return switch (kind) {
            case MISSING -> reaching(at, use).toFault(at, use);
            case MISUSED -> new Fault(Fault.Kind.MISSING_INPUT, line, detail);
            case FAULT -> new Fault(Fault.Kind.BAD_PARAMETER, line, detail);
            case NOTHING_YET, NO_MOMENT -> new Fault(Fault.Kind.BAD_PARAMETER, at, use + " has no value at this step");
        };
    }

    /** The undefined number of the earliest {@link Kind} anywhere in the value, or null if all are defined. */
    public static @Nullable Undefined in(Value value) {
        if (value instanceof Table table) {
            return in(table.cells());
        }
        if (value instanceof Compound compound) {
            return in(compound.items());
        }
        return value instanceof Undefined undefined ? undefined : null;
    }

    public static @Nullable Undefined in(List<? extends Value> values) {
        Undefined prevailing = null;
        for (Value value : values) {
            Undefined found = in(value);
            if (found != null && (prevailing == null || found.kind.compareTo(prevailing.kind) < 0)) {
                prevailing = found;
            }
        }
        return prevailing;
    }
}
