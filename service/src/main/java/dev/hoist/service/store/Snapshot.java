package dev.hoist.service.store;

/** The engine's bytes for a filter at one step. */
@SuppressWarnings("ArrayRecordComponent") // Never compared or changed, and too large to copy.
public record Snapshot(long step, byte[] bytes) {
    /** A snapshot past this size takes so long to write that it must not share a commit with other sessions. */
    public static final int LARGE_BYTES = 1 << 20;

    public boolean large() {
        return bytes.length > LARGE_BYTES;
    }
}
