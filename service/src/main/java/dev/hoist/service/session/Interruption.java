package dev.hoist.service.session;

import dev.hoist.ErrorCode;
import dev.hoist.Filter;
import dev.hoist.HoistException;
import dev.hoist.service.errors.Refusal;
import dev.hoist.service.limits.ServiceLimit;
import dev.hoist.service.limits.ServiceLimits;
import java.util.Objects;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Stops a filter in the middle of its work, which leaves it unchanged. */
interface Interruption {
    /** Why the work should stop, or null. Any thread may ask, and once there is a cause there always is one. */
    @Nullable
    Refusal cause();

    /** The job's cancellation, or else the limit {@code tick_seconds} from now. The work is named as in "the tick". */
    static Interruption timed(Job job, ServiceLimits limits, String work) {
        long start = System.nanoTime();
        long allowed = TimeUnit.SECONDS.toNanos(limits.get(ServiceLimit.TICK_SECONDS));
        return () -> {
            Refusal cancelled = job.cancellation();
            return cancelled != null || System.nanoTime() - start <= allowed
                    ? cancelled
                    : limits.exceeded(ServiceLimit.TICK_SECONDS, work + " took too long, and changed nothing");
        };
    }

    /** Does the work on the filter, or throws the {@link #cause}. */
    default <T> T guard(Filter filter, Supplier<T> work) {
        Refusal before = cause();
        if (before != null) {
            throw before;
        }
        filter.cancelWhen(() -> cause() != null);
        try {
            return work.get();
        } catch (HoistException e) {
            throw e.code() == ErrorCode.CANCELLED ? Objects.requireNonNull(cause()) : e;
        } finally {
            filter.cancelWhen(null);
        }
    }
}
