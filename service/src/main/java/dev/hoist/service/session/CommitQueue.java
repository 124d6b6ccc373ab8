package dev.hoist.service.session;

import dev.hoist.Draw;
import dev.hoist.service.errors.Code;
import dev.hoist.service.errors.Failures;
import dev.hoist.service.errors.Refusal;
import dev.hoist.service.store.Append;
import dev.hoist.service.store.SessionHead;
import dev.hoist.service.store.Snapshot;
import dev.hoist.service.store.Store;
import dev.hoist.service.store.StoredTick;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Holds a session's replies until their ticks are committed. One commit is under way at a time, and the ticks that are
 * applied meanwhile make up the next. If a commit fails, the filter holds ticks that the store does not, so every later
 * reply is that failure and the session must be rebuilt from the store. Thread-safe.
 */
final class CommitQueue {
    private final Store store;
    private final Watchers watchers;
    private final String id;
    private final long key;
    private final long epoch;
    private final boolean durable;
    private @Nullable Group open;
    private boolean committing;
    private volatile int commitsSinceSnapshot;
    private volatile StreamPosition committed;
    private volatile long submittedStep;
    private volatile @Nullable Refusal failure;

    /** How far a session has come, with its last tick and the variables that were not exact by then. */
    record StreamPosition(
            long step,
            double totalLogLikelihood,
            long expiresMillis,
            @Nullable StoredTick last,
            List<Draw> sampled) {}

    private record Held(
            TickCall call,
            @Nullable StoredTick tick,
            boolean replayed,
            @Nullable Refusal refusal) {}

    private static final class Group {
        final List<Held> replies = new ArrayList<>();
        final List<StoredTick> ticks = new ArrayList<>();

        @Nullable
        StreamPosition position;

        @Nullable
        Snapshot snapshot;
    }

    CommitQueue(
            Store store,
            Watchers watchers,
            SessionHead head,
            boolean durable,
            @Nullable StoredTick last,
            List<Draw> sampled) {
        this.store = store;
        this.watchers = watchers;
        this.id = head.id();
        this.key = head.key();
        this.epoch = head.epoch();
        this.durable = durable;
        this.committed =
                new StreamPosition(head.step(), head.totalLogLikelihood(), head.expiresMillis(), last, sampled);
        this.submittedStep = head.step();
    }

    synchronized void applied(TickCall call, StoredTick tick, StreamPosition position) {
        Group group = open();
        group.replies.add(new Held(call, tick, false, null));
        group.ticks.add(tick);
        group.position = position;
    }

    /** The reply to a resent tick waits for a commit too, because the step that it repeats may not be committed yet. */
    synchronized void replayed(TickCall call, StoredTick tick) {
        open().replies.add(new Held(call, tick, true, null));
    }

    /** A refusal waits for a commit too, because its cause and its next step may depend on uncommitted ticks. */
    synchronized void refused(TickCall call, Refusal refusal) {
        open().replies.add(new Held(call, null, false, refusal));
    }

    synchronized void snapshot(Snapshot snapshot) {
        open().snapshot = snapshot;
        commitsSinceSnapshot = 0;
    }

    private Group open() {
        if (open == null) {
            open = new Group();
        }
        return open;
    }

    /** Starts a commit, unless one is under way, whose end then starts the next. */
    @SuppressWarnings("FutureReturnValueIgnored") // Both outcomes go to finish.
    void flush() {
        Group group;
        synchronized (this) {
            if (committing || open == null) {
                return;
            }
            group = open;
            open = null;
            committing = true;
            commitsSinceSnapshot += group.ticks.isEmpty() ? 0 : 1;
        }
        // In a shared store another node may have advanced the session, which would make a repeated reply or a refusal
        // wrong. An append without ticks checks for that.
        boolean needsStore = !group.ticks.isEmpty() || group.snapshot != null || store.shared();
        if (!durable || failure != null || !needsStore) {
            finish(group, null);
            return;
        }
        StreamPosition to = Objects.requireNonNullElse(group.position, committed);
        submittedStep = to.step();
        store.append(new Append(
                        key,
                        epoch,
                        committed.step(),
                        group.ticks,
                        to.totalLogLikelihood(),
                        to.expiresMillis(),
                        group.snapshot))
                .whenComplete((ignored, error) -> finish(group, error));
    }

    private void finish(Group group, @Nullable Throwable error) {
        if (error != null) {
            Refusal cause = Failures.explain(error);
            // After "unavailable" the commit may or may not have happened, so no next step can be given.
            failure = cause.code() == Code.UNAVAILABLE ? cause : cause.withNextStep(committed.step() + 1);
        } else if (failure == null && group.position != null) {
            committed = group.position;
        }
        try {
            group.replies.forEach(this::deliver);
        } finally {
            synchronized (this) {
                committing = false;
                notifyAll();
            }
            flush();
        }
    }

    private void deliver(Held held) {
        Refusal refusal = failure != null ? failure : held.refusal();
        if (refusal != null) {
            held.call().refuse(refusal);
            return;
        }
        StoredTick tick = Objects.requireNonNull(held.tick());
        held.call().answer(tick.posterior(), held.replayed());
        if (!held.replayed()) {
            watchers.publish(id, tick);
        }
    }

    /** Blocks until every reply so far has been given. */
    void settle() {
        flush();
        synchronized (this) {
            try {
                while (committing || open != null) {
                    wait();
                }
            } catch (InterruptedException e) {
                Thread.currentThread().interrupt();
                throw new Refusal(Code.UNAVAILABLE, "the server is stopping");
            }
        }
    }

    /** The append that stores this snapshot and no ticks. It is valid only while nothing waits for a commit. */
    Append appendOf(Snapshot snapshot) {
        StreamPosition at = committed;
        return new Append(key, epoch, at.step(), List.of(), at.totalLogLikelihood(), at.expiresMillis(), snapshot);
    }

    /** How many commits have added ticks since the last snapshot. Loading the session reads a row for each. */
    int commitsSinceSnapshot() {
        return commitsSinceSnapshot;
    }

    /** Whether a head that was just read from the store shows no commits but this queue's, the one under way included. */
    boolean wrote(SessionHead stored) {
        return stored.key() == key && stored.step() <= submittedStep;
    }

    StreamPosition committed() {
        return committed;
    }

    @Nullable
    Refusal failure() {
        return failure;
    }
}
