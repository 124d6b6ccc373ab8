package dev.hoist.service.messages;

import dev.hoist.service.errors.Code;
import dev.hoist.service.errors.Refusal;
import dev.hoist.service.json.Fields;
import dev.hoist.service.json.Json;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Writes a {@link Refusal} as a socket's error message or an HTTP problem, and reads the message back. */
public final class ErrorJson {
    private ErrorJson() {}

    /** The error message of a socket. */
    public static byte[] toMessage(Refusal refusal) {
        Map<String, @Nullable Object> fields =
                Json.object("type", "error", "code", refusal.code().id(), "message", refusal.getMessage());
        fields.putAll(refusal.details());
        return Json.bytes(fields);
    }

    /** The RFC 9457 problem of an HTTP response. It has {@code message} too, so that one handler serves for both. */
    public static byte[] toProblem(Refusal refusal, String title) {
        Map<String, @Nullable Object> fields =
                Json.object("type", "about:blank", "title", title, "status", refusal.status());
        fields.putAll(Json.object(
                "detail", refusal.getMessage(), "code", refusal.code().id(), "message", refusal.getMessage()));
        fields.putAll(refusal.details());
        return Json.bytes(fields);
    }

    /** The refusal that {@link #toMessage} wrote. */
    public static Refusal fromMessage(int status, byte[] message) {
        Fields fields = new Fields(Json.parse(message), "an error", Code.INTERNAL);
        Map<String, Object> details = new LinkedHashMap<>();
        fields.members().forEach((name, value) -> {
            if (value != null && !List.of("type", "code", "message").contains(name)) {
                details.put(name, value);
            }
        });
        return new Refusal(
                Code.withId(fields.text("code")).orElse(Code.INTERNAL), status, fields.text("message"), details);
    }
}
