package dev.hoist.service.errors;

import dev.hoist.CompileException;
import dev.hoist.HoistException;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.CompletionException;
import java.util.concurrent.CompletionStage;
import org.jspecify.annotations.Nullable;

/** An answer of "no", meant for the user. It has no stack trace, so bad input costs little. Immutable. */
public final class Refusal extends RuntimeException {
    private static final long serialVersionUID = 1L;
    private static final int QUOTED_CHARS = 60;

    private final Code code;
    private final int status;
    private final transient Map<String, Object> details;

    public Refusal(Code code, String message) {
        this(code, code.status(), message);
    }

    public Refusal(Code code, int status, String message) {
        this(code, status, message, Map.of());
    }

    public Refusal(Code code, int status, String message, Map<String, Object> details) {
        super(message, null, false, false);
        this.code = code;
        this.status = status;
        this.details = details;
    }

    /** The engine's refusal, in the service's terms. */
    public static Refusal of(HoistException cause) {
        Refusal refusal = new Refusal(Code.of(cause.code()), cause.getMessage());
        if (cause instanceof CompileException compile) {
            return refusal.with("diagnostics", compile.diagnostics());
        }
        return cause.line().isPresent() ? refusal.with("line", cause.line().getAsInt()) : refusal;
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

    /** This refusal, with one more field for programs to read. */
    public Refusal with(String field, Object value) {
        Map<String, Object> more = new LinkedHashMap<>(details);
        more.put(field, value);
        return new Refusal(code, status, getMessage(), more);
    }

    /** This refusal, with the place that it concerns before its message. */
    public Refusal at(String place) {
        return new Refusal(code, status, place + ": " + getMessage(), details);
    }

    /** A field that {@link #with} added. */
    public @Nullable Object detail(String field) {
        return details.get(field);
    }

    /** All the fields that {@link #with} added, in that order. */
    public Map<String, Object> details() {
        return Collections.unmodifiableMap(details);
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
