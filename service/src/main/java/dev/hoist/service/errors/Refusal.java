package dev.hoist.service.errors;

import com.fasterxml.jackson.annotation.JsonInclude;
import dev.hoist.CompileException;
import dev.hoist.Diagnostic;
import dev.hoist.HoistException;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.concurrent.CompletionException;
import java.util.concurrent.CompletionStage;
import org.jspecify.annotations.Nullable;

/** An error that is meant for the user. It has no stack trace, so bad input costs little. Immutable. */
public final class Refusal extends RuntimeException {
    private static final long serialVersionUID = 1L;
    private static final int QUOTED_CHARS = 60;

    private final Code code;
    private final int status;
    private final transient Details details;

    /**
     * What programs can read beside the message. A part that does not apply is null.
     *
     * @param diagnostics the faults of a source that does not compile
     * @param line the line of the model that is at fault
     * @param epoch the session's epoch, for a tick that named another
     * @param nextStep the step that the session expects next
     */
    @JsonInclude(JsonInclude.Include.NON_NULL)
    public record Details(
            @Nullable List<Diagnostic> diagnostics,
            @Nullable Integer line,
            @Nullable Long epoch,
            @Nullable Long nextStep) {
        static final Details NONE = new Details(null, null, null, null);
    }

    public Refusal(Code code, String message) {
        this(code, code.status(), message);
    }

    public Refusal(Code code, int status, String message) {
        this(code, status, message, Details.NONE);
    }

    public Refusal(Code code, int status, String message, Details details) {
        super(message, null, false, false);
        this.code = code;
        this.status = status;
        this.details = details;
    }

    /** The engine's refusal, in the service's terms. */
    public static Refusal of(HoistException cause) {
        Code code = Code.of(cause.code());
        Details details = cause instanceof CompileException compile
                ? new Details(compile.diagnostics(), null, null, null)
                : new Details(null, cause.line().isPresent() ? cause.line().getAsInt() : null, null, null);
        return new Refusal(code, code.status(), cause.getMessage(), details);
    }

    /** Waits for the work, and throws its refusal as it is. */
    public static <T> T await(CompletionStage<T> work) {
        try {
            return work.toCompletableFuture().join();
        } catch (CompletionException e) {
            throw e.getCause() instanceof Refusal refusal ? refusal : e;
        }
    }

    /** The user's text in quotes, cut short and with control characters made visible, to go into a message. */
    public static String quote(String text) {
        StringBuilder quoted = new StringBuilder("'");
        text.codePoints().limit(QUOTED_CHARS).forEach(point -> {
            if (Character.isISOControl(point)) {
                quoted.append(String.format(Locale.ROOT, "\\x%02x", point));
            } else {
                quoted.appendCodePoint(point);
            }
        });
        return quoted + (text.codePointCount(0, text.length()) > QUOTED_CHARS ? "...'" : "'");
    }

    public Refusal withEpoch(long epoch) {
        return new Refusal(
                code,
                status,
                getMessage(),
                new Details(details.diagnostics(), details.line(), epoch, details.nextStep()));
    }

    public Refusal withNextStep(long step) {
        return new Refusal(
                code, status, getMessage(), new Details(details.diagnostics(), details.line(), details.epoch(), step));
    }

    /** This refusal, with the place that it concerns before its message. */
    public Refusal at(String place) {
        return new Refusal(code, status, place + ": " + getMessage(), details);
    }

    public Details details() {
        return details;
    }

    public Code code() {
        return code;
    }

    public int status() {
        return status;
    }

    @Override
    public String getMessage() {
        return Objects.requireNonNull(super.getMessage());
    }
}
