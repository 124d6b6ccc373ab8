package dev.hoist;

import java.util.List;

/** The source was refused, with the code {@code BAD_MODEL} or {@code LIMIT_EXCEEDED}. */
public final class CompileException extends HoistException {
    private static final long serialVersionUID = 1L;

    /** The first fault. */
    private final Diagnostic diagnostic;

    CompileException(ErrorCode code, Diagnostic diagnostic) {
        super(code, diagnostic.toString(), diagnostic.line());
        this.diagnostic = diagnostic;
    }

    /**
     * Lists the faults that were found.
     *
     * @return at least one
     */
    public List<Diagnostic> diagnostics() {
        return List.of(diagnostic);
    }
}
