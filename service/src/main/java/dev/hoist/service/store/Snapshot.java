package dev.hoist.service.store;

/** The engine's bytes for a filter at one step. */
@SuppressWarnings("ArrayRecordComponent") // Never compared or changed, and too large to copy.
public record Snapshot(long step, byte[] bytes) {}
