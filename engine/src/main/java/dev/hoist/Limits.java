package dev.hoist;

import java.util.EnumMap;

/** A value for each {@link Limit}. Immutable. */
public final class Limits {
    private static final Limits DEFAULTS = new Limits(new EnumMap<>(Limit.class));

    private final EnumMap<Limit, Long> changed;

    private Limits(EnumMap<Limit, Long> changed) {
        this.changed = changed;
    }

    public static Limits defaults() {
        return DEFAULTS;
    }

    /** These limits, with one changed to a positive value. */
    public Limits with(Limit limit, long value) {
        if (value < 1) {
            throw new HoistException(
                    ErrorCode.BAD_OPTION, "the limit " + limit.id() + " must be at least 1, but is " + value);
        }
        EnumMap<Limit, Long> copy = new EnumMap<>(changed);
        copy.put(limit, value);
        return new Limits(copy);
    }

    public long get(Limit limit) {
        return changed.getOrDefault(limit, limit.defaultValue());
    }

    int getInt(Limit limit) {
        return (int) Math.min(get(limit), Integer.MAX_VALUE);
    }
}
