package dev.hoist.service.session;

import java.util.List;
import java.util.concurrent.Executor;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;

/** A server's threads: a pool for each {@link Lane} but the caller's. Thread-safe. */
public final class Workers implements AutoCloseable {
    private static final int CORES = Runtime.getRuntime().availableProcessors();
    private static final int THREADS = Math.max(32, 4 * CORES);
    /** More would compute no faster, and would leave the other lanes a smaller share of the cores. */
    private static final int COMPUTE_THREADS = Math.max(4, 2 * CORES);

    private static final int MOST_THREADS = 8 * THREADS;
    private static final long REVIEW_MILLIS = 100;

    private final ElasticPool quick;
    private final ElasticPool compute;
    private final ElasticPool store;
    private final ScheduledExecutorService timer = Executors.newSingleThreadScheduledExecutor(task -> {
        Thread thread = new Thread(task, "hoist-timer");
        thread.setDaemon(true);
        return thread;
    });

    public Workers() {
        this(THREADS, MOST_THREADS);
    }

    Workers(int threads, int mostThreads) {
        quick = new ElasticPool("hoist-worker", threads, threads);
        compute = new ElasticPool("hoist-compute", Math.min(threads, COMPUTE_THREADS), mostThreads);
        store = new ElasticPool("hoist-store-caller", threads, mostThreads);
        var unused = timer.scheduleWithFixedDelay(
                () -> List.of(compute, store).forEach(ElasticPool::review),
                REVIEW_MILLIS,
                REVIEW_MILLIS,
                TimeUnit.MILLISECONDS);
    }

    public Executor in(Lane lane) {
        return switch (lane) {
            case CALLER -> Runnable::run;
            case QUICK -> quick;
            case COMPUTE -> compute;
            case STORE -> store;
        };
    }

    /** Runs a quick task later. */
    void after(long millis, Runnable task) {
        var unused = timer.schedule(task, millis, TimeUnit.MILLISECONDS);
    }

    @Override
    public void close() {
        timer.shutdownNow();
        List.of(quick, compute, store).forEach(ElasticPool::close);
    }
}
