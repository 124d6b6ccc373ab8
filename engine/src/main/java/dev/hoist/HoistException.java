package dev.hoist;

import java.util.Objects;
import java.util.OptionalInt;

/** A refusal. The call that throws it has changed nothing. */
public sealed class HoistException extends RuntimeException permits CompileException, MemoryBudgetException {
    private static final long serialVersionUID = 1L;

    /** The kind of refusal. */
    private final ErrorCode code;
    /** The line at fault, or 0. */
    private final int line;

    HoistException(ErrorCode code, String message) {
        this(code, message, 0);
    }

    HoistException(ErrorCode code, String message, int line) {
        super(message);
        this.code = code;
        this.line = line;
    }

    /**
     * Gives the kind of refusal, for programs to decide on.
     *
     * @return the code
     */
    public ErrorCode code() {
        return code;
    }

    /**
     * Gives the line of the model that is at fault. The message has it too.
     *
     * @return the line, from 1; empty if no one line is at fault
     */
    public OptionalInt line() {
        return line > 0 ? OptionalInt.of(line) : OptionalInt.empty();
    }

    @Override
    public String getMessage() {
        return Objects.requireNonNull(super.getMessage());
    }
}
