package dev.hoist;

import java.util.Locale;

/** Why the engine refused something. Later releases may add codes. */
public enum ErrorCode {
    /** The source does not compile; the exception is a {@link CompileException}. */
    BAD_MODEL,
    /** A filter option is out of range, or overrides a parameter that the model lacks or with the wrong type. */
    BAD_OPTION,
    /** A tick names something that is not an input. */
    UNKNOWN_INPUT,
    /** An input has the wrong type or size, or is not finite. */
    BAD_INPUT,
    /** A missing input reached something other than an {@code observe}. */
    MISSING_INPUT,
    /** A parameter out of its domain, an overflow, an index out of range or a division by zero. */
    BAD_PARAMETER,
    /** The model gives the tick's readings probability zero. */
    IMPOSSIBLE_OBSERVATION,
    /** An exact answer was required, and it would take a random draw. */
    WOULD_SAMPLE,
    /** One of the {@link Limits}, or a {@link MemoryBudget}, would be passed. */
    LIMIT_EXCEEDED,
    /** A snapshot is damaged, is of another model, or is of a newer format. */
    BAD_SNAPSHOT,
    /** The condition given to {@link Filter#cancelWhen} came true. */
    CANCELLED;

    /**
     * Gives the code as the service writes it.
     *
     * @return a name such as {@code bad_input}
     */
    public String id() {
        return name().toLowerCase(Locale.ROOT);
    }
}
