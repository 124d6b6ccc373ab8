package dev.hoist.service.session;

import dev.hoist.service.json.JsonRecords;

/** What can be asked of one session, other than a tick. Nodes name these to each other. */
public enum SessionOperation {
    /** The body is the settings. */
    CREATE,
    /** Fails if there is no such session, and does not wait behind its ticks. */
    FIND,
    DESCRIBE,
    RESET,
    DELETE,
    /** The body is the request. */
    FORECAST,
    STATE,
    MODEL,
    EXPORT,
    /** The body is an export. */
    RESTORE;

    /** The response's body, and whether the operation made the id exist. */
    @SuppressWarnings("ArrayRecordComponent") // Never compared or changed, and too large to copy.
    public record Answer(boolean created, byte[] body) {
        static final Answer NOTHING = new Answer(false, new byte[0]);

        static Answer json(Object value) {
            return new Answer(false, JsonRecords.bytes(value));
        }
    }
}
