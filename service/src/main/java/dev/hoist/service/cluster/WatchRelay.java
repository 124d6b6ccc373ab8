package dev.hoist.service.cluster;

import dev.hoist.service.errors.Code;
import dev.hoist.service.errors.Failures;
import dev.hoist.service.errors.Refusal;
import dev.hoist.service.session.Sessions;
import dev.hoist.service.session.Watchers;
import dev.hoist.service.store.StoredTick;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import org.jspecify.annotations.Nullable;

/** Keeps this node's watchers attached to their sessions, wherever those move. Its work is on the bus's thread. */
@SuppressWarnings("FutureReturnValueIgnored") // Both outcomes are handled.
final class WatchRelay {
    private final Sessions local;
    private final Peers peers;
    private final Placement placement;
    private final Executor bus;
    private final Set<Watch> watches = new HashSet<>();

    WatchRelay(Sessions local, Peers peers, Placement placement, Executor bus) {
        this.local = local;
        this.peers = peers;
        this.placement = placement;
        this.bus = bus;
    }

    /**
     * Any thread may call it. The future fails if the session exists but cannot be loaded, and a retry would not help.
     */
    CompletableFuture<?> add(String session, Watchers.Watcher watcher, CompletableFuture<?> end) {
        Watch watch = new Watch(session, watcher);
        bus.execute(() -> {
            watches.add(watch);
            watch.review();
            end.thenRunAsync(watch::drop, bus);
        });
        return watch.attached;
    }

    /** Call it several times a second. */
    void review() {
        List.copyOf(watches).forEach(Watch::review);
    }

    private final class Watch {
        final CompletableFuture<Boolean> attached = new CompletableFuture<>();
        private final String session;
        private final Watchers.Watcher watcher;
        private @Nullable Attachment current;
        private @Nullable StoredTick last;

        Watch(String session, Watchers.Watcher watcher) {
            this.session = session;
            this.watcher = watcher;
        }

        void review() {
            String node = placement.ownerOf(session);
            if (current != null && current.node.equals(node) && !current.ended.isDone()) {
                return;
            }
            detach();
            if (!node.equals(ClusterView.NOBODY)) {
                Attachment next = new Attachment(node);
                current = next;
                CompletableFuture<?> begun = node.equals(placement.self())
                        ? local.watch(session, next, next.ended)
                        : peers.watch(node, session, next, next.ended);
                begun.whenCompleteAsync((done, error) -> next.begun(error), bus);
            }
        }

        void drop() {
            watches.remove(this);
            detach();
        }

        private void detach() {
            if (current != null) {
                current.interrupted();
                current = null;
            }
        }

        /** The watch for as long as one node owns the session. */
        private final class Attachment implements PendingCalls.Follower {
            final String node;
            final CompletableFuture<Boolean> ended = new CompletableFuture<>();
            private boolean first = true;

            Attachment(String node) {
                this.node = node;
            }

            void begun(@Nullable Throwable error) {
                Refusal refusal = error == null ? null : Failures.explain(error);
                if (refusal == null) {
                    attached.complete(true);
                } else if (refusal.code() == Code.UNKNOWN_SESSION) {
                    sessionDeleted();
                } else {
                    interrupted();
                    if (refusal.code() != Code.UNAVAILABLE) {
                        attached.completeExceptionally(refusal);
                    }
                }
            }

            /** An attachment starts with the latest posterior, which the one before may have passed on already. */
            @Override
            public void posterior(StoredTick tick) {
                synchronized (Watch.this) {
                    boolean repeat = first && last != null && Arrays.equals(last.posterior(), tick.posterior());
                    first = false;
                    if (!repeat && !ended.isDone()) {
                        last = tick;
                        watcher.posterior(tick);
                    }
                }
            }

            @Override
            public void sessionDeleted() {
                if (!ended.isDone()) {
                    watcher.sessionDeleted();
                }
            }

            @Override
            public void interrupted() {
                ended.complete(true);
            }
        }
    }
}
