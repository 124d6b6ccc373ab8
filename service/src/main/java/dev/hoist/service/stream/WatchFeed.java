package dev.hoist.service.stream;

import dev.hoist.service.errors.Refusal;
import dev.hoist.service.messages.PosteriorJson;
import dev.hoist.service.session.Watchers;
import dev.hoist.service.store.StoredTick;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.function.Consumer;

/** Sends a session's posteriors to a watcher. The newest few wait for a slow one, and older ones are skipped. */
final class WatchFeed implements SocketHandler, Watchers.Watcher {
    static final int BACKLOG_TICKS = 256;
    private static final int BACKLOG_BYTES = 256 << 10;
    /** How much is sent at a time. It is small because each watcher copies what it sends, while backlogs are shared. */
    private static final int ROUND_BYTES = 16 << 10;

    private final Peer peer;
    private final Consumer<WatchFeed> onClosed;
    private final Deque<StoredTick> backlog = new ArrayDeque<>();
    private long backlogBytes;
    private boolean sending;
    private boolean deleted;

    WatchFeed(Peer peer, Consumer<WatchFeed> onClosed) {
        this.peer = peer;
        this.onClosed = onClosed;
    }

    @Override
    public synchronized void posterior(StoredTick tick) {
        backlog.add(tick);
        backlogBytes += tick.size();
        while (backlog.size() > BACKLOG_TICKS || (backlog.size() > 1 && backlogBytes > BACKLOG_BYTES)) {
            backlogBytes -= backlog.remove().size();
        }
        wake();
    }

    @Override
    public synchronized void sessionDeleted() {
        deleted = true;
        wake();
    }

    private void wake() {
        if (!sending) {
            sending = true;
            peer.execute(this::sendBacklog);
        }
    }

    private void sendBacklog() {
        List<StoredTick> ticks = new ArrayList<>();
        boolean last;
        synchronized (this) {
            for (long until = backlogBytes - ROUND_BYTES; backlogBytes > until && !backlog.isEmpty(); ) {
                backlogBytes -= backlog.element().size();
                ticks.add(backlog.remove());
            }
            sending = !ticks.isEmpty();
            last = deleted && !sending;
        }
        for (int i = 0; i < ticks.size(); i++) {
            StoredTick tick = ticks.get(i);
            Runnable then = i < ticks.size() - 1 ? () -> {} : () -> peer.execute(this::sendBacklog);
            peer.send(PosteriorJson.addressed(tick.posterior(), tick.tag(), null, false), then);
        }
        if (last) {
            peer.close(Peer.NORMAL, "the session was deleted");
        }
    }

    @Override
    public void message(byte[] text) {
        peer.close((short) 1003, "a watcher only listens; ticks go to /stream");
    }

    @Override
    public void oversized(Refusal refusal) {
        message(new byte[0]);
    }

    @Override
    public void finish(short code, String reason) {
        peer.close(code, reason);
    }

    @Override
    public void closed() {
        onClosed.accept(this);
    }
}
