package dev.hoist.impl;

import dev.hoist.CompileException;
import dev.hoist.Diagnostic;
import dev.hoist.ErrorCode;
import dev.hoist.HoistException;
import dev.hoist.symbolic.expressions.Fault;
import dev.hoist.syntax.Position;
import dev.hoist.syntax.SourceError;
import java.util.List;
import java.util.Objects;

/** Turns the engine's faults into the public exceptions, and quotes users' text in them. */
final class Errors {
    private static final int MAX_QUOTED = 60;
    private static final int MAX_LISTED = 30;
    /** How much of a long line is shown on each side of the caret. */
    private static final int EXCERPT_REACH = 100;

    private Errors() {}

    static HoistException of(ErrorCode code, String message) {
        return ApiAccess.get().refusal(code, message, 0);
    }

    static HoistException of(Fault fault) {
        return ApiAccess.get().refusal(codeOf(fault.kind()), Objects.requireNonNull(fault.getMessage()), fault.line());
    }

    static HoistException at(int step, Fault fault, String more) {
        return ApiAccess.get()
                .refusal(codeOf(fault.kind()), "step " + step + ": " + fault.getMessage() + more, fault.line());
    }

    static HoistException cancelled() {
        return of(ErrorCode.CANCELLED, "the step was cancelled, and changed nothing");
    }

    private static ErrorCode codeOf(Fault.Kind kind) {
        return switch (kind) {
            case MISSING_INPUT -> ErrorCode.MISSING_INPUT;
            case BAD_PARAMETER -> ErrorCode.BAD_PARAMETER;
            case IMPOSSIBLE_OBSERVATION -> ErrorCode.IMPOSSIBLE_OBSERVATION;
            case WOULD_SAMPLE -> ErrorCode.WOULD_SAMPLE;
            case LIMIT_EXCEEDED -> ErrorCode.LIMIT_EXCEEDED;
            case BAD_SNAPSHOT -> ErrorCode.BAD_SNAPSHOT;
        };
    }

    static CompileException of(SourceError error, String source) {
        Position at = error.position();
        return ApiAccess.get()
                .refusal(
                        error.pastLimit() ? ErrorCode.LIMIT_EXCEEDED : ErrorCode.BAD_MODEL,
                        new Diagnostic(
                                at.line(),
                                at.column(),
                                Objects.requireNonNull(error.getMessage()),
                                excerpt(source, at)));
    }

    /** A constant that cannot be computed is a fault of the source. */
    static CompileException inConstants(Fault fault, String source) {
        Position at = new Position(Math.max(1, fault.line()), 1);
        boolean pastLimit = fault.kind() == Fault.Kind.LIMIT_EXCEEDED;
        return of(pastLimit ? SourceError.limit(at, fault.detail()) : new SourceError(at, fault.detail()), source);
    }

    private static String excerpt(String source, Position at) {
        int start = source.startsWith("\uFEFF") ? 1 : 0;
        for (int line = 1; line < at.line() && source.indexOf('\n', start) >= 0; line++) {
            start = source.indexOf('\n', start) + 1;
        }
        int end = source.indexOf('\n', start);
        int[] line = source.substring(start, end < 0 ? source.length() : end)
                .stripTrailing()
                .codePoints()
                .toArray();
        int column = at.column() - 1;
        StringBuilder text = new StringBuilder();
        StringBuilder caret = new StringBuilder();
        for (int i = Math.max(0, column - EXCERPT_REACH); i < Math.min(line.length, column + EXCERPT_REACH); i++) {
            text.appendCodePoint(line[i] == '\t' ? '\t' : printable(line[i]));
            caret.append(i >= column ? "" : line[i] == '\t' ? "\t" : " ");
        }
        return text + "\n" + caret + "^";
    }

    private static int printable(int codePoint) {
        return Character.isISOControl(codePoint) || Character.getType(codePoint) == Character.FORMAT
                ? 0xFFFD
                : codePoint;
    }

    static String quote(String text) {
        StringBuilder quoted = new StringBuilder("'");
        text.codePoints().limit(MAX_QUOTED).forEach(codePoint -> quoted.appendCodePoint(printable(codePoint)));
        return quoted + (text.codePointCount(0, text.length()) > MAX_QUOTED ? "...'" : "'");
    }

    /** {@code kind} is "input", "output" or "parameter". */
    static HoistException unknown(ErrorCode code, String name, String kind, List<String> known) {
        String listed = String.join(", ", known.subList(0, Math.min(known.size(), MAX_LISTED)))
                + (known.size() > MAX_LISTED ? ", ..." : "");
        return of(
                code,
                quote(name) + " is not " + (kind.startsWith("p") ? "a " : "an ") + kind + "; "
                        + (known.isEmpty() ? "the model has none" : "the " + kind + "s are " + listed));
    }
}
