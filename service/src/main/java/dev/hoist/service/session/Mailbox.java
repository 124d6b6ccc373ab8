package dev.hoist.service.session;

import java.util.ArrayDeque;
import java.util.Queue;
import java.util.concurrent.Executor;
import org.jspecify.annotations.Nullable;

/**
 * Runs jobs one at a time and in order, with no thread of its own. The thread that posts to an idle mailbox runs the
 * jobs for as long as they are quick, and then a worker takes over. So a light session is answered on its event loop
 * without a change of thread, and a heavy one does not block that loop. Thread-safe.
 */
abstract class Mailbox {
    private static final long CALLER_SLICE_NANOS = 500_000;
    /** After this long a worker queues the mailbox again, so that busy sessions cannot take up the whole pool. */
    private static final long WORKER_SLICE_NANOS = 20_000_000;

    private final Executor workers;
    private final Queue<Job> jobs = new ArrayDeque<>(2);
    private boolean running;
    private boolean retired;

    interface Job {
        /** Does some of the work, stopping near the deadline, and returns whether it is all done. It never throws. */
        boolean run(boolean mayBlock, long deadlineNanos);
    }

    Mailbox(Executor workers) {
        this.workers = workers;
    }

    /** Called whenever the jobs run out. If it returns true, no more are taken. */
    abstract boolean retire();

    /** Returns false if the mailbox has retired. */
    final boolean post(Job job) {
        synchronized (this) {
            if (retired) {
                return false;
            }
            jobs.add(job);
            if (running) {
                return true;
            }
            running = true;
        }
        drain(false);
        return true;
    }

    final synchronized boolean busy() {
        return running;
    }

    private void drain(boolean onWorker) {
        long deadline = System.nanoTime() + (onWorker ? WORKER_SLICE_NANOS : CALLER_SLICE_NANOS);
        for (Job job = next(false); job != null; ) {
            boolean done = job.run(onWorker, deadline);
            job = next(done);
            if (job != null && (!done || System.nanoTime() - deadline > 0)) {
                workers.execute(() -> drain(true));
                return;
            }
        }
    }

    private synchronized @Nullable Job next(boolean dropFirst) {
        if (dropFirst) {
            jobs.remove();
        }
        if (jobs.isEmpty()) {
            running = false;
            retired = retire();
        }
        return jobs.peek();
    }
}
