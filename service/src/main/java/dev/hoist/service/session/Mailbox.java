package dev.hoist.service.session;

import dev.hoist.service.errors.Refusal;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.Executor;
import java.util.function.Function;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * Runs jobs one at a time, with no thread of its own. The thread that posts to an idle mailbox runs the jobs for as
 * long as they are quick, and then a worker of the {@link Lane} that they ask for takes over. So a light session is
 * answered on its event loop without a change of thread, and a heavy one does not block that loop. Thread-safe.
 */
abstract class Mailbox {
    private static final long CALLER_SLICE_NANOS = 500_000;
    /** After this long a worker queues the mailbox again, so that busy sessions cannot take up the whole pool. */
    private static final long WORKER_SLICE_NANOS = 20_000_000;

    private final Function<Lane, Executor> workers;
    private final Queue<Job> jobs = new ArrayDeque<>(2);
    private final Queue<Job> reads = new ArrayDeque<>(0);
    /** How many reads go before the next turn of the other jobs. Later ones wait, so that reads cannot starve those. */
    private int readsDue;

    private volatile @Nullable Job executing;
    /** The job for which the mailbox is changing lanes. It goes next, or it might never be in its lane. */
    private @Nullable Job changingLane;
    /** The latest job that cancelled those before it, until it is done. No read overtakes it. */
    private @Nullable Job barrier;
    /** The task that waits in a pool to take over. One that has been replaced does nothing. */
    private @Nullable Runnable handover;

    private boolean running;
    private boolean retired;

    Mailbox(Function<Lane, Executor> workers) {
        this.workers = workers;
    }

    /** Called whenever the jobs run out. If it returns true, no more are taken. */
    abstract boolean retire();

    /** Adds a job behind the others. Like the next two, it returns false if the mailbox has retired. */
    final boolean post(Job job) {
        return add(job, false, null);
    }

    /** Adds a job that changes nothing, to run as soon as the one in progress pauses. */
    final boolean postRead(Job job) {
        return add(job, true, null);
    }

    /** Cancels all jobs, and adds this one. */
    final boolean postCancelling(Job job, Refusal cause) {
        return add(job, false, cause);
    }

    private boolean add(Job job, boolean read, @Nullable Refusal cancelling) {
        synchronized (this) {
            if (retired) {
                return false;
            }
            if (cancelling != null) {
                cancel(any -> true, cancelling);
                barrier = job;
            }
            (read && barrier == null ? reads : jobs).add(job);
            if (running) {
                return true;
            }
            running = true;
        }
        drain(Lane.CALLER);
        return true;
    }

    /** Cancels these jobs. Those that are not running are answered at once, on another thread. */
    final synchronized void cancel(Predicate<Job> which, Refusal cause) {
        List<Job> abandoned = new ArrayList<>();
        for (Queue<Job> queue : List.of(reads, jobs)) {
            queue.stream().filter(which).forEach(job -> job.cancel(cause));
        }
        jobs.removeIf(job -> !job.equals(executing) && job.abandoned() && abandoned.add(job));
        if (abandoned.isEmpty()) {
            return;
        }
        workers.apply(Lane.QUICK).execute(() -> abandoned.forEach(job -> job.run(Lane.QUICK, 0)));
        if (abandoned.contains(changingLane)) {
            changingLane = null;
        }
        if (handover != null && changingLane == null) {
            // It may be waiting in a full pool, for the sake of a job that is gone.
            handOver(Lane.QUICK);
        }
    }

    /** Why the job that is running should stop computing, or null. */
    final @Nullable Refusal cancellation() {
        Job job = executing;
        return job == null ? null : job.cancellation();
    }

    final synchronized boolean busy() {
        return running;
    }

    private void drain(Lane lane) {
        long deadline = System.nanoTime() + (lane == Lane.CALLER ? CALLER_SLICE_NANOS : WORKER_SLICE_NANOS);
        Job job = next();
        while (job != null) {
            job = after(job, lane, job.run(lane, deadline), deadline);
        }
    }

    private synchronized @Nullable Job next() {
        Job job = changingLane;
        if (job == null) {
            job = !reads.isEmpty() && (readsDue != 0 || jobs.isEmpty()) ? reads.peek() : jobs.peek();
            if (readsDue < 0) {
                readsDue = reads.size();
            }
        }
        executing = job;
        if (job == null) {
            running = false;
            retired = retire();
        }
        return job;
    }

    /** The job that this thread should run next, if any. */
    private synchronized @Nullable Job after(Job job, Lane lane, @Nullable Lane wanted, long deadlineNanos) {
        executing = null;
        changingLane = wanted != null && wanted != lane && !job.equals(changingLane) ? job : null;
        boolean read = job.equals(reads.peek());
        if (!read) {
            // They are counted when their turn comes.
            readsDue = -1;
        }
        if (wanted != null) {
            handOver(job.abandoned() ? Lane.QUICK : wanted);
            return null;
        }
        (read ? reads : jobs).remove();
        if (read && readsDue > 0) {
            readsDue--;
        } else if (job.equals(barrier)) {
            barrier = null;
        }
        if (!(jobs.isEmpty() && reads.isEmpty()) && System.nanoTime() - deadlineNanos > 0) {
            handOver(Lane.QUICK);
            return null;
        }
        return next();
    }

    private void handOver(Lane lane) {
        Runnable task = new Runnable() {
            @Override
            public void run() {
                if (takeOver(this)) {
                    drain(lane);
                }
            }
        };
        handover = task;
        workers.apply(lane).execute(task);
    }

    private synchronized boolean takeOver(Runnable task) {
        boolean current = task.equals(handover);
        if (current) {
            handover = null;
        }
        return current;
    }
}
