package dev.hoist.service.messages;

import com.fasterxml.jackson.annotation.JsonUnwrapped;
import dev.hoist.service.errors.Code;
import dev.hoist.service.errors.Refusal;
import dev.hoist.service.json.JsonRecords;

/** Writes a {@link Refusal} as a socket's error message or an HTTP problem, and reads the message back. */
public final class ErrorJson {
    private record Message(
            String type,
            String code,
            String message,
            @JsonUnwrapped Refusal.Details details) {}

    /** RFC 9457. It has {@code code} and {@code message} too, so that a client can handle both kinds alike. */
    private record Problem(
            String type,
            String title,
            int status,
            String detail,
            String code,
            String message,
            @JsonUnwrapped Refusal.Details details) {}

    private ErrorJson() {}

    /** The error message of a socket. */
    public static byte[] toMessage(Refusal refusal) {
        return JsonRecords.bytes(new Message("error", refusal.code().id(), refusal.getMessage(), refusal.details()));
    }

    /** The body of an HTTP response. */
    public static byte[] toProblem(Refusal refusal, String title) {
        String message = refusal.getMessage();
        return JsonRecords.bytes(new Problem(
                "about:blank", title, refusal.status(), message, refusal.code().id(), message, refusal.details()));
    }

    /** The refusal that {@link #toMessage} wrote, perhaps on a node of a later release. */
    public static Refusal fromMessage(int status, byte[] json) {
        Message read = JsonRecords.parse(json, Message.class);
        return new Refusal(Code.withId(read.code()).orElse(Code.INTERNAL), status, read.message(), read.details());
    }

    /** Loads databind, so that the first error does not hold up an event loop while that happens. */
    public static void warmUp() {
        Refusal sample = new Refusal(Code.INTERNAL, "");
        var unused = toProblem(fromMessage(sample.status(), toMessage(sample)), "");
    }
}
