package dev.hoist.service.errors;

import dev.hoist.ErrorCode;
import java.util.Arrays;
import java.util.Locale;
import java.util.Optional;

/** Every error code that a client can meet, with the HTTP status that it usually has. */
public enum Code {
    BAD_JSON(400),
    BAD_REQUEST(400),
    UNAUTHORIZED(401),
    FORBIDDEN(403),
    NOT_FOUND(404),
    UNKNOWN_MODEL(404),
    UNKNOWN_SESSION(404),
    METHOD_NOT_ALLOWED(405),
    SESSION_EXISTS(409),
    READ_ONLY(409),
    STEP_CONFLICT(409),
    STALE_STEP(409),
    STEP_GAP(409),
    WRONG_EPOCH(409),
    CANCELLED(409),
    BAD_MODEL(422),
    BAD_OPTION(422),
    UNKNOWN_INPUT(422),
    BAD_INPUT(422),
    MISSING_INPUT(422),
    BAD_PARAMETER(422),
    IMPOSSIBLE_OBSERVATION(422),
    WOULD_SAMPLE(422),
    LIMIT_EXCEEDED(422),
    BAD_SNAPSHOT(422),
    INTERNAL(500),
    STORE_FAILED(503),
    UNAVAILABLE(503);

    private final int status;

    Code(int status) {
        this.status = status;
    }

    /** The engine's code in the service's terms. A code that the engine adds does not compile until it is listed here. */
    static Code of(ErrorCode code) {
        return switch (code) {
            case BAD_MODEL -> BAD_MODEL;
            case BAD_OPTION -> BAD_OPTION;
            case UNKNOWN_INPUT -> UNKNOWN_INPUT;
            case BAD_INPUT -> BAD_INPUT;
            case MISSING_INPUT -> MISSING_INPUT;
            case BAD_PARAMETER -> BAD_PARAMETER;
            case IMPOSSIBLE_OBSERVATION -> IMPOSSIBLE_OBSERVATION;
            case WOULD_SAMPLE -> WOULD_SAMPLE;
            case LIMIT_EXCEEDED -> LIMIT_EXCEEDED;
            case BAD_SNAPSHOT -> BAD_SNAPSHOT;
            case CANCELLED -> CANCELLED;
        };
    }

    /** The code with this {@link #id}, if this release knows it. */
    public static Optional<Code> withId(String id) {
        return Arrays.stream(values()).filter(code -> code.id().equals(id)).findFirst();
    }

    public int status() {
        return status;
    }

    public String id() {
        return name().toLowerCase(Locale.ROOT);
    }
}
