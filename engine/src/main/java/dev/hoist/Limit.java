package dev.hoist;

import java.util.Locale;

/** A bound on what one model or one call may cost. A refusal names it by its {@link #id}. */
public enum Limit {
    /** Characters in a model's source. */
    SOURCE_CHARS(262_144),
    /** How deeply expressions, patterns, types and calls may nest. */
    NESTING(200),
    /** Operations in a model once every call is inlined. */
    INLINED_SIZE(100_000),
    /** Items in a list, or cells in a vector or a matrix. */
    SEQUENCE_SIZE(65_536),
    /** Particles in a filter. */
    PARTICLES(10_000_000),
    /** Operations for one particle in one tick. */
    PARTICLE_WORK(20_000_000),
    /** Operations for all the particles in one tick. */
    TICK_WORK(10_000_000_000L),
    /** Steps in one forecast. */
    FORECAST_STEPS(10_000),
    /** Ticks in a series that is smoothed or fitted. */
    SERIES_STEPS(100_000_000),
    /** Passes over the series in one fit. */
    FIT_PASSES(200_000);

    private final long defaultValue;

    Limit(long defaultValue) {
        this.defaultValue = defaultValue;
    }

    /**
     * Gives the value that {@link Limits#defaults} has.
     *
     * @return the default
     */
    public long defaultValue() {
        return defaultValue;
    }

    /**
     * Gives the limit's name in messages.
     *
     * @return a name such as {@code source_chars}
     */
    public String id() {
        return name().toLowerCase(Locale.ROOT);
    }
}
