package dev.hoist.service.session;

import dev.hoist.service.errors.Failures;
import dev.hoist.service.errors.Refusal;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Applies the ticks that one frame has for one session. */
final class TickJob extends Job {
    private final Session session;
    private final List<TickCall> calls;
    private int done;

    TickJob(Session session, List<TickCall> calls, Requester requester) {
        super(requester);
        this.session = session;
        this.calls = calls;
    }

    @Override
    boolean abandoned() {
        return cancellation() != null;
    }

    @Override
    @Nullable
    Lane run(Lane lane, long deadlineNanos) {
        Refusal cancelled = cancellation();
        if (cancelled != null) {
            return refuseRest(cancelled);
        }
        LiveSession live = session.peek();
        if (live == null || live.stale()) {
            return lane == Lane.STORE ? load() : Lane.STORE;
        }
        Lane wanted;
        do {
            wanted = live.offer(calls.get(done), lane, this);
        } while (wanted == null
                && ++done < calls.size()
                && !live.stale()
                && !abandoned()
                && System.nanoTime() - deadlineNanos <= 0);
        live.commits().flush();
        if (wanted != null || done == calls.size()) {
            return wanted;
        }
        return lane == Lane.COMPUTE ? lane : Lane.QUICK;
    }

    private @Nullable Lane load() {
        try {
            session.settled();
            return Lane.QUICK;
        } catch (RuntimeException | VirtualMachineError e) {
            return refuseRest(Failures.explain(e));
        }
    }

    private @Nullable Lane refuseRest(Refusal refusal) {
        calls.subList(done, calls.size()).forEach(call -> call.refuse(refusal));
        return null;
    }
}
