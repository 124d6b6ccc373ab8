package dev.hoist;

import java.util.Objects;
import java.util.OptionalInt;

/** A refusal. The call that throws it has changed nothing. */
public sealed class HoistException extends RuntimeException permits CompileException, MemoryBudgetException {
    private static final long serialVersionUID = 1L;

    private final ErrorCode code;
    private final int line;

    HoistException(ErrorCode code, String message) {
        this(code, message, 0);
    }

    HoistException(ErrorCode code, String message, int line) {
        super(message);
        this.code = code;
        this.line = line;
    }

    public ErrorCode code() {
        return code;
    }

    /** The line of the model that is at fault, if one is. The message gives it too. */
    public OptionalInt line() {
        return line > 0 ? OptionalInt.of(line) : OptionalInt.empty();
    }

    @Override
    public String getMessage() {
        return Objects.requireNonNull(super.getMessage());
    }
}
