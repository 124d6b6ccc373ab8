package dev.hoist.kernel;

import java.lang.ref.Reference;
import java.lang.ref.ReferenceQueue;
import java.lang.ref.WeakReference;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.Set;
import java.util.concurrent.Semaphore;

/**
 * Counts the memory of the kernels that share a budget, and evicts some when it is passed. It refers to them weakly, so it
 * keeps no model alive. Thread-safe.
 */
public final class KernelLedger {
    /** What holds some of the memory. The ledger calls it with its own lock held, so it must take none. */
    interface Holder {
        /** Whether it was used since the last time that this was asked. */
        boolean wasUsed();

        void evict();
    }

    /** One holder's bytes. After an eviction it is closed, and takes no more. */
    static final class Account extends WeakReference<Object> {
        private long bytes;
        private boolean closed;

        private Account(Object holder, ReferenceQueue<Object> collected) {
            super(holder, collected);
        }
    }

    private final long limitBytes;
    private final ReferenceQueue<Object> collected = new ReferenceQueue<>();

    /** The next to be considered comes first. */
    private final Set<Account> evictable = new LinkedHashSet<>();

    private final Set<Account> pinned = new HashSet<>();
    private long usedBytes;
    private long pinnedBytes;
    private long evictions;

    /** Large compilations take turns, since each briefly needs several times the memory that is counted for it. */
    final Semaphore largeCompilation = new Semaphore(1);

    /** So do long recordings, since no account has their tapes: as many at once as would fit in the budget. */
    final Semaphore longRecordings;

    public KernelLedger(long limitBytes) {
        this.limitBytes = limitBytes;
        this.longRecordings =
                new Semaphore((int) Math.max(1, Math.min(1024, limitBytes / Recording.LONGEST_TAPE_BYTES)));
    }

    long limitBytes() {
        return limitBytes;
    }

    public synchronized long usedBytes() {
        closeCollected();
        return usedBytes;
    }

    public synchronized long evictions() {
        return evictions;
    }

    /** An account that ends when the holder is collected. */
    Account open(Object holder) {
        return new Account(holder, collected);
    }

    /** Sets the bytes of a {@link Holder}'s account. It may itself be evicted, if it alone is too large. */
    synchronized void resize(Account account, long bytes) {
        if (!account.closed) {
            usedBytes += bytes - account.bytes;
            account.bytes = bytes;
            evictable.remove(account);
            makeRoom();
            evictable.add(account);
            makeRoom();
        }
    }

    /** Adds bytes that cannot be evicted. Unless they are essential, they are refused once such bytes fill half the budget. */
    synchronized boolean pin(Account account, long bytes, boolean essential) {
        closeCollected();
        if (!essential && pinnedBytes + bytes > limitBytes / 2) {
            return false;
        }
        pinned.add(account);
        account.bytes += bytes;
        pinnedBytes += bytes;
        usedBytes += bytes;
        makeRoom();
        return true;
    }

    /** The clock algorithm: a holder that was used lately goes to the back of the queue, once. */
    private void makeRoom() {
        closeCollected();
        for (int spared = evictable.size(); usedBytes > limitBytes && !evictable.isEmpty(); ) {
            Account first = evictable.iterator().next();
            Holder holder = (Holder) first.get();
            if (holder != null && spared-- > 0 && holder.wasUsed()) {
                evictable.remove(first);
                evictable.add(first);
                continue;
            }
            close(first);
            if (holder != null) {
                holder.evict();
                evictions++;
            }
        }
    }

    private void closeCollected() {
        for (Reference<?> gone = collected.poll(); gone != null; gone = collected.poll()) {
            close((Account) gone);
        }
    }

    private void close(Account account) {
        evictable.remove(account);
        pinnedBytes -= pinned.remove(account) ? account.bytes : 0;
        usedBytes -= account.bytes;
        account.bytes = 0;
        account.closed = true;
    }
}
