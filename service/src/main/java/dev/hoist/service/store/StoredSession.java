package dev.hoist.service.store;

import java.util.List;

/**
 * All that it takes to rebuild a session's filter.
 *
 * @param ticks in order, up to the head's step; those up to the snapshot's step are already in the snapshot
 */
public record StoredSession(SessionHead head, String source, Snapshot snapshot, List<StoredTick> ticks) {}
