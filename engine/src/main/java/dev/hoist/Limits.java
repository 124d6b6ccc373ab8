package dev.hoist;

import java.util.EnumMap;

/** A value for each {@link Limit}. Immutable. */
public final class Limits {
    private static final Limits DEFAULTS = new Limits(new EnumMap<>(Limit.class));

    private final EnumMap<Limit, Long> changed;

    private Limits(EnumMap<Limit, Long> changed) {
        this.changed = changed;
    }

    /**
     * Gives the default limits.
     *
     * @return each at its {@link Limit#defaultValue}
     */
    public static Limits defaults() {
        return DEFAULTS;
    }

    /**
     * Changes one limit, in a copy.
     *
     * @param limit which one
     * @param value its new value
     * @return the new limits
     * @throws HoistException with {@code BAD_OPTION} if the value is below 1
     */
    public Limits with(Limit limit, long value) {
        if (value < 1) {
            throw new HoistException(
                    ErrorCode.BAD_OPTION, "the limit " + limit.id() + " must be at least 1, but is " + value);
        }
        EnumMap<Limit, Long> copy = new EnumMap<>(changed);
        copy.put(limit, value);
        return new Limits(copy);
    }

    /**
     * Reads one limit.
     *
     * @param limit which one
     * @return its value
     */
    public long get(Limit limit) {
        return changed.getOrDefault(limit, limit.defaultValue());
    }
}
