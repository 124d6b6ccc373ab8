package dev.hoist.service.session;

import dev.hoist.service.errors.Code;
import dev.hoist.service.errors.Failures;
import dev.hoist.service.errors.Refusal;
import dev.hoist.service.store.Append;
import dev.hoist.service.store.SnapshotLag;
import dev.hoist.service.store.Store;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Executor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.function.BooleanSupplier;
import java.util.logging.Logger;
import org.jspecify.annotations.Nullable;

/**
 * Gives sessions a snapshot at their last step as the server stops, so that the next build has no ticks to replay: it
 * might draw other random numbers for them. Each method blocks until its work is done or its deadline has come. A
 * session that is left out loses nothing, since its ticks are stored. Only one thread may call it.
 */
public final class ShutdownSnapshots {
    private static final Logger LOG = Logger.getLogger(ShutdownSnapshots.class.getName());
    /** How many sessions are loaded or written out at a time. */
    private static final int AT_ONCE = 8;
    /** No further snapshot is begun while this many, or this many bytes of them, wait for a commit. */
    private static final int MAX_UNCOMMITTED = 2_000;

    private static final long MAX_UNCOMMITTED_BYTES = 16 << 20;
    private static final int PAGE = 5_000;

    private final SessionRegistry registry;
    private final Store store;
    private final Ownership ownership;
    private final Executor workers;

    ShutdownSnapshots(SessionRegistry registry, Store store, Ownership ownership, Executor workers) {
        this.registry = registry;
        this.store = store;
        this.ownership = ownership;
        this.workers = workers;
    }

    /** Saves and unloads the durable sessions that are in memory, and logs it if some are left out. */
    public void saveThoseInMemory(long deadlineNanos) {
        Pass pass = new Pass(false, deadlineNanos);
        pass.run("in memory", () -> {
            for (String id : registry.byId().keySet()) {
                pass.save(id, AT_ONCE);
            }
        });
    }

    /**
     * Does the same for this node's other sessions that have ticks after their snapshot, as a crash leaves them. Each
     * must be loaded first.
     */
    public void saveThoseInStore(long deadlineNanos) {
        Pass pass = new Pass(true, deadlineNanos);
        pass.run("not in memory", () -> {
            for (long from = Long.MIN_VALUE; ; ) {
                List<SnapshotLag> page = page(from, deadlineNanos);
                for (SnapshotLag lag : page) {
                    if (lag.ticks() > 0 && ownership.owns(lag.id()) && !registry.inMemory(lag.id())) {
                        pass.save(lag.id(), AT_ONCE);
                    }
                }
                if (page.size() < PAGE || page.get(PAGE - 1).key() == Long.MAX_VALUE) {
                    return;
                }
                from = page.get(PAGE - 1).key() + 1;
            }
        });
    }

    /** It is read on a worker, because a database that hangs must not hold the stop past its deadline. */
    private List<SnapshotLag> page(long fromKey, long deadlineNanos)
            throws InterruptedException, ExecutionException, TimeoutException {
        return CompletableFuture.supplyAsync(() -> store.snapshotLags(fromKey, PAGE), workers)
                .get(deadlineNanos - System.nanoTime(), TimeUnit.NANOSECONDS);
    }

    private interface Listing {
        void saveEach() throws InterruptedException, ExecutionException, TimeoutException;
    }

    /** One run over some sessions. Its lock guards the counts, which workers and the store's threads update. */
    private final class Pass {
        private final boolean loads;
        private final long deadlineNanos;
        private final List<String> refusedForRoom = new ArrayList<>();
        private int making;
        private int uncommitted;
        private long uncommittedBytes;
        private long failures;
        private String firstFailure = "";

        Pass(boolean loads, long deadlineNanos) {
            this.loads = loads;
            this.deadlineNanos = deadlineNanos;
        }

        void run(String which, Listing listing) {
            String cause;
            try {
                listing.saveEach();
                awaitAll();
                // Sessions that did not fit in memory side by side may fit one at a time.
                for (String id : takeRefusedForRoom()) {
                    save(id, 1);
                }
                awaitAll();
                cause = failuresInWords();
            } catch (TimeoutException e) {
                cause = "the time ran out";
            } catch (ExecutionException e) {
                cause = Failures.explain(Objects.requireNonNullElse(e.getCause(), e))
                        .getMessage();
            } catch (InterruptedException e) {
                Thread.currentThread().interrupt();
                cause = "the stop was interrupted";
            }
            if (cause != null) {
                LOG.warning("not every session that is " + which + " got a last snapshot, so ticks may be replayed: "
                        + cause);
            }
        }

        @SuppressWarnings("FutureReturnValueIgnored") // Both outcomes are counted.
        void save(String id, int atOnce) throws InterruptedException, TimeoutException {
            synchronized (this) {
                if (deadlineNanos - System.nanoTime() <= 0) {
                    throw new TimeoutException();
                }
                await(() ->
                        making < atOnce && uncommitted < MAX_UNCOMMITTED && uncommittedBytes < MAX_UNCOMMITTED_BYTES);
                making++;
            }
            registry.call(id, session -> {
                        if (loads) {
                            session.settled();
                        }
                        Append append = session.unload();
                        if (append != null) {
                            commit(id, append);
                        }
                        return id;
                    })
                    .whenComplete((done, error) -> made(id, error, atOnce > 1));
        }

        @SuppressWarnings("FutureReturnValueIgnored") // Both outcomes are counted.
        private void commit(String id, Append append) {
            long bytes = Objects.requireNonNull(append.snapshot()).bytes().length;
            CompletableFuture<?> committed = store.append(append);
            synchronized (this) {
                uncommitted++;
                uncommittedBytes += bytes;
            }
            committed.whenComplete((done, error) -> committed(id, bytes, error));
        }

        private synchronized void made(String id, @Nullable Throwable error, boolean mayRetry) {
            making--;
            Refusal refusal = error == null ? null : Failures.explain(error);
            if (refusal != null && mayRetry && refusal.code() == Code.LIMIT_EXCEEDED) {
                refusedForRoom.add(id);
            } else if (refusal != null && refusal.code() != Code.UNKNOWN_SESSION) {
                fail(id, refusal);
            }
            notifyAll();
        }

        private synchronized void committed(String id, long bytes, @Nullable Throwable error) {
            uncommitted--;
            uncommittedBytes -= bytes;
            if (error != null) {
                fail(id, Failures.explain(error));
            }
            notifyAll();
        }

        private void fail(String id, Refusal refusal) {
            if (failures++ == 0) {
                firstFailure = Refusal.quote(id) + ": " + refusal.getMessage();
            }
        }

        private synchronized List<String> takeRefusedForRoom() {
            List<String> ids = List.copyOf(refusedForRoom);
            refusedForRoom.clear();
            return ids;
        }

        private synchronized @Nullable String failuresInWords() {
            return failures == 0 ? null : failures + " failed, the first being " + firstFailure;
        }

        private void awaitAll() throws InterruptedException, TimeoutException {
            await(() -> making == 0 && uncommitted == 0);
        }

        private synchronized void await(BooleanSupplier condition) throws InterruptedException, TimeoutException {
            while (!condition.getAsBoolean()) {
                long left = deadlineNanos - System.nanoTime();
                if (left <= 0) {
                    throw new TimeoutException();
                }
                TimeUnit.NANOSECONDS.timedWait(this, left);
            }
        }
    }
}
