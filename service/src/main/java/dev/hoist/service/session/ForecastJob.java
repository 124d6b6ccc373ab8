package dev.hoist.service.session;

import dev.hoist.Forecast;
import dev.hoist.service.errors.Refusal;
import dev.hoist.service.limits.ServiceLimits;
import dev.hoist.service.session.SessionOperation.Answer;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** Settles a session in the store's lane, and then forecasts in the lane for computing. */
final class ForecastJob extends Job {
    private final Session session;
    private final ServiceLimits limits;
    private final byte[] request;
    private final CompletableFuture<Answer> result;
    private @Nullable LiveSession settled;

    private record Forecasts(List<Forecast> forecast) {}

    ForecastJob(
            Session session,
            Requester requester,
            ServiceLimits limits,
            byte[] request,
            CompletableFuture<Answer> result) {
        super(requester);
        this.session = session;
        this.limits = limits;
        this.request = request;
        this.result = result;
    }

    @Override
    boolean abandoned() {
        return cancellation() != null;
    }

    @Override
    @Nullable
    Lane run(Lane lane, long deadlineNanos) {
        try {
            Refusal cancelled = cancellation();
            if (cancelled != null) {
                throw cancelled;
            }
            LiveSession live = session.peek();
            // A read that ran since the session was settled may have replaced it.
            if (live == null || (live.settings().durable() && !live.equals(settled))) {
                if (lane != Lane.STORE) {
                    return Lane.STORE;
                }
                settled = session.settled();
                return Lane.COMPUTE;
            }
            if (lane != Lane.COMPUTE) {
                return Lane.COMPUTE;
            }
            List<Forecast> steps = live.forecast(ForecastRequest.ticks(request, live.filter(), limits), this);
            result.complete(Answer.json(new Forecasts(steps)));
        } catch (RuntimeException | VirtualMachineError e) {
            result.completeExceptionally(session.explain(e));
        }
        return null;
    }
}
