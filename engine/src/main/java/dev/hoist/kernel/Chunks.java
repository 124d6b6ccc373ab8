package dev.hoist.kernel;

import java.util.concurrent.ForkJoinPool;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicIntegerArray;
import java.util.concurrent.atomic.AtomicReference;
import java.util.concurrent.locks.LockSupport;
import java.util.function.IntConsumer;
import org.jspecify.annotations.Nullable;

/**
 * Shares a large population among the cores. The chunks depend only on the number of particles, so sums that are taken
 * chunk by chunk have the same bits on any number of threads.
 */
public final class Chunks {
    /** Small enough that a chunk's rows stay in the cache from one loop over them to the next. */
    private static final int PARTICLES = 1024;
    /** Below this many chunks, waking another thread costs about what it saves. */
    private static final int MIN_SHARED = 16;

    /** The work on one chunk. Each thread has its own worker number, and the calling thread's is 0. */
    public interface Task {
        void run(int worker, int chunk, int from, int to);
    }

    private Chunks() {}

    public static int of(int particles) {
        return (particles + PARTICLES - 1) / PARTICLES;
    }

    /** How many threads may work on this many particles: the system property {@code hoist.threads}, or one a core. */
    static int workers(int particles) {
        if (of(particles) < MIN_SHARED) {
            return 1;
        }
        int threads = Integer.getInteger("hoist.threads", Runtime.getRuntime().availableProcessors());
        return Math.max(1, Math.min(threads, 2 * of(particles) / MIN_SHARED));
    }

    public static void run(int particles, Task task) {
        run(particles, workers(particles), task);
    }

    static void run(int particles, int workers, Task task) {
        if (workers > 1) {
            share(particles, workers, task);
            return;
        }
        for (int chunk = 0, from = 0; from < particles; chunk++, from += PARTICLES) {
            task.run(0, chunk, from, Math.min(particles, from + PARTICLES));
        }
    }

    /** The caller takes chunks too and waits only for those that were begun, so a busy pool never holds it up. */
    private static void share(int particles, int workers, Task task) {
        int chunks = of(particles);
        AtomicIntegerArray taken = new AtomicIntegerArray(chunks);
        AtomicInteger done = new AtomicInteger();
        AtomicReference<@Nullable Throwable> failure = new AtomicReference<>();
        IntConsumer work = worker -> {
            // Each worker starts on its own range of chunks, so a chunk tends to stay in one core's cache between
            // passes.
            int home = (int) ((long) worker * chunks / workers);
            int stretch = (int) ((worker + 1L) * chunks / workers) - home;
            for (int i = 0; i < chunks; i++) {
                int chunk = i < stretch ? home + i : Math.floorMod(home - 1 - (i - stretch), chunks);
                if (taken.get(chunk) != 0 || !taken.compareAndSet(chunk, 0, 1)) {
                    continue;
                }
                try {
                    if (failure.get() == null) {
                        task.run(worker, chunk, chunk * PARTICLES, Math.min(particles, (chunk + 1) * PARTICLES));
                    }
                } catch (RuntimeException | Error e) {
                    failure.set(e);
                }
                done.incrementAndGet();
            }
        };
        for (int i = 1; i < workers; i++) {
            int worker = i;
            ForkJoinPool.commonPool().execute(() -> work.accept(worker));
        }
        work.accept(0);
        for (int spins = 0; done.get() < chunks; spins++) {
            if (spins < 10_000) {
                Thread.onSpinWait();
            } else {
                LockSupport.parkNanos(20_000);
            }
        }
        if (failure.get() instanceof RuntimeException exception) {
            throw exception;
        }
        if (failure.get() instanceof Error error) {
            throw error;
        }
    }
}
