package dev.hoist.service.store;

/** How many ticks a session has after its snapshot, which loading it would replay. */
public record SnapshotLag(String id, long key, long ticks) {}
