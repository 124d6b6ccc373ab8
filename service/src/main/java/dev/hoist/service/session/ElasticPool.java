package dev.hoist.service.session;

import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Executor;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;

/**
 * A pool that adds a thread for each one that a long task holds, up to a cap. So short tasks do not queue behind long
 * ones, while a burst of short tasks makes no more threads. Thread-safe.
 */
final class ElasticPool implements Executor {
    /** Well above what a short task takes on a busy machine, or each added thread would make more look held. */
    private static final long HELD_NANOS = TimeUnit.MILLISECONDS.toNanos(250);

    private static final long IDLE_SECONDS = 60;

    private final int threads;
    private final int mostThreads;
    private final ThreadPoolExecutor pool;
    private final Set<Running> running = ConcurrentHashMap.newKeySet();

    private static final class Running {
        final long sinceNanos = System.nanoTime();
    }

    ElasticPool(String name, int threads, int mostThreads) {
        this.threads = threads;
        this.mostThreads = mostThreads;
        AtomicInteger count = new AtomicInteger();
        this.pool = new ThreadPoolExecutor(
                threads, threads, IDLE_SECONDS, TimeUnit.SECONDS, new LinkedBlockingQueue<>(), task -> {
                    Thread thread = new Thread(task, name + "-" + count.incrementAndGet());
                    thread.setDaemon(true);
                    return thread;
                });
        pool.allowCoreThreadTimeOut(true);
    }

    @Override
    public void execute(Runnable task) {
        pool.execute(() -> {
            Running mark = new Running();
            running.add(mark);
            try {
                task.run();
            } finally {
                running.remove(mark);
            }
        });
    }

    /** Sets the number of threads. One thread should call it several times a second. */
    void review() {
        long now = System.nanoTime();
        long held = running.stream()
                .filter(task -> now - task.sinceNanos > HELD_NANOS)
                .count();
        int size = (int) Math.min(mostThreads, threads + held);
        if (size > pool.getCorePoolSize()) {
            pool.setMaximumPoolSize(size);
            pool.setCorePoolSize(size);
        } else if (size < pool.getCorePoolSize()) {
            pool.setCorePoolSize(size);
            pool.setMaximumPoolSize(size);
        }
    }

    void close() {
        pool.shutdown();
    }
}
