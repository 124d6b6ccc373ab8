package dev.hoist.syntax;

/** A fault in a model's source. The message says what is wrong and what to do, without the position. */
public final class SourceError extends RuntimeException {
    private static final long serialVersionUID = 1L;

    private final int line;
    private final int column;
    private final boolean pastLimit;

    public SourceError(Position position, String message) {
        this(position, message, false);
    }

    private SourceError(Position position, String message, boolean pastLimit) {
        super(message);
        this.line = position.line();
        this.column = position.column();
        this.pastLimit = pastLimit;
    }

    /** The source may be sound, but is larger than a limit allows. The message names that limit. */
    public static SourceError limit(Position position, String message) {
        return new SourceError(position, message, true);
    }

    public Position position() {
        return new Position(line, column);
    }

    public boolean pastLimit() {
        return pastLimit;
    }
}
