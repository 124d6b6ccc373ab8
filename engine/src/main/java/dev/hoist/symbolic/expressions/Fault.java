package dev.hoist.symbolic.expressions;

/** Ends a tick. Thrown without a stack trace: it reports on the model or the data, not on the engine. */
public final class Fault extends RuntimeException {
    private static final long serialVersionUID = 1L;

    /** Each has an error code of the same name in the public API. */
    public enum Kind {
        MISSING_INPUT,
        BAD_PARAMETER,
        IMPOSSIBLE_OBSERVATION,
        WOULD_SAMPLE,
        LIMIT_EXCEEDED,
        BAD_SNAPSHOT
    }

    private final Kind kind;
    private final int line;
    private final String detail;

    /** The line is 0 if no one line is at fault. */
    public Fault(Kind kind, int line, String message) {
        super(line > 0 ? "line " + line + ": " + message : message, null, false, false);
        this.kind = kind;
        this.line = line;
        this.detail = message;
    }

    public Kind kind() {
        return kind;
    }

    /** The message without its line. */
    public String detail() {
        return detail;
    }

    public int line() {
        return line;
    }
}
